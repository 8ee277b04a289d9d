#pragma once

#include <array>
#include <vector>
#include "moldwright/grain/detail/plan.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::grain::detail {

/// Coordinates in a carrier triangle's own frame: from its first corner, with z along its normal.
class Frame {
 public:
  Frame(const Plan& plan, Index triangle);

  Vec3 turn(Vec3 vector) const { return {dot(vector, x_), dot(vector, y_), dot(vector, z_)}; }
  /// The way that the relief rises at a spot of the triangle.
  Vec3 up(Vec2 spot) const { return turn(mesh::mix(ways_, {1 - spot.x - spot.y, spot.x, spot.y})); }
  Vec3 local(Vec3 point) const { return turn(point - origin_); }

 private:
  std::array<Vec3, 3> ways_;
  Vec3 origin_;
  Vec3 x_;
  Vec3 y_;
  Vec3 z_;
};

/// Points of the true relief in a `Frame`, evenly spaced over a line or a grid.
struct Samples {
  std::vector<float> x, y, z;
  /// How far the relief may stray between a sample and its neighbors, mm.
  std::vector<float> residual;

  void assign(std::size_t count);
  Vec3 at(std::size_t i) const { return {x[i], y[i], z[i]}; }
  void set(std::size_t i, Vec3 point) {
    x[i] = static_cast<float>(point.x);
    y[i] = static_cast<float>(point.y);
    z[i] = static_cast<float>(point.z);
  }

  /// Takes `count` intervals into the residuals: from each sample at `first` or after it, to the
  /// one `stride` later. There must be samples a stride before and after each. Returns the largest.
  /// `run` is the length of an interval under the relief, mm.
  float add_residuals(std::size_t first, std::size_t count, std::size_t stride, double run);

  /// Leaves the triangles a part of the `budget` even beside a cliff, as at the side of a ramp.
  void limit_residuals(double budget);
};

/// The rise over the run of a line.
double slope_along(Vec3 line, Vec3 up);

/// How far the true `point` counts as lying from a flat triangle, in which its own place is
/// `image`. Up to a `slope` of 1 that is the distance between the two. On a steeper flank the point
/// may slide, but never does it lie farther from the triangle.
double deviation(Vec3 point, Vec3 image, const std::array<Vec3, 3>& corners, double slope);

/// The largest residual that a sampling may keep, as a share of the budget.
inline constexpr double residual_share = 0.4;

/// The number of intervals to try next, after `count` left a residual `excess` times too large.
int finer_count(int count, double excess);

}  // namespace moldwright::grain::detail

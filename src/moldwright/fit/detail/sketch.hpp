#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "moldwright/core/vec.hpp"

namespace moldwright::fit::detail {

/// Where a chart puts distant points on top of each other.
struct Fold {
  double share = 0;  ///< Of the points.
  Vec3 place;
};

/// A few thousand of the points, each with its neighbors: enough to judge the shape as a whole.
class Sketch {
 public:
  explicit Sketch(std::span<const Vec3> all);

  const std::vector<Vec3>& points() const { return points_; }

  /// How far a point's neighbors usually lie from it.
  double reach() const { return usual_reach_; }

  /// The direction from which the steepest parts are least steep.
  Vec3 best_view() const;

  /// The share of the points at which the surface is nearly edge-on to a view.
  double steep_share(Vec3 view) const;

  /// `uv` is for the sketch's points.
  Fold fold_of(std::span<const Vec2> uv) const;

  /// Parameters for the sketch's points that keep distances along the surface as well as may be.
  std::vector<Vec2> unrolled() const;

  /// Carries the parameters of the sketch's points over to all the points.
  std::vector<Vec2> spread_to(std::span<const Vec3> all, std::span<const Vec2> uv) const;

 private:
  std::vector<Vec3> normals() const;
  std::vector<double> distances_from(std::uint32_t start) const;

  std::vector<Vec3> points_;
  std::vector<std::vector<std::uint32_t>> links_;  ///< Both ways.
  std::vector<double> reach_;                      ///< To the last of a point's own neighbors.
  std::vector<Vec3> normals_;
  double usual_reach_ = 0;
};

}  // namespace moldwright::fit::detail

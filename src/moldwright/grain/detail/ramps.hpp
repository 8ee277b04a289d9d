#pragma once

#include <span>
#include "moldwright/grain/detail/plan.hpp"

namespace moldwright::grain::detail {

/// What `release` leaves of the relief on an infinitely fine mesh: toward its mold half, the relief
/// climbs no faster than the draft, so a flank that would catch becomes a ramp.
class Ramps {
 public:
  /// How the ramps run over one carrier triangle.
  struct Slopes {
    Vec3 along;   ///< The pull's unit direction in the triangle's plane.
    Vec3 climbs;  ///< At each corner, the most rise for each mm. It is negative in the other half.
    bool any = false;  ///< Otherwise nothing can catch here.

    double climb_at(Vec2 spot) const { return dot(climbs, {1 - spot.x - spot.y, spot.x, spot.y}); }
  };

  explicit Ramps(const Plan& plan);

  const Slopes& slopes(Index triangle) const { return slopes_[triangle]; }

  /// Whether the side is a sharp edge between the two mold halves, at `t` of its way.
  bool parts_at(Index side, double t) const;

  /// Trims the `points` at these spots of a triangle, by walking from each to the foot of its ramp
  /// in steps of `step` mm.
  void trim(Index triangle, std::span<const Vec2> spots, std::span<Point> points,
            double step) const;

  /// 1 for a point that rises, and -1 for one that sinks.
  float way_of(Index triangle, const Point& point) const {
    return dot(point.direction, plan_.carrier().surface().normals[triangle][0]) < 0 ? -1 : 1;
  }

 private:
  struct Walker;

  Slopes find_slopes(Index triangle) const;

  const Plan& plan_;
  std::optional<Vec3> pull_;
  std::vector<Slopes> slopes_;
};

}  // namespace moldwright::grain::detail

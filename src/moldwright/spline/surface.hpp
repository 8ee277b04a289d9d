#pragma once

#include <vector>

#include "moldwright/spline/curve.hpp"

namespace moldwright::spline {

struct SurfacePoint {
  Vec3 point;
  Vec3 du;
  Vec3 dv;

  Vec3 normal() const { return normalized(cross(du, dv)); }
};

/// A B-spline surface that is not rational, in mm. A whole side may be one point.
struct Surface {
  Basis u;
  Basis v;
  /// For each control point along u, those along v.
  std::vector<std::vector<Vec3>> points;

  SurfacePoint at(Vec2 uv) const;
};

}  // namespace moldwright::spline

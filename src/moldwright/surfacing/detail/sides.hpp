#pragma once

#include "moldwright/spline/approximate.hpp"

namespace moldwright::surfacing::detail {

struct SidePoint {
  Vec3 point;
  Vec3 normal;  ///< Either way.
};

/// On the first (0) or the last (1) side of a surface whose control points across are the bundle.
inline SidePoint side_at(const spline::Bundle& bundle, int side, double t) {
  const std::size_t last = bundle.points.size() - 1;
  const std::vector<Vec3>& outer = bundle.points[side == 0 ? 0 : last];
  const std::vector<Vec3>& inner = bundle.points[side == 0 ? 1 : last - 1];
  const spline::Blend blend = bundle.basis.at(t, 1);
  Vec3 point;
  Vec3 along;
  Vec3 across;
  for (int i = 0; i <= bundle.basis.degree; ++i) {
    const std::size_t k = blend.first + i;
    point += blend.weights[0][i] * outer[k];
    along += blend.weights[1][i] * (outer[k] - outer[blend.first]);
    across += blend.weights[0][i] * (inner[k] - outer[k]);
  }
  return {point, normalized(cross(across, along))};
}

/// Between two lines with these directions, degrees.
inline double tilt(Vec3 a, Vec3 b) {
  return degrees(std::atan2(norm(cross(a, b)), std::abs(dot(a, b))));
}

}  // namespace moldwright::surfacing::detail

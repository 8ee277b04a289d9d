#pragma once

#include <array>

#include "moldwright/mesh/curved_mesh.hpp"

namespace moldwright::cad::detail {

/// The four nodes along a side.
using SideNodes = std::array<Vec3, 4>;

/// Where a cubic through four evenly spaced points strays most from a smooth curve.
inline constexpr double worst_share = 0.127;

/// A gap between an edge and its surface or corner fades out at this slope.
inline constexpr double gap_slope = 0.05;

/// A cubic triangle with a `least_stretch` below this counts as folded.
inline constexpr double folded_below = 0.15;

Vec3 side_point(const SideNodes& side, double share);

inline SideNodes side_of(const mesh::CubicNodes& nodes, int k) {
  return {nodes[k], nodes[3 + 2 * k], nodes[4 + 2 * k], nodes[(k + 1) % 3]};
}

/// How far a side's nodes lie from its chord, mm.
double bulge(const SideNodes& side);

/// The middle node that goes with the sides. It is exact for a quadratic triangle.
Vec3 natural_middle(const mesh::CubicNodes& nodes);

/// The least component of the Jacobian along the normal, as a share of the flat triangle's.
double least_stretch(const mesh::CubicNodes& nodes, const std::array<Vec3, 3>& normals);

}  // namespace moldwright::cad::detail

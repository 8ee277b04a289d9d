#pragma once

#include <array>
#include <span>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {

/// The constrained Delaunay triangles of the region that lies to the left of the `border`
/// segments. They run counterclockwise. Points outside the region are left out.
/// Equal points count as the first of them, and a point that lies on a segment divides it.
/// @throws GeometryError if segments cross or do not enclose a region, or a point is not finite.
std::vector<Triangle> triangulate(std::span<const Vec2> points,
                                  std::span<const std::array<Index, 2>> border);

}  // namespace moldwright::mesh

#pragma once

#include <array>
#include <span>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {

/// The constrained Delaunay triangles of the region that lies to the left of the `border`
/// segments. They run counterclockwise. Points outside the region are left out.
/// @throws GeometryError if segments cross.
std::vector<Triangle> triangulate(std::span<const Vec2> points,
                                  std::span<const std::array<Index, 2>> border);

}  // namespace moldwright::mesh

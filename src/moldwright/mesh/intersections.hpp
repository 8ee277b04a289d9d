#pragma once

#include <array>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {

/// Whether two triangles cross, overlap in a plane, or touch anywhere but at the vertices or the
/// edge that they share by index. Exact. A triangle with no area at all intersects nothing.
bool triangles_intersect(const Mesh& mesh, Index a, Index b);

/// Each two triangles that intersect, the lower number first, in rising order.
std::vector<std::array<Index, 2>> self_intersections(const Mesh& mesh);

}  // namespace moldwright::mesh

#pragma once

#include <array>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::lod::detail {

/// Pairs of triangles that a solver would refuse, in rising order: they cross, come within `margin`
/// mm, fold flat onto each other, or make an edge non-manifold. Unlike the exact
/// `mesh::self_intersections` it finds near misses, so the margin covers the rounding of a file.
std::vector<std::array<mesh::Index, 2>> find_clashes(const mesh::Mesh& mesh, double margin);

}  // namespace moldwright::lod::detail

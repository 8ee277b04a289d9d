#pragma once

#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {

/// For each triangle, the smooth region that it lies in: the faces of a mesh, counted from 0.
std::vector<Index> smooth_regions(const Mesh& mesh);

}  // namespace moldwright::mesh

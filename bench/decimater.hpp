#pragma once

#include <cstddef>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::bench {

/// The CPU seconds that OpenMesh takes to decimate a mesh by quadrics, once it holds the mesh.
double decimating_seconds(const mesh::Mesh& mesh, std::size_t triangles);

}  // namespace moldwright::bench

#pragma once

#include <cstddef>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::bench {

/// OpenMesh can take hours over an exactly flat grid, so it is stopped after this long.
inline constexpr double most_peer_seconds = 120;

/// The CPU seconds that OpenMesh takes to decimate a mesh by quadrics, once it holds the mesh.
double decimating_seconds(const mesh::Mesh& mesh, std::size_t triangles);

}  // namespace moldwright::bench

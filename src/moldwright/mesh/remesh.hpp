#pragma once

#include "moldwright/core/progress.hpp"
#include "moldwright/mesh/curved_mesh.hpp"
#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {

/// A mesh with its vertices on `input` and about `pitch` mm apart, with the sharp edges kept.
/// `input` must be repaired and have its `faces`.
Mesh even_mesh(const Mesh& input, double pitch, Progress& progress);

/// Even cubic triangles that follow `input`, with the sharp edges kept.
/// `input` must be repaired and have its `faces`.
CurvedMesh curved_mesh(const Mesh& input, const CurvedOptions& options, Progress& progress);

}  // namespace moldwright::mesh

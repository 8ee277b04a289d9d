#pragma once

#include <vector>

#include "moldwright/cad/detail/clashes.hpp"
#include "moldwright/cad/detail/sizing.hpp"
#include "moldwright/mesh/curved_mesh.hpp"

namespace moldwright::cad::detail {

/// The meshes of all faces as one. A flat mesh has no `nodes` or `errors`.
struct Whole {
  mesh::CurvedMesh curved;
  /// For each cubic triangle, its distance from the surface.
  std::vector<double> errors;
};

/// Mends what no single face can, and sets the `deviation`. It collapses the short edges of
/// triangles that are turned over, have no area or are `crossing` others, as sliver faces and
/// crossed wires leave them. Then it straightens the cubic triangles that are folded.
void mend(Whole& whole, const Crossings& crossing, const Sizing& sizing);

}  // namespace moldwright::cad::detail

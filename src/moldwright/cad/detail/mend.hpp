#pragma once

#include <vector>

#include "moldwright/cad/detail/sizing.hpp"
#include "moldwright/mesh/curved_mesh.hpp"

namespace moldwright::cad::detail {

/// Mends what no single face can. It collapses the short edges of triangles that are turned over
/// or have no area, as sliver faces and crossed wires leave them, and straightens folded cubic
/// triangles. `errors` gives each cubic triangle's distance from the surface, and the largest,
/// with what mending adds, becomes the `deviation`. A flat mesh has no `nodes` or `errors`.
void mend(mesh::CurvedMesh& curved, std::vector<double> errors, const Sizing& sizing);

}  // namespace moldwright::cad::detail

#pragma once

#include <string>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {

/// Mends ordinary faults, and leaves the mesh manifold and oriented outward, with no unused
/// vertex. Real openings stay open, and a sound mesh stays as it is. `faces` is kept in step.
/// Returns a sentence for each kind of repair that it made.
/// @throws InputError if no triangle has any area, or one has a missing or non-finite vertex.
std::vector<std::string> repair(Mesh& mesh);

}  // namespace moldwright::mesh

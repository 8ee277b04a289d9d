#pragma once

#include <string>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {

/// Mends ordinary faults, and leaves the mesh manifold and oriented outward.
/// Returns a sentence for each kind of repair that it made.
/// @throws InputError if no triangle has any area.
std::vector<std::string> repair(Mesh& mesh);

}  // namespace moldwright::mesh

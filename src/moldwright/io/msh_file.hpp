#pragma once

#include <filesystem>

#include "moldwright/core/units.hpp"
#include "moldwright/mesh/mesh.hpp"

namespace moldwright::io {

/// The triangles and quadrangles of a Gmsh file of version 2 as text, in mm and not yet repaired.
/// Other elements are passed over.
/// @throws InputError if it is of another version, damaged, or has no such element.
mesh::Mesh read_msh(const std::filesystem::path& path, Unit unit = Unit::mm);

}  // namespace moldwright::io

#pragma once

#include <filesystem>

#include "moldwright/core/units.hpp"
#include "moldwright/mesh/textured_mesh.hpp"

namespace moldwright::io {

/// What `read_mesh` gives, with the texture coordinates of an OBJ or PLY file. Those that cannot be
/// read are missing, and no error.
/// @throws InputError as `read_mesh` does.
mesh::TexturedMesh read_textured_mesh(const std::filesystem::path& path, Unit unit = Unit::mm);

}  // namespace moldwright::io

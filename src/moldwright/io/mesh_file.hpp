#pragma once

#include <filesystem>
#include <memory>

#include "moldwright/core/units.hpp"
#include "moldwright/mesh/mesh.hpp"
#include "moldwright/mesh/sink.hpp"

namespace moldwright::io {

/// Whether the extension, in any letter case, is .stl, .ply, .obj or .3mf.
bool is_mesh_file(const std::filesystem::path& path);

/// Reads a mesh in mm, not yet repaired. `unit` is for the formats that state none.
/// @throws InputError if the file is empty, cut off, not finite or over a limit.
mesh::Mesh read_mesh(const std::filesystem::path& path, Unit unit = Unit::mm);

/// A sink that writes the format of the extension, which may also be Gmsh's .msh. The file appears,
/// whole, at `finish`.
/// @throws InputError if the extension is not a mesh format's; OutputError if it cannot write.
std::unique_ptr<mesh::Sink> mesh_writer(const std::filesystem::path& path);

}  // namespace moldwright::io

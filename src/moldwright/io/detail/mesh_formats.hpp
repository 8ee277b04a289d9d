#pragma once

#include <bit>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "moldwright/mesh/mesh.hpp"
#include "moldwright/mesh/sink.hpp"
#include "moldwright/mesh/textured_mesh.hpp"

/// A reader takes the bytes of a file, and its errors do not name that file.
namespace moldwright::io::detail {

static_assert(std::endian::native == std::endian::little, "numbers are copied as they are stored");

mesh::Mesh read_stl(std::string bytes);
mesh::Mesh read_ply(std::string bytes);
mesh::Mesh read_obj(std::string bytes);
mesh::Mesh read_three_mf(std::string bytes);

/// Texture coordinates that cannot be read are missing, and no error.
mesh::TexturedMesh read_textured_ply(std::string bytes);
mesh::TexturedMesh read_textured_obj(std::string bytes);

struct Vertices {
  std::vector<Vec3> points;  ///< One that was not measured is not finite.
  bool has_faces = false;
};
Vertices read_ply_vertices(std::string bytes);
Vertices read_obj_vertices(std::string bytes);

std::unique_ptr<mesh::Sink> stl_writer(const std::filesystem::path& path);
std::unique_ptr<mesh::Sink> ply_writer(const std::filesystem::path& path);
std::unique_ptr<mesh::Sink> msh_writer(const std::filesystem::path& path);
std::unique_ptr<mesh::Sink> obj_writer(const std::filesystem::path& path);
std::unique_ptr<mesh::Sink> three_mf_writer(const std::filesystem::path& path);

/// The exact size of the file that `ply_writer` writes.
std::uint64_t ply_bytes(const mesh::Extent& extent);

}  // namespace moldwright::io::detail

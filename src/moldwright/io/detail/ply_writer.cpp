#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <span>

#include "moldwright/io/detail/file_sink.hpp"
#include "moldwright/io/detail/mesh_formats.hpp"

namespace moldwright::io::detail {
namespace {

constexpr std::size_t face_bytes = 1 + sizeof(mesh::Triangle);
static_assert(sizeof(Vec3) == 3 * sizeof(double), "vertices are written as they lie in memory");

std::string header_of(const mesh::Extent& extent) {
  // Some programs read only signed indices.
  const bool fits_int = extent.vertices <= std::numeric_limits<std::int32_t>::max();
  return fmt::format(
      "ply\nformat binary_little_endian 1.0\ncomment Moldwright, in millimeters\n"
      "element vertex {}\nproperty double x\nproperty double y\nproperty double z\n"
      "element face {}\nproperty list uchar {} vertex_indices\nend_header\n",
      extent.vertices, extent.triangles, fits_int ? "int" : "uint");
}

class PlyWriter : public FileSink {
 public:
  using FileSink::FileSink;

 private:
  void write_start(const mesh::Extent& extent) override {
    require_count(extent.vertices, std::numeric_limits<std::uint32_t>::max(), "vertices");
    // The faces are on the disk twice while they are moved behind the last vertex.
    file().require_space(sizeof(Vec3) * extent.vertices + 2 * face_bytes * extent.triangles);
    file().write(header_of(extent));
  }

  void write_piece(const mesh::Piece& piece, std::uint64_t before) override {
    file().write({reinterpret_cast<const char*>(piece.mesh.vertices.data()),
                  sizeof(Vec3) * piece.new_vertices()});
    for (mesh::Triangle triangle : piece.mesh.triangles) {
      for (mesh::Index& vertex : triangle) {
        vertex = static_cast<mesh::Index>(piece.number(vertex, before));
      }
      faces_ += '\3';
      faces_.append(reinterpret_cast<const char*>(triangle.data()), sizeof triangle);
      if (faces_.size() >= block_bytes) {
        file().defer(faces_);
        faces_.clear();
      }
    }
  }

  void write_end() override {
    file().write_deferred();
    file().write(faces_);
  }

  std::string faces_;
};

}  // namespace

std::uint64_t ply_bytes(const mesh::Extent& extent) {
  return header_of(extent).size() + sizeof(Vec3) * extent.vertices + face_bytes * extent.triangles;
}

std::unique_ptr<mesh::Sink> ply_writer(const std::filesystem::path& path) {
  return std::make_unique<PlyWriter>(path);
}

}  // namespace moldwright::io::detail

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <span>

#include "moldwright/io/detail/file_sink.hpp"
#include "moldwright/io/detail/mesh_formats.hpp"
#include "moldwright/mesh/colors.hpp"

namespace moldwright::io::detail {
namespace {

constexpr std::size_t face_bytes = 1 + sizeof(mesh::Triangle);
static_assert(sizeof(Vec3) == 3 * sizeof(double), "vertices are written as they lie in memory");

/// A colored vertex also has red, green, blue, and the value that they stand for.
std::size_t vertex_bytes(const mesh::Extent& extent) {
  return sizeof(Vec3) + (extent.scale ? 3 + sizeof(float) : 0);
}

/// "quality" is the usual name of a scalar on a vertex.
constexpr const char* color_properties =
    "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty float quality\n";

std::string color_comment(const mesh::ColorScale& scale) {
  std::string figure = fmt::format("{} in {}", scale.name, scale.unit);
  std::ranges::replace_if(
      figure, [](char c) { return c < ' ' || c > '~'; }, '?');
  return fmt::format("comment quality is {}: violet at {:g} and yellow at {:g}\n", figure,
                     scale.low, scale.high);
}

std::string header_of(const mesh::Extent& extent) {
  // Some programs read only signed indices.
  const bool fits_int = extent.vertices <= std::numeric_limits<std::int32_t>::max();
  return fmt::format(
      "ply\nformat binary_little_endian 1.0\ncomment Moldwright, in millimeters\n{}"
      "element vertex {}\nproperty double x\nproperty double y\nproperty double z\n{}"
      "element face {}\nproperty list uchar {} vertex_indices\nend_header\n",
      extent.scale ? color_comment(*extent.scale) : "", extent.vertices,
      extent.scale ? color_properties : "", extent.triangles, fits_int ? "int" : "uint");
}

class PlyWriter : public FileSink {
 public:
  using FileSink::FileSink;

 private:
  void write_start(const mesh::Extent& extent) override {
    require_count(extent.vertices, std::numeric_limits<std::uint32_t>::max(), "vertices");
    file().require_space(ply_bytes(extent));
    file().promise_length(ply_bytes(extent) - face_bytes * extent.triangles);
    file().write(header_of(extent));
    scale_ = extent.scale;
  }

  void write_colored_vertices(const mesh::Piece& piece) {
    if (piece.values.size() != piece.mesh.vertices.size()) {
      refuse("the mesh has a color scale, but not a value for each vertex");
    }
    std::string bytes;
    const auto append = [&](const auto& value) {
      bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    };
    for (std::size_t v = 0; v < piece.new_vertices(); ++v) {
      append(piece.mesh.vertices[v]);
      append(mesh::color_of_step(mesh::step_on(*scale_, piece.values[v])));
      append(piece.values[v]);
    }
    file().write(bytes);
  }

  void write_piece(const mesh::Piece& piece, std::uint64_t before) override {
    if (scale_) {
      write_colored_vertices(piece);
    } else {
      file().write({reinterpret_cast<const char*>(piece.mesh.vertices.data()),
                    sizeof(Vec3) * piece.new_vertices()});
    }
    numbers_.resize(piece.mesh.vertices.size());
    for (mesh::Index vertex = 0; vertex < numbers_.size(); ++vertex) {
      numbers_[vertex] = static_cast<mesh::Index>(piece.number(vertex, before));
    }
    for (std::span<const mesh::Triangle> left = piece.mesh.triangles; !left.empty();) {
      const std::size_t count = std::min(left.size(), block_bytes / face_bytes);
      char* out = faces_.data();
      for (const auto& [a, b, c] : left.first(count)) {
        const mesh::Triangle triangle{numbers_[a], numbers_[b], numbers_[c]};
        *out = '\3';
        std::memcpy(out + 1, triangle.data(), sizeof triangle);
        out += face_bytes;
      }
      file().defer({faces_.data(), count * face_bytes});
      left = left.subspan(count);
    }
  }

  void write_end() override { file().write_deferred(); }

  std::optional<mesh::ColorScale> scale_;
  std::vector<mesh::Index> numbers_;
  std::vector<char> faces_ = std::vector<char>(block_bytes);
};

}  // namespace

std::uint64_t ply_bytes(const mesh::Extent& extent) {
  return header_of(extent).size() + vertex_bytes(extent) * extent.vertices +
         face_bytes * extent.triangles;
}

std::unique_ptr<mesh::Sink> ply_writer(const std::filesystem::path& path) {
  return std::make_unique<PlyWriter>(path);
}

}  // namespace moldwright::io::detail

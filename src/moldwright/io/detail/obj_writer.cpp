#include <fmt/compile.h>

#include <array>

#include "moldwright/io/detail/file_sink.hpp"
#include "moldwright/io/detail/mesh_formats.hpp"

namespace moldwright::io::detail {
namespace {

class ObjWriter : public FileSink {
 public:
  using FileSink::FileSink;

 private:
  void write_start(const mesh::Extent& extent) override {
    constexpr std::uint64_t vertex_bytes = 60;  // Three numbers of 17 digits.
    const std::uint64_t face_bytes = 5 + 3 * fmt::formatted_size("{}", extent.vertices);
    file().require_space(vertex_bytes * extent.vertices + face_bytes * extent.triangles);
    text_ = "# Moldwright, in millimeters\n";
  }

  /// A number gets the fewest digits that read back as the same double.
  void write_piece(const mesh::Piece& piece, std::uint64_t before) override {
    std::array<char, 128> line{};
    const auto add_line = [&](char* end) {
      text_.append(line.data(), end);
      if (text_.size() >= block_bytes) {
        file().write(text_);
        text_.clear();
      }
    };
    for (std::size_t v = 0; v < piece.new_vertices(); ++v) {
      const Vec3 p = piece.mesh.vertices[v];
      add_line(fmt::format_to(line.data(), FMT_COMPILE("v {} {} {}\n"), p.x, p.y, p.z));
    }
    for (const auto& [a, b, c] : piece.mesh.triangles) {
      add_line(fmt::format_to(line.data(), FMT_COMPILE("f {} {} {}\n"), piece.number(a, before) + 1,
                              piece.number(b, before) + 1, piece.number(c, before) + 1));
    }
  }

  void write_end() override { file().write(text_); }

  std::string text_;
};

}  // namespace

std::unique_ptr<mesh::Sink> obj_writer(const std::filesystem::path& path) {
  return std::make_unique<ObjWriter>(path);
}

}  // namespace moldwright::io::detail

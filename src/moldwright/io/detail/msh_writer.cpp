#include <fmt/format.h>

#include <limits>

#include "moldwright/io/detail/file_sink.hpp"
#include "moldwright/io/detail/mesh_formats.hpp"

namespace moldwright::io::detail {
namespace {

/// Version 2.2 as text, which the most solvers read. All triangles are of surface 1.
class MshWriter : public FileSink {
 public:
  using FileSink::FileSink;

 private:
  void write_start(const mesh::Extent& extent) override {
    constexpr std::uint64_t most = std::numeric_limits<std::int32_t>::max();
    require_count(extent.vertices, most, "vertices");
    require_count(extent.triangles, most, "triangles");
    constexpr std::uint64_t node_bytes = 70;
    constexpr std::uint64_t element_bytes = 40;
    // The elements are on the disk twice while they are moved behind the last node.
    file().require_space(node_bytes * extent.vertices + 2 * element_bytes * extent.triangles);
    nodes_ = fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n", extent.vertices);
    elements_ = fmt::format("$EndNodes\n$Elements\n{}\n", extent.triangles);
  }

  void write_piece(const mesh::Piece& piece, std::uint64_t before) override {
    for (std::size_t v = 0; v < piece.new_vertices(); ++v) {
      const Vec3 p = piece.mesh.vertices[v];
      fmt::format_to(std::back_inserter(nodes_), "{} {} {} {}\n", before + v + 1, p.x, p.y, p.z);
      if (nodes_.size() >= block_bytes) {
        file().write(nodes_);
        nodes_.clear();
      }
    }
    for (const auto& [a, b, c] : piece.mesh.triangles) {
      // Type 2 is a triangle. Its two tags are the physical group and the surface.
      fmt::format_to(std::back_inserter(elements_), "{} 2 2 1 1 {} {} {}\n", ++count_,
                     piece.number(a, before) + 1, piece.number(b, before) + 1,
                     piece.number(c, before) + 1);
      if (elements_.size() >= block_bytes) {
        file().defer(elements_);
        elements_.clear();
      }
    }
  }

  void write_end() override {
    file().write(nodes_);
    file().write_deferred();
    file().write(elements_ + "$EndElements\n");
  }

  std::string nodes_;
  std::string elements_;
  std::uint64_t count_ = 0;
};

}  // namespace

std::unique_ptr<mesh::Sink> msh_writer(const std::filesystem::path& path) {
  return std::make_unique<MshWriter>(path);
}

}  // namespace moldwright::io::detail

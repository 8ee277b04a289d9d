#include "moldwright/io/detail/file_sink.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "moldwright/core/error.hpp"

namespace moldwright::io::detail {

void FileSink::begin(const mesh::Extent& extent) {
  // No disk holds this many, and below it a size in bytes cannot overflow.
  constexpr std::uint64_t most = std::uint64_t{1} << 50;
  require_count(std::max(extent.vertices, extent.triangles), most, "vertices or triangles");
  promised_ = extent;
  write_start(extent);
}

void FileSink::write(const mesh::Piece& piece) {
  if (!std::ranges::all_of(piece.mesh.vertices, [](Vec3 p) { return is_finite(p); })) {
    refuse("the mesh has a coordinate that is not finite");
  }
  write_piece(piece, vertices_);
  vertices_ += piece.new_vertices();
  triangles_ += piece.mesh.triangles.size();
}

void FileSink::finish() {
  if (vertices_ != promised_.vertices || triangles_ != promised_.triangles) {
    refuse(fmt::format("{} vertices and {} triangles came, after {} and {} were announced",
                       vertices_, triangles_, promised_.vertices, promised_.triangles));
  }
  write_end();
  file_.commit();
}

void FileSink::require_count(std::uint64_t count, std::uint64_t most,
                             std::string_view things) const {
  if (count > most) {
    refuse(fmt::format("{} {} are over this format's limit of {}; use a coarser pitch", count,
                       things, most));
  }
}

void FileSink::refuse(std::string_view cause) const {
  throw OutputError(fmt::format("cannot write {}: {}", file_.path().string(), cause));
}

}  // namespace moldwright::io::detail

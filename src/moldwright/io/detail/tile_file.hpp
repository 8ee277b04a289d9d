#pragma once

#include <filesystem>
#include <fstream>
#include <functional>
#include <span>
#include <string>

#include "moldwright/io/tile_folder.hpp"

namespace moldwright::io::detail {

/// A PLY file as `mesh_writer` lays it out, read a block at a time. Its functions throw InputError.
class TileFile {
 public:
  /// It also throws if the file has another layout, or is not as long as its header says.
  explicit TileFile(std::filesystem::path path);

  std::uint64_t vertices() const { return vertices_; }
  std::uint64_t triangles() const { return triangles_; }

  void read_vertices(const std::function<void(std::span<const Vec3>)>& visit);
  void read_triangles(const std::function<void(std::span<const mesh::Triangle>)>& visit);

 private:
  void read_header();
  /// The next `count` bytes. They hold until the next call.
  const char* take(std::size_t count);

  std::filesystem::path path_;
  std::ifstream stream_;
  std::string block_;
  std::uint64_t vertices_ = 0;
  std::uint64_t triangles_ = 0;
  std::size_t header_bytes_ = 0;
  std::size_t vertex_bytes_ = 0;
};

/// Throws an InputError that says how to get the tile back.
[[noreturn]] void fail_tile(const std::filesystem::path& file);

}  // namespace moldwright::io::detail

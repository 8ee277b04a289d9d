#include "moldwright/io/detail/tile_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "moldwright/io/detail/ply_header.hpp"
#include "moldwright/io/limits.hpp"

namespace moldwright::io::detail {
namespace {

constexpr std::size_t longest_header = 4096;
constexpr std::size_t face_bytes = 1 + sizeof(mesh::Triangle);
/// Records that are read at once: few enough to stay in the processor's cache.
constexpr std::uint64_t block_records = 8192;

/// The bytes of a vertex that starts with x, y and z as doubles; otherwise 0.
std::size_t vertex_bytes_of(const PlyElement& element) {
  std::size_t bytes = 0;
  for (std::size_t k = 0; k < element.properties.size(); ++k) {
    const auto& [name, type, count_type] = element.properties[k];
    const bool is_double = type.kind == PlyType::Kind::real && type.bytes == sizeof(double);
    if (count_type || (k < 3 && (!is_double || name != std::string(1, "xyz"[k])))) {
      return 0;
    }
    bytes += type.bytes;
  }
  return bytes >= sizeof(Vec3) ? bytes : 0;
}

}  // namespace

void fail_tile(const std::filesystem::path& file) {
  throw InputError(
      fmt::format("{}: the tile is missing, unreadable or damaged; copy it again, or repeat the "
                  "grain command, which makes only such tiles again",
                  file.string()));
}

TileFile::TileFile(std::filesystem::path path) : path_(std::move(path)) {
  try {
    read_header();
  } catch (const InputError&) {
    fail_tile(path_);
  }
}

void TileFile::read_header() {
  std::error_code error;
  const std::uint64_t size = std::filesystem::file_size(path_, error);
  if (error) {
    fail_tile(path_);
  }
  stream_.open(path_, std::ios::binary);
  const std::size_t head_bytes = std::min<std::uint64_t>(size, longest_header);
  const std::string_view head(take(head_bytes), head_bytes);
  constexpr std::string_view last_line = "\nend_header\n";
  if (head.find(last_line) == std::string_view::npos) {
    fail_tile(path_);
  }
  header_bytes_ = head.find(last_line) + last_line.size();
  Words words(head.substr(0, header_bytes_));
  const PlyHeader header = read_ply_header(words);
  if (header.format != PlyHeader::Format::little_endian || header.elements.size() != 2) {
    fail_tile(path_);
  }
  vertices_ = header.elements[0].count;
  triangles_ = header.elements[1].count;
  vertex_bytes_ = vertex_bytes_of(header.elements[0]);
  if (vertex_bytes_ == 0 || std::max(vertices_, triangles_) > size ||
      header_bytes_ + vertex_bytes_ * vertices_ + face_bytes * triangles_ != size) {
    fail_tile(path_);
  }
}

const char* TileFile::take(std::size_t count) {
  block_.resize(count);
  if (!stream_.read(block_.data(), static_cast<std::streamsize>(count))) {
    fail_tile(path_);
  }
  return block_.data();
}

void TileFile::read_vertices(const std::function<void(std::span<const Vec3>)>& visit) {
  stream_.seekg(static_cast<std::streamoff>(header_bytes_));
  std::vector<Vec3> points;
  for (std::uint64_t left = vertices_; left > 0; left -= points.size()) {
    points.resize(std::min(left, block_records));
    const char* record = take(points.size() * vertex_bytes_);
    for (Vec3& point : points) {
      std::memcpy(&point, record, sizeof point);
      record += vertex_bytes_;
      if (!(std::abs(point.x) + std::abs(point.y) + std::abs(point.z) <= 3 * limits::coordinate)) {
        fail_tile(path_);
      }
    }
    visit(points);
  }
}

void TileFile::read_triangles(const std::function<void(std::span<const mesh::Triangle>)>& visit) {
  stream_.seekg(static_cast<std::streamoff>(header_bytes_ + vertex_bytes_ * vertices_));
  std::vector<mesh::Triangle> block;
  for (std::uint64_t left = triangles_; left > 0; left -= block.size()) {
    block.resize(std::min(left, block_records));
    const char* record = take(block.size() * face_bytes);
    for (mesh::Triangle& triangle : block) {
      std::memcpy(triangle.data(), record + 1, sizeof triangle);
      if (*record != 3 || std::ranges::max(triangle) >= vertices_) {
        fail_tile(path_);
      }
      record += face_bytes;
    }
    visit(block);
  }
}

}  // namespace moldwright::io::detail

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <span>
#include <vector>

#include "moldwright/io/detail/file_sink.hpp"
#include "moldwright/io/detail/mesh_formats.hpp"

namespace moldwright::io::detail {
namespace {

constexpr std::size_t header_bytes = 84;
constexpr std::size_t record_bytes = 50;

/// How far rounding to single precision may move a coordinate, in mm: a finishing cut's tolerance.
constexpr double largest_rounding = 0.005;
/// The same as a share of the part's size, for parts too large for that anywhere.
constexpr double largest_relative_rounding = 1e-6;

/// One vector register on any processor. Each lane rounds as a lone float does.
using Lanes = float __attribute__((vector_size(16)));

Lanes rounded(Vec3 p) {
  return Lanes{static_cast<float>(p.x), static_cast<float>(p.y), static_cast<float>(p.z), 0};
}

Lanes unit_normal(Lanes a, Lanes b, Lanes c) {
  const auto turned = [](Lanes v) { return __builtin_shufflevector(v, v, 1, 2, 0, 3); };
  const Lanes u = b - a;
  const Lanes v = c - a;
  const Lanes normal = turned(u * turned(v) - turned(u) * v);
  const Lanes squares = normal * normal;
  const float length = std::sqrt(squares[0] + squares[1] + squares[2]);
  return length > 0 ? normal / length : Lanes{};
}

/// Each store's fourth lane is covered by the next store, or is the record's zero attribute.
/// So this writes two bytes past the last record.
void fill_records(std::span<const mesh::Triangle> triangles, const Vec3* vertices, char* out) {
  for (const mesh::Triangle& triangle : triangles) {
    const Lanes a = rounded(vertices[triangle[0]]);
    const Lanes b = rounded(vertices[triangle[1]]);
    const Lanes c = rounded(vertices[triangle[2]]);
    const Lanes normal = unit_normal(a, b, c);
    std::memcpy(out, &normal, sizeof(Lanes));
    std::memcpy(out + 12, &a, sizeof(Lanes));
    std::memcpy(out + 24, &b, sizeof(Lanes));
    std::memcpy(out + 36, &c, sizeof(Lanes));
    out += record_bytes;
  }
}

class StlWriter : public FileSink {
 public:
  using FileSink::FileSink;

 private:
  void write_start(const mesh::Extent& extent) override {
    require_count(extent.triangles, std::numeric_limits<std::uint32_t>::max(), "triangles");
    file().require_space(header_bytes + record_bytes * extent.triangles);
    allowed_rounding_ =
        std::max(largest_rounding, largest_relative_rounding * extent.bounds.diagonal());
    const double reach = std::max(norm(extent.bounds.low), norm(extent.bounds.high));
    is_far_ = reach * std::numeric_limits<float>::epsilon() > allowed_rounding_;

    std::string header = fmt::format("{:80}", "Moldwright binary STL, in millimeters");
    const auto count = static_cast<std::uint32_t>(extent.triangles);
    header.append(reinterpret_cast<const char*>(&count), sizeof count);
    file().write(header);
  }

  void write_piece(const mesh::Piece& piece, std::uint64_t /*before*/) override {
    if (is_far_) {
      check_rounding(piece.mesh.vertices);
    }
    std::span<const mesh::Triangle> left = piece.mesh.triangles;
    while (!left.empty()) {
      const std::size_t count = std::min(left.size(), block_bytes / record_bytes);
      fill_records(left.first(count), piece.mesh.vertices.data(), block_.data());
      file().write({block_.data(), count * record_bytes});
      left = left.subspan(count);
    }
  }

  void write_end() override {}

  /// The bounds alone cannot tell: a far mesh that came from an STL loses nothing.
  void check_rounding(std::span<const Vec3> vertices) const {
    for (const Vec3& vertex : vertices) {
      const Lanes stored = rounded(vertex);
      const double moved = distance(vertex, {stored[0], stored[1], stored[2]});
      if (moved > allowed_rounding_) {
        refuse(
            fmt::format("STL's single precision would move a point {:.0f} mm from the origin "
                        "by {:.2g} mm; write .ply, .obj or .3mf",
                        norm(vertex), moved));
      }
    }
  }

  std::vector<char> block_ = std::vector<char>(block_bytes + sizeof(Lanes));
  double allowed_rounding_ = 0;
  bool is_far_ = false;
};

}  // namespace

std::unique_ptr<mesh::Sink> stl_writer(const std::filesystem::path& path) {
  return std::make_unique<StlWriter>(path);
}

}  // namespace moldwright::io::detail

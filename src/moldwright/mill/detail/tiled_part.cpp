#include "moldwright/mill/detail/tiled_part.hpp"

#include <algorithm>

#include "moldwright/mill/detail/window.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::mill::detail {
namespace {

/// Along each side of the census: cells of 2 mm on a part of a meter.
constexpr std::size_t cells = 512;

std::size_t cell_at(double place) {
  return std::min(static_cast<std::size_t>(place), cells - 1);
}

}  // namespace

TiledPart::TiledPart(std::filesystem::path folder, std::optional<Vec3> up, Progress& progress)
    : folder_(std::move(folder)),
      up_(up ? std::optional(normalized(*up)) : std::nullopt),
      manifest_(io::read_finished_manifest(folder_, progress)),
      census_(cells * cells) {
  for (const io::Tile& tile : manifest_.tiles) {
    const auto [low, high] = tile.bounds;
    for (int k = 0; k < 8; ++k) {
      census_bounds_.add(turned(
          {k % 2 == 0 ? low.x : high.x, k / 2 % 2 == 0 ? low.y : high.y, k < 4 ? low.z : high.z}));
    }
  }
  // What the cutter's safety rests on is measured, since no checksum covers the manifest.
  for (io::Tile& tile : manifest_.tiles) {
    progress.report("measuring the tiles", static_cast<double>(turned_bounds_.size()) /
                                               static_cast<double>(manifest_.tiles.size()));
    const double each = static_cast<double>(tile.triangles) / static_cast<double>(tile.vertices);
    Box& box = turned_bounds_.emplace_back();
    tile.bounds = {};
    io::for_each_vertex(folder_, tile, [&](std::span<const Vec3> block) {
      for (const Vec3 vertex : block) {
        const Vec3 point = turned(vertex);
        const Vec2 place = in_cells(point);
        tile.bounds.add(vertex);
        box.add(point);
        census_[cell_at(place.y) * cells + cell_at(place.x)] += each;
      }
    });
    bounds_.add(box);
  }
}

Vec2 TiledPart::in_cells(Vec3 point) const {
  const auto along = [&](int axis) {
    const double share = (point[axis] - census_bounds_.low[axis]) / census_bounds_.size()[axis];
    return share > 0 ? cells * std::min(share, 1.0) : 0.0;
  };
  return {along(0), along(1)};
}

double TiledPart::triangles_in(const Box& box) const {
  const Vec2 low = in_cells(box.low);
  const Vec2 high = in_cells(box.high);
  const auto covered = [](std::size_t cell, double from, double to) {
    const auto start = static_cast<double>(cell);
    return std::min(to, start + 1) - std::max(from, start);
  };
  double count = 0;
  for (std::size_t y = cell_at(low.y); y <= cell_at(high.y); ++y) {
    for (std::size_t x = cell_at(low.x); x <= cell_at(high.x); ++x) {
      count += census_[y * cells + x] * covered(x, low.x, high.x) * covered(y, low.y, high.y);
    }
  }
  return count;
}

mesh::Mesh TiledPart::load(const Box& box, Progress& progress) const {
  std::vector<io::Tile> tiles;
  for (std::size_t i = 0; i < turned_bounds_.size(); ++i) {
    if (turned_bounds_[i].meets(box)) {
      tiles.push_back(manifest_.tiles[i]);
    }
  }
  const auto beyond = [&](Vec3 vertex) {
    const Vec3 p = turned(vertex);
    return static_cast<std::uint8_t>((p.x < box.low.x ? 1U : 0U) | (p.x > box.high.x ? 2U : 0U) |
                                     (p.y < box.low.y ? 4U : 0U) | (p.y > box.high.y ? 8U : 0U));
  };
  mesh::Mesh mesh = io::join_tiles(folder_, tiles, static_cast<std::uint64_t>(part::most_triangles),
                                   beyond, progress);
  for (Vec3& vertex : mesh.vertices) {
    vertex = turned(vertex);
  }
  cut_to(box, mesh);
  return mesh;
}

}  // namespace moldwright::mill::detail

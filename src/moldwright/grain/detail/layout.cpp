#include "moldwright/grain/detail/layout.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace moldwright::grain::detail {

struct Layout::Entry {
  Vec3 center;
  Index triangle = no_index;
  Index weight = 0;
};

Layout::Layout(const Refinement& refinement, std::size_t piece_size,
               std::optional<double> tile_size)
    : refinement_(refinement),
      piece_size_(piece_size),
      piece_of_(refinement.carrier().triangle_count()) {
  const mesh::Mesh& mesh = refinement.carrier().mesh();
  const Box bounds = mesh::bounds(mesh);
  std::map<std::array<std::int64_t, 3>, std::vector<Entry>> by_cell;
  for (Index triangle = 0; triangle < mesh.triangles.size(); ++triangle) {
    const Vec3 center = mesh::centroid(mesh.corners(triangle));
    std::array<std::int64_t, 3> cell{};
    for (int axis = 0; axis < 3 && tile_size; ++axis) {
      // A face on the far side of a part that is a whole number of tiles gets no tiles of its own.
      constexpr double hair = 1e-6;
      const double last = std::max(std::ceil(bounds.size()[axis] / *tile_size - hair) - 1, 0.0);
      cell[axis] = static_cast<std::int64_t>(
          std::clamp((center - bounds.low)[axis] / *tile_size + hair, 0.0, last));
    }
    by_cell[cell].push_back(
        {center, triangle, static_cast<Index>(refinement.triangles_on(triangle))});
  }
  for (auto& [cell, entries] : by_cell) {
    tiles_.push_back({cell, pieces_.size()});
    deal(entries, false);
    tiles_.back().end = pieces_.size();
  }
  for (Tile& tile : tiles_) {
    count(tile);
  }
}

// Halving goes on inside a piece, so that neighbors on the part are neighbors in memory.
void Layout::deal(std::span<Entry> entries, bool in_piece) {
  Box box;
  std::size_t weight = 0;
  for (const Entry& entry : entries) {
    box.add(entry.center);
    weight += entry.weight;
  }
  if (!in_piece && (weight <= piece_size_ || entries.size() == 1)) {
    pieces_.push_back({{}, tiles_.size() - 1, weight});
    in_piece = true;
  }
  if (entries.size() == 1) {
    piece_of_[entries[0].triangle] = static_cast<Index>(pieces_.size() - 1);
    pieces_.back().triangles.push_back(entries[0].triangle);
    return;
  }
  const Vec3 size = box.size();
  const int axis = size.x >= std::max(size.y, size.z) ? 0 : (size.y >= size.z ? 1 : 2);
  const std::size_t half = entries.size() / 2;
  std::ranges::nth_element(entries, entries.begin() + static_cast<std::ptrdiff_t>(half), {},
                           [&](const Entry& e) { return std::pair(e.center[axis], e.triangle); });
  deal(entries.first(half), in_piece);
  deal(entries.subspan(half), in_piece);
}

void Layout::count(Tile& tile) const {
  for (std::size_t piece = tile.first; piece < tile.end; ++piece) {
    tile.triangles += pieces_[piece].weight;
    for (const Index triangle : pieces_[piece].triangles) {
      for (const Element element : refinement_.elements_of(triangle)) {
        bool is_first = true;
        refinement_.for_triangles_at(element, [&](Index other) {
          is_first = is_first && (other >= triangle || piece_of_[other] < tile.first ||
                                  piece_of_[other] >= tile.end);
        });
        tile.vertices += is_first ? refinement_.vertices_in(element) : 0;
      }
    }
  }
}

Layout::Role Layout::role(Element element, std::size_t piece) const {
  const Tile& tile = tiles_[pieces_[piece].tile];
  bool earlier = false;
  bool later = false;
  refinement_.for_triangles_at(element, [&](Index triangle) {
    earlier = earlier || (piece_of_[triangle] >= tile.first && piece_of_[triangle] < piece);
    later = later || (piece_of_[triangle] > piece && piece_of_[triangle] < tile.end);
  });
  return earlier ? Role::borrows : (later ? Role::lends : Role::keeps);
}

std::uint64_t Layout::triangle_count() const {
  return std::accumulate(tiles_.begin(), tiles_.end(), std::uint64_t{0},
                         [](std::uint64_t sum, const Tile& tile) { return sum + tile.triangles; });
}

std::uint64_t Layout::vertex_count() const {
  return std::accumulate(tiles_.begin(), tiles_.end(), std::uint64_t{0},
                         [](std::uint64_t sum, const Tile& tile) { return sum + tile.vertices; });
}

}  // namespace moldwright::grain::detail

#include "moldwright/mesh/topology.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace moldwright::mesh {
namespace {

/// Sorts the corners by `key(corner)`, a vertex. Returns where each vertex's run starts.
template <class Key>
std::vector<Index> sort_corners(std::size_t triangle_count, std::size_t vertex_count,
                                std::vector<Index>& sorted, const Key& key) {
  sorted.resize(3 * triangle_count);
  std::vector<Index> starts(vertex_count + 2, 0);
  for (Index corner = 0; corner < sorted.size(); ++corner) {
    ++starts[key(corner) + 2];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (Index corner = 0; corner < sorted.size(); ++corner) {
    sorted[starts[key(corner) + 1]++] = corner;
  }
  starts.pop_back();
  return starts;
}

/// Calls `visit(sides, opposed)` for each edge. `opposed` says that it has two sides, which run
/// opposite ways.
template <class Visit>
void for_each_edge(const Mesh& mesh, const Visit& visit) {
  const auto ends = [&](Index side) -> std::pair<Index, Index> {
    return std::minmax({vertex_at(mesh, side), vertex_at(mesh, next_corner(side))});
  };
  std::vector<Index> sides;
  const auto starts = sort_corners(mesh.triangles.size(), mesh.vertices.size(), sides,
                                   [&](Index side) { return ends(side).first; });
  for (std::size_t vertex = 0; vertex < mesh.vertices.size(); ++vertex) {
    // The triangles at a vertex lie far apart in memory.
    constexpr std::size_t ahead = 4;
    for (Index at = starts[std::min(vertex + ahead, mesh.vertices.size())];
         at < starts[std::min(vertex + ahead + 1, mesh.vertices.size())]; ++at) {
      __builtin_prefetch(&mesh.triangles[sides[at] / 3]);
    }
    auto first = sides.begin() + starts[vertex];
    const auto end = sides.begin() + starts[vertex + 1];
    std::sort(first, end, [&](Index a, Index b) { return ends(a).second < ends(b).second; });
    while (first != end) {
      const auto last = std::find_if(first, end, [&](Index s) { return ends(s) != ends(*first); });
      visit(std::span<const Index>(first, last),
            last - first == 2 && vertex_at(mesh, first[0]) != vertex_at(mesh, first[1]));
      first = last;
    }
  }
}

}  // namespace

CornerIndex::CornerIndex(std::span<const Triangle> triangles, std::size_t vertex_count) {
  starts_ = sort_corners(triangles.size(), vertex_count, corners_,
                         [&](Index corner) { return triangles[corner / 3][corner % 3]; });
}

Topology::Topology(const Mesh& mesh)
    : twins_(3 * mesh.triangles.size(), no_index), corners_(mesh.triangles, mesh.vertices.size()) {
  for_each_edge(mesh, [&](std::span<const Index> sides, bool opposed) {
    if (opposed) {
      twins_[sides[0]] = sides[1];
      twins_[sides[1]] = sides[0];
    }
  });
}

EdgeCounts count_edges(const Mesh& mesh) {
  EdgeCounts counts;
  for_each_edge(mesh, [&](std::span<const Index> sides, bool opposed) {
    ++counts.edges;
    counts.open += sides.size() == 1 ? 1 : 0;
    counts.non_manifold += sides.size() > 2 ? 1 : 0;
    counts.misoriented += sides.size() == 2 && !opposed ? 1 : 0;
  });
  return counts;
}

}  // namespace moldwright::mesh

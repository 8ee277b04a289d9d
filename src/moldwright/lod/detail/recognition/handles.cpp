#include "moldwright/lod/detail/recognition/handles.hpp"

#include <algorithm>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/lod/detail/recognition/tree.hpp"

namespace moldwright::lod::recognition {
namespace {

/// A saddle's partner is among this many that follow it in height.
constexpr std::size_t most_partners = 2000;

bool is_border(const Shell& shell, const std::vector<bool>& kept, Index side) {
  return shell.twin(side) == no_index || !kept[shell.twin(side) / 3];
}

/// Two places for each handle, highest first. A spanning tree of the edges rises from below, and
/// one of the triangles comes down from above. The edges that neither uses lie at the saddles of
/// the handles (Eppstein, "Dynamic generators of topologically embedded graphs").
std::vector<Vec3> saddles(const Shell& shell, const std::vector<bool>& kept) {
  DisjointSets vertices(shell.mesh.vertices.size());
  std::vector<std::pair<double, Index>> edges;
  for (Index side = 0; side < 3 * shell.count(); ++side) {
    if (kept[side / 3] && is_border(shell, kept, side)) {
      vertices.join(shell.from(side), shell.to(side));
    } else if (kept[side / 3] && side < shell.twin(side)) {
      edges.emplace_back(rank_of(shell.start(side) + 0.5 * shell.along(side)), side);
    }
  }
  std::ranges::sort(edges);
  const auto joins = [](DisjointSets& sets, Index a, Index b) {
    const bool were_apart = sets.find(a) != sets.find(b);
    sets.join(a, b);
    return were_apart;
  };
  std::vector<Index> left;
  for (const auto& [height, side] : edges) {
    if (!joins(vertices, shell.from(side), shell.to(side))) {
      left.push_back(side);
    }
  }
  DisjointSets triangles(shell.count());
  std::vector<Vec3> places;
  for (auto side = left.rbegin(); side != left.rend(); ++side) {
    if (!joins(triangles, *side / 3, shell.twin(*side) / 3)) {
      places.push_back(shell.start(*side));
    }
  }
  return places;
}

}  // namespace

std::size_t count_handles(const Shell& shell, const std::vector<bool>& kept, std::size_t wholes) {
  std::vector<bool> used(shell.mesh.vertices.size());
  DisjointSets borders(used.size());
  std::ptrdiff_t doubled = 0;  // Twice the Euler number.
  for (Index side = 0; side < 3 * shell.count(); ++side) {
    if (!kept[side / 3]) {
      continue;
    }
    doubled += (used[shell.from(side)] ? 0 : 2) + (side % 3 == 0 ? 2 : 0) - 1;
    used[shell.from(side)] = true;
    if (is_border(shell, kept, side)) {
      const bool closes = borders.find(shell.from(side)) == borders.find(shell.to(side));
      doubled += closes ? 1 : -1;
      borders.join(shell.from(side), shell.to(side));
    }
  }
  return std::max<std::ptrdiff_t>(0, 4 * static_cast<std::ptrdiff_t>(wholes) - doubled) / 4;
}

std::vector<Vec3> locate_handles(const Shell& shell, const std::vector<bool>& kept) {
  std::vector<Vec3> left = saddles(shell, kept);
  std::vector<Vec3> places;
  while (left.size() >= 2) {
    places.push_back(left.back());
    left.pop_back();
    const auto first =
        left.end() - static_cast<std::ptrdiff_t>(std::min(left.size(), most_partners));
    left.erase(std::ranges::min_element(first, left.end(), {},
                                        [&](Vec3 p) { return distance(p, places.back()); }));
  }
  return places;
}

}  // namespace moldwright::lod::recognition

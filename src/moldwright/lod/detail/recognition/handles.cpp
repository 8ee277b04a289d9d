#include "moldwright/lod/detail/recognition/handles.hpp"

#include <algorithm>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/lod/detail/recognition/tree.hpp"

namespace moldwright::lod::recognition {
namespace {

/// A saddle's partner is among this many that follow it in height.
constexpr std::size_t most_partners = 2000;

/// Two places for each handle, highest first. A spanning tree of the edges rises from below, and
/// one of the triangles comes down from above. The edges that neither uses lie at the saddles of
/// the handles (Eppstein, "Dynamic generators of topologically embedded graphs").
std::vector<Vec3> saddles(const Shell& shell, const std::vector<Id>& owners) {
  DisjointSets vertices(shell.mesh.vertices.size());
  std::vector<std::pair<double, Index>> edges;
  for (Index side = 0; side < 3 * shell.count(); ++side) {
    if (owners[side / 3] != body) {
      continue;
    }
    if (shell.twin(side) == no_index || owners[shell.twin(side) / 3] != body) {
      vertices.join(shell.from(side), shell.to(side));
    } else if (side < shell.twin(side)) {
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

std::vector<std::size_t> count_handles(const Shell& shell, const Recognition& found,
                                       std::size_t wholes) {
  // Twice what each adds to the Euler number. An inner side is half an edge.
  std::vector<std::ptrdiff_t> doubled(found.features.size() + 1);
  std::vector<bool> counted(shell.mesh.vertices.size());
  for (const Opening& opening : found.openings) {
    const auto count = static_cast<std::ptrdiff_t>(opening.outline.size());
    doubled[opening.host] += count + 2;
    doubled[opening.feature] += count - 2;
    std::ranges::for_each(opening.outline, [&](Index vertex) { counted[vertex] = true; });
  }
  DisjointSets borders(counted.size());
  for (Index side = 0; side < 3 * shell.count(); ++side) {
    std::ptrdiff_t& sum = doubled[found.owners[side / 3]];
    sum += (counted[shell.from(side)] ? 0 : 2) + (side % 3 == 0 ? 2 : 0) - 1;
    counted[shell.from(side)] = true;
    if (shell.twin(side) == no_index) {
      sum += borders.find(shell.from(side)) == borders.find(shell.to(side)) ? 1 : -1;
      borders.join(shell.from(side), shell.to(side));
    }
  }
  doubled[body] -= 4 * static_cast<std::ptrdiff_t>(wholes);
  std::vector<std::size_t> handles(doubled.size());
  std::ranges::transform(doubled, handles.begin(),
                         [](std::ptrdiff_t sum) { return std::max<std::ptrdiff_t>(0, -sum) / 4; });
  return handles;
}

std::vector<Vec3> locate_handles(const Shell& shell, const std::vector<Id>& owners) {
  std::vector<Vec3> left = saddles(shell, owners);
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

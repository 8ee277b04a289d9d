#include <algorithm>
#include <utility>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/mesh/detail/repair_steps.hpp"

namespace moldwright::mesh::detail {
namespace {

/// The triangles that have the same three vertices. The first stands for them all.
struct Copies {
  std::vector<bool> is_copy;   ///< All but each first.
  std::vector<Index> seconds;  ///< For a first, a copy: one that faces it, if any does.
  bool any = false;
};

bool run_alike(const Triangle& a, const Triangle& b) {
  const auto k = std::ranges::find(b, a[0]) - b.begin();
  return b[(k + 1) % 3] == a[1];
}

Copies find_copies(const Mesh& mesh, const Edges& edges) {
  Copies copies{std::vector<bool>(mesh.triangles.size()),
                std::vector<Index>(mesh.triangles.size(), no_index)};
  std::vector<std::pair<Index, Index>> by_apex;
  edges.for_each([&](std::span<const Index> sides) {
    if (sides.size() <= 2 &&
        (sides.size() == 1 || apex_of(mesh, sides[0]) != apex_of(mesh, sides[1]))) {
      return;
    }
    by_apex.clear();
    for (const Index side : sides) {
      by_apex.emplace_back(apex_of(mesh, side), side / 3);
    }
    std::ranges::sort(by_apex);
    for (std::size_t i = 1, run = 0; i < by_apex.size(); ++i) {
      if (by_apex[i].first != by_apex[run].first) {
        run = i;
        continue;
      }
      const Index first = by_apex[run].second;
      const Index copy = by_apex[i].second;
      copies.is_copy[copy] = copies.any = true;
      if (i == run + 1 || !run_alike(mesh.triangles[first], mesh.triangles[copy])) {
        copies.seconds[first] = copy;
      }
    }
  });
  return copies;
}

/// Doubled triangles that join along edges where nothing else meets.
struct Patch {
  bool back_to_back = false;
  bool goes_on_single = false;  ///< It continues into a triangle that has no copy.
  bool has_free_edge = false;
  bool ends_on_others = false;  ///< At one of its edges two or more other triangles meet.
  int layers = 1;               ///< How many of each triangle are kept.

  bool could_be_wall() const { return ends_on_others && !goes_on_single && !has_free_edge; }
};

class Patches {
 public:
  Patches(const Mesh& mesh, const Edges& edges, const Copies& copies) : copies_(&copies) {
    DisjointSets sets(mesh.triangles.size());
    for_each_edge(edges, [&](std::span<const Index> firsts) {
      if (firsts.size() == 2 && is_doubled(firsts[0]) && is_doubled(firsts[1])) {
        sets.join(firsts[0], firsts[1]);
      }
    });
    labels_ = sets.labels();
    patches_.resize(labels_.size());
    for_each_edge(edges, [&](std::span<const Index> firsts) { note_edge(mesh, firsts); });
    for (Patch& patch : patches_) {
      // Back to back with a free edge is a fin of no thickness, as collapsing an edge leaves.
      if (patch.back_to_back && patch.ends_on_others && !patch.goes_on_single) {
        patch.layers = patch.has_free_edge ? 0 : 2;
      }
    }
    for_each_edge(edges, [&](std::span<const Index> firsts) { even_out(firsts); });
  }

  int layers(Index first) const { return patches_[labels_[first]].layers; }

 private:
  bool is_doubled(Index first) const { return copies_->seconds[first] != no_index; }

  /// Calls `visit(triangles)` for each edge, leaving out the copies.
  template <class Visit>
  void for_each_edge(const Edges& edges, const Visit& visit) const {
    std::vector<Index> firsts;
    edges.for_each([&](std::span<const Index> sides) {
      firsts.clear();
      for (const Index side : sides) {
        if (!copies_->is_copy[side / 3]) {
          firsts.push_back(side / 3);
        }
      }
      visit(firsts);
    });
  }

  void note_edge(const Mesh& mesh, std::span<const Index> firsts) {
    for (const Index first : firsts) {
      if (is_doubled(first)) {
        Patch& patch = patches_[labels_[first]];
        const Triangle& second = mesh.triangles[copies_->seconds[first]];
        patch.back_to_back |= !run_alike(mesh.triangles[first], second);
        patch.has_free_edge |= firsts.size() == 1;
        patch.goes_on_single |= firsts.size() == 2 && labels_[firsts[0]] != labels_[firsts[1]];
        patch.ends_on_others |= firsts.size() > 2;
      }
    }
  }

  /// The walls of two bodies face the same way if one is flipped. They show by the edge that is
  /// one triangle short without the copy.
  void even_out(std::span<const Index> firsts) {
    int count = 0;
    int candidates = 0;
    Patch* wall = nullptr;
    for (const Index first : firsts) {
      Patch& patch = patches_[labels_[first]];
      count += patch.layers;
      if (patch.layers == 1 && patch.could_be_wall()) {
        ++candidates;
        wall = &patch;
      }
    }
    if (count % 2 == 1 && candidates == 1) {
      wall->layers = 2;
    }
  }

  const Copies* copies_;
  std::vector<Index> labels_;
  std::vector<Patch> patches_;
};

}  // namespace

void drop_repeated(RepairWork& work) {
  const Copies copies = find_copies(work.mesh(), work.edges());
  if (!copies.any) {
    return;
  }
  const Patches patches(work.mesh(), work.edges(), copies);
  std::vector<bool> doomed = copies.is_copy;
  for (Index t = 0; t < doomed.size(); ++t) {
    if (copies.seconds[t] != no_index) {
      doomed[t] = patches.layers(t) < 1;
      doomed[copies.seconds[t]] = patches.layers(t) < 2;
    }
  }
  work.tally.repeated += work.erase_triangles(doomed);
}

bool drop_flat(RepairWork& work) {
  const Mesh& mesh = work.mesh();
  std::vector<bool> flat(mesh.triangles.size());
  DisjointSets same(mesh.vertices.size());
  for (Index t = 0; t < flat.size(); ++t) {
    if (!work.is_flat(mesh.corners(t))) {
      continue;
    }
    flat[t] = true;
    for (Index side = 3 * t; side < 3 * t + 3; ++side) {
      const Index a = vertex_at(mesh, side);
      const Index b = end_of(mesh, side);
      work.flat_corners.insert(a);
      if (distance(mesh.vertices[a], mesh.vertices[b]) <= work.flat_height()) {
        same.join(a, b);
      }
    }
  }
  const std::size_t count = work.erase_triangles(flat);
  if (count == 0) {
    return false;
  }
  work.tally.flat += count;
  work.merge_vertices(same);
  return true;
}

}  // namespace moldwright::mesh::detail

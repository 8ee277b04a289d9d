#include "moldwright/lod/detail/pair_tree.hpp"

#include <algorithm>
#include <bit>

#include "moldwright/core/parallel.hpp"
#include "moldwright/lod/detail/morton.hpp"
#include "moldwright/lod/detail/shape.hpp"

namespace moldwright::lod::detail {
namespace {

using mesh::Index;

constexpr Index leaf_size = 8;
constexpr std::size_t node_block = 256;

/// Of the diagonal: more than single precision rounds a place within it.
constexpr double rounding = 3e-7;

/// Square to the largest triangle, and to the largest that stands on it.
std::array<Vec3, 3> axes_of(const mesh::Mesh& mesh, std::span<const Vec3> normals) {
  const auto largest_where = [&](const auto& counts, Vec3 best) {
    double most = 0;
    for (std::size_t t = 0; t < normals.size(); t += 1 + normals.size() / 4096) {
      if (const double area = squared_norm(doubled_area(mesh.corners(t)));
          area > most && counts(normals[t])) {
        most = area;
        best = normals[t];
      }
    }
    return best;
  };
  const Vec3 z = largest_where([](Vec3) { return true; }, {0, 0, 1});
  const Vec3 wall =
      largest_where([&](Vec3 n) { return std::abs(dot(n, z)) < 0.2; }, perpendicular(z));
  const Vec3 y = normalized(cross(z, wall));
  return {cross(y, z), y, z};
}

bool share_a_vertex(const mesh::Triangle& a, const mesh::Triangle& b) {
  unsigned same = 0;
  for (const Index corner : a) {
    same |= static_cast<unsigned>(corner == b[0]) | static_cast<unsigned>(corner == b[1]) |
            static_cast<unsigned>(corner == b[2]);
  }
  return same != 0;
}

}  // namespace

void PairTree::Bounds::add(const Bounds& other) {
  for (int k = 0; k < 3; ++k) {
    low[k] = std::min(low[k], other.low[k]);
    high[k] = std::max(high[k], other.high[k]);
  }
}

// With no branch, as the answer is hard to foresee.
inline bool PairTree::Bounds::meets(const Bounds& other) const {
  float gap = std::max(low[0] - other.high[0], other.low[0] - high[0]);
  gap = std::max(gap, std::max(low[1] - other.high[1], other.low[1] - high[1]));
  return std::max(gap, std::max(low[2] - other.high[2], other.low[2] - high[2])) <= 0;
}

PairTree::PairTree(const mesh::Mesh& mesh, std::span<const Vec3> normals, double margin) {
  const std::array<Vec3, 3> axes = axes_of(mesh, normals);
  const Box box = bounds(mesh);
  const double diagonal = box.diagonal();
  const double grown = margin / diagonal + rounding;
  // Places run from 0 to 1.
  std::vector<Bounds> places(mesh.vertices.size());
  for (std::size_t v = 0; v < places.size(); ++v) {
    for (int k = 0; k < 3; ++k) {
      const double place = dot(mesh.vertices[v] - box.center(), axes[k]) / diagonal + 0.5;
      places[v].low[k] = static_cast<float>(place - grown);
      places[v].high[k] = static_cast<float>(place + grown);
    }
  }
  const auto item_of = [&](Index t) {
    Item item{places[mesh.triangles[t][0]], mesh.triangles[t], t};
    item.bounds.add(places[item.corners[1]]);
    item.bounds.add(places[item.corners[2]]);
    return item;
  };
  std::vector<std::uint64_t> codes(mesh.triangles.size());
  for (Index t = 0; t < codes.size(); ++t) {
    const Bounds around = item_of(t).bounds;
    codes[t] =
        morton_code(0.5 * Vec3{around.low[0] + around.high[0], around.low[1] + around.high[1],
                               around.low[2] + around.high[2]},
                    t);
  }
  sort_codes(codes);
  items_.reserve(codes.size());
  for (const std::uint64_t code : codes) {
    items_.push_back(item_of(static_cast<Index>(code)));
  }
  build(codes, 0, static_cast<Index>(codes.size()));
}

void PairTree::build(std::span<const std::uint64_t> codes, Index first, Index end) {
  const std::size_t at = nodes_.size();
  nodes_.push_back({items_[first].bounds, first, end});
  if (end - first <= leaf_size) {
    for (Index i = first + 1; i < end; ++i) {
      nodes_[at].bounds.add(items_[i].bounds);
    }
    return;
  }
  // At the highest bit in which the codes differ. They all differ in the triangle's number.
  const std::uint64_t bit = std::bit_floor(codes[first] ^ codes[end - 1]);
  const auto middle = static_cast<Index>(
      std::partition_point(codes.begin() + first, codes.begin() + end,
                           [&](std::uint64_t code) { return (code & bit) == 0; }) -
      codes.begin());
  build(codes, first, middle);
  nodes_[at].second = static_cast<Index>(nodes_.size());
  build(codes, middle, end);
  nodes_[at].bounds = nodes_[at + 1].bounds;
  nodes_[at].bounds.add(nodes_[nodes_[at].second].bounds);
}

void PairTree::between_leaves(const Node& a, const Node& b, const Test& test, Pairs& found) const {
  std::array<const Item*, leaf_size + 1> near{};
  Index count = 0;
  for (Index j = b.first; j < b.end; ++j) {
    near[count] = &items_[j];
    count += items_[j].bounds.meets(a.bounds) ? 1 : 0;
  }
  std::array<std::array<const Item*, 2>, leaf_size * leaf_size + 1> pairs;
  Index met = 0;
  for (Index i = a.first; i < a.end && count > 0; ++i) {
    const Item& item = items_[i];
    if (!item.bounds.meets(b.bounds)) {
      continue;
    }
    for (Index j = &a == &b ? i - a.first + 1 : 0; j < count; ++j) {
      pairs[met] = {&item, near[j]};
      met += static_cast<Index>(item.bounds.meets(near[j]->bounds)) &
             static_cast<Index>(!share_a_vertex(item.corners, near[j]->corners));
    }
  }
  for (const auto& [one, other] : std::span(pairs).first(met)) {
    if (test(one->triangle, other->triangle)) {
      found.push_back(
          {std::min(one->triangle, other->triangle), std::max(one->triangle, other->triangle)});
    }
  }
}

void PairTree::between(Index a, Index b, const Test& test, Pairs& found) const {
  if (!nodes_[a].bounds.meets(nodes_[b].bounds)) {
    return;
  }
  if (nodes_[a].end - nodes_[a].first < nodes_[b].end - nodes_[b].first) {
    std::swap(a, b);
  }
  if (nodes_[a].second == 0) {
    between_leaves(nodes_[a], nodes_[b], test, found);
  } else {
    between(a + 1, b, test, found);
    between(nodes_[a].second, b, test, found);
  }
}

PairTree::Pairs PairTree::strangers_where(const Test& test) const {
  std::vector<Pairs> found((nodes_.size() + node_block - 1) / node_block);
  parallel_for(found.size(), [&](std::size_t block) {
    for (auto at = static_cast<Index>(block * node_block);
         at < std::min(nodes_.size(), (block + 1) * node_block); ++at) {
      if (nodes_[at].second == 0) {
        between_leaves(nodes_[at], nodes_[at], test, found[block]);
      } else {
        between(at + 1, nodes_[at].second, test, found[block]);
      }
    }
  });
  Pairs all;
  for (const Pairs& some : found) {
    all.insert(all.end(), some.begin(), some.end());
  }
  return all;
}

}  // namespace moldwright::lod::detail

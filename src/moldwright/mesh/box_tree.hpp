#pragma once

#include <array>
#include <span>
#include <utility>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {

/// A hierarchy of boxes, split at the median. Items are named by their place in the input.
class BoxTree {
 public:
  explicit BoxTree(std::span<const Box> boxes);

  /// The boxes of a mesh's triangles.
  static BoxTree of_triangles(const Mesh& mesh);

  /// Calls `visit(item)` for each item whose box meets `box`.
  template <class Visit>
  void for_each_meeting(const Box& box, const Visit& visit) const {
    const double bound = 1;
    search([&](const Box& other) { return other.meets(box) ? 0.0 : infinity; }, bound, visit);
  }

  /// Calls `visit(item)` for each item whose box has a `cost(box)` below `bound`, cheaper
  /// branches first. `visit` may lower `bound`. A box must not cost more than one inside it.
  template <class Cost, class Visit>
  void search(const Cost& cost, const double& bound, const Visit& visit) const {
    if (nodes_.empty()) {
      return;
    }
    std::array<std::pair<Index, double>, 64> stack;
    int size = 0;
    stack[size++] = {0, cost(nodes_[0].box)};
    while (size > 0) {
      const auto [at, at_cost] = stack[--size];
      if (!(at_cost < bound)) {
        continue;
      }
      const Node& node = nodes_[at];
      if (node.second == no_index) {
        visit(node.item);
        continue;
      }
      stack[size++] = {node.second, cost(nodes_[node.second].box)};
      stack[size++] = {at + 1, cost(nodes_[at + 1].box)};
      if (stack[size - 2].second < stack[size - 1].second) {
        std::swap(stack[size - 2], stack[size - 1]);
      }
    }
  }

  /// Calls `visit(a, b)` once for each two items whose boxes meet.
  template <class Visit>
  void for_each_pair(const Visit& visit) const {
    for (Index at = 0; at < nodes_.size(); ++at) {
      if (nodes_[at].second != no_index) {
        pairs_between(at + 1, nodes_[at].second, visit);
      }
    }
  }

  /// The items in the order of the leaves, which keeps neighbors together.
  std::vector<Index> order() const;

 private:
  /// The first child follows its parent. A leaf has no second child, and holds one item.
  struct Node {
    Box box;
    Index second = no_index;
    Index item = no_index;
  };
  struct Entry;

  void build(std::span<Entry> entries, std::span<const Box> boxes);

  template <class Visit>
  void pairs_between(Index a, Index b, const Visit& visit) const {
    if (!nodes_[a].box.meets(nodes_[b].box)) {
      return;
    }
    if (nodes_[a].second != no_index) {
      pairs_between(b, a + 1, visit);
      pairs_between(b, nodes_[a].second, visit);
    } else if (nodes_[b].second != no_index) {
      pairs_between(b + 1, a, visit);
      pairs_between(nodes_[b].second, a, visit);
    } else {
      visit(nodes_[a].item, nodes_[b].item);
    }
  }

  std::vector<Node> nodes_;
};

}  // namespace moldwright::mesh

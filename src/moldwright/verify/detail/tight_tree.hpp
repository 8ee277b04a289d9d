#pragma once

#include <array>
#include <span>
#include <vector>

#include "moldwright/verify/detail/surface.hpp"
#include "moldwright/verify/detail/sweep.hpp"

namespace moldwright::verify::detail {

/// A tree of boxes that lean with the surface. A tool that touches a slope enters the upright boxes
/// of hundreds of triangles, but only a few of these.
class TightTree {
 public:
  explicit TightTree(const Surface& surface);

  /// Calls `visit(triangle)` for each that may be more than `precision` deeper in `sweep` than
  /// `floor`, the likelier first. `visit` may raise `floor`.
  template <class Visit>
  void search(const Sweep& sweep, const double& floor, const Visit& visit) const {
    const auto bound = [&](mesh::Index at) {
      const double upright = sweep.depth_bound(nodes_[at].upright, floor);
      return upright > floor + precision
                 ? std::min(upright, sweep.depth_bound(nodes_[at].leaning, floor))
                 : upright;
    };
    std::array<std::pair<mesh::Index, double>, 64> stack;
    int size = 0;
    stack[size++] = {0, infinity};
    while (size > 0) {
      const auto [at, at_bound] = stack[--size];
      if (at_bound <= floor + precision) {
        continue;
      }
      const Node& node = nodes_[at];
      for (mesh::Index i = 0; i < node.count; ++i) {
        visit(order_[node.first + i]);
      }
      if (node.count == 0) {
        stack[size++] = {node.first, bound(node.first)};
        stack[size++] = {at + 1, bound(at + 1)};
        if (stack[size - 2].second > stack[size - 1].second) {
          std::swap(stack[size - 2], stack[size - 1]);
        }
      }
    }
  }

 private:
  /// A leaf has `count` triangles from `first` in the order. Any other node has none: one child
  /// follows it, and `first` is the other.
  struct Node {
    Box upright;
    LeaningBox leaning;
    mesh::Index first = 0;
    mesh::Index count = 0;
  };

  void add_nodes(mesh::Index first, mesh::Index count, std::vector<std::span<mesh::Index>>& spans);

  std::vector<mesh::Index> order_;
  std::vector<Node> nodes_;
};

}  // namespace moldwright::verify::detail

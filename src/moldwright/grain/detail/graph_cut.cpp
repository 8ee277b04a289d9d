#include "moldwright/grain/detail/graph_cut.hpp"

#include <algorithm>
#include <array>
#include <climits>
#include <deque>

namespace moldwright::grain::detail {
namespace {

/// Flow runs from the cells that lean to new, to those that lean to old. A tree of unsaturated
/// arcs grows from each, and where the two touch there is a path that can carry more.
class Flow {
 public:
  explicit Flow(const CutProblem& problem)
      : steps_{1, -1, problem.width, -problem.width}, nodes_(problem.seam.size()) {
    for (int cell = 0; cell < static_cast<int>(nodes_.size()); ++cell) {
      if (problem.seam[cell] == CutProblem::absent) {
        continue;
      }
      Node& node = nodes_[cell];
      // A root among roots of its own tree has nowhere to grow.
      bool can_grow = false;
      for (int way = 0; way < 4; ++way) {
        const int other = problem.seam[cell + steps_[way]];
        can_grow =
            can_grow || std::int64_t{problem.bias[cell]} * problem.bias[cell + steps_[way]] <= 0;
        node.spare[way] = other == CutProblem::absent ? 0 : problem.seam[cell] + other;
      }
      node.supply = problem.bias[cell];
      if (node.supply != 0) {
        node.tree = node.supply > 0 ? Tree::source : Tree::sink;
        node.parent = root;
        if (can_grow) {
          activate(cell);
        }
      }
    }
  }

  Cut solve() {
    while (!active_.empty()) {
      const int cell = active_.front();
      if (nodes_[cell].tree == Tree::none || !grow(cell)) {
        nodes_[cell].active = false;
        active_.pop_front();
      }
    }
    Cut cut{std::vector<std::uint8_t>(nodes_.size()), flow_};
    std::ranges::transform(nodes_, cut.is_new.begin(),
                           [](const Node& node) { return node.tree == Tree::source; });
    return cut;
  }

 private:
  enum class Tree : std::uint8_t { none, source, sink };
  /// A parent is one of the four ways, or one of these.
  static constexpr std::uint8_t root = 4;
  static constexpr std::uint8_t orphan = 5;

  struct Node {
    std::array<int, 4> spare{};
    int supply = 0;
    int checked = 0;  ///< The time at which `depth` was known to be right.
    int depth = 0;
    Tree tree = Tree::none;
    std::uint8_t parent = orphan;
    bool active = false;
  };

  /// The spare capacity, in the direction of the flow, that lets a node of `tree` be the parent of
  /// its neighbor.
  int& to_child(int cell, int way, Tree tree) {
    return tree == Tree::source ? nodes_[cell].spare[way]
                                : nodes_[cell + steps_[way]].spare[way ^ 1];
  }

  void activate(int cell) {
    if (!nodes_[cell].active) {
      nodes_[cell].active = true;
      active_.push_back(cell);
    }
  }

  /// Returns whether it found a path.
  bool grow(int cell) {
    const Node& node = nodes_[cell];
    for (int way = 0; way < 4; ++way) {
      if (to_child(cell, way, node.tree) == 0) {
        continue;
      }
      const int next = cell + steps_[way];
      Node& other = nodes_[next];
      if (other.tree != Tree::none && other.tree != node.tree) {
        node.tree == Tree::source ? augment(cell, way) : augment(next, way ^ 1);
        return true;
      }
      if (other.tree == Tree::none) {
        activate(next);
      } else if (other.checked > node.checked || other.depth <= node.depth + 1) {
        continue;
      }
      other.tree = node.tree;
      other.parent = way ^ 1;
      other.checked = node.checked;
      other.depth = node.depth + 1;
    }
    return false;
  }

  void augment(int from, int way) {
    const std::array<int, 2> ends{from, from + steps_[way]};
    int amount = nodes_[from].spare[way];
    for (int cell : ends) {
      const Tree tree = nodes_[cell].tree;
      for (int up = nodes_[cell].parent; up != root; up = nodes_[cell].parent) {
        cell += steps_[up];
        amount = std::min(amount, to_child(cell, up ^ 1, tree));
      }
      amount = std::min(amount, std::abs(nodes_[cell].supply));
    }
    nodes_[ends[0]].spare[way] -= amount;
    nodes_[ends[1]].spare[way ^ 1] += amount;
    for (int cell : ends) {
      const Tree tree = nodes_[cell].tree;
      for (int up = nodes_[cell].parent; up != root; up = nodes_[cell].parent) {
        to_child(cell, up, tree) += amount;
        int& spare = to_child(cell + steps_[up], up ^ 1, tree);
        spare -= amount;
        if (spare == 0) {
          abandon(cell);
        }
        cell += steps_[up];
      }
      nodes_[cell].supply -= tree == Tree::source ? amount : -amount;
      if (nodes_[cell].supply == 0) {
        abandon(cell);
      }
    }
    flow_ += amount;
    ++time_;
    // Those nearest the root come first, so that their subtrees find them settled.
    std::ranges::reverse(orphans_);
    for (std::size_t i = 0; i < orphans_.size(); ++i) {
      adopt(orphans_[i]);
    }
    orphans_.clear();
  }

  void abandon(int cell) {
    nodes_[cell].parent = orphan;
    orphans_.push_back(cell);
  }

  /// The number of arcs from `start` to its root, or INT_MAX if an orphan is on the way.
  int depth_of(int start) {
    int depth = 0;
    int cell = start;
    for (; nodes_[cell].checked != time_ && nodes_[cell].parent != root; ++depth) {
      if (nodes_[cell].parent == orphan) {
        return INT_MAX;
      }
      cell += steps_[nodes_[cell].parent];
    }
    const int last = cell;
    depth += nodes_[last].depth;
    cell = start;
    for (int left = depth; cell != last; cell += steps_[nodes_[cell].parent]) {
      nodes_[cell].checked = time_;
      nodes_[cell].depth = left--;
    }
    return depth;
  }

  void adopt(int cell) {
    Node& node = nodes_[cell];
    int least = INT_MAX;
    std::uint8_t best = orphan;
    for (std::uint8_t way = 0; way < 4; ++way) {
      const int next = cell + steps_[way];
      if (nodes_[next].tree == node.tree && to_child(next, way ^ 1, node.tree) > 0) {
        if (const int depth = depth_of(next); depth < least) {
          least = depth;
          best = way;
        }
      }
    }
    if (best != orphan) {
      node.parent = best;
      node.checked = time_;
      node.depth = least + 1;
      return;
    }
    for (int way = 0; way < 4; ++way) {
      const int next = cell + steps_[way];
      if (nodes_[next].tree == node.tree) {
        if (to_child(next, way ^ 1, node.tree) > 0) {
          activate(next);
        }
        if (nodes_[next].parent == (way ^ 1)) {
          abandon(next);
        }
      }
    }
    node.tree = Tree::none;
  }

  std::array<int, 4> steps_;
  std::vector<Node> nodes_;
  std::deque<int> active_;
  std::vector<int> orphans_;
  std::int64_t flow_ = 0;
  int time_ = 0;
};

/// The halved grid has a border of absent cells of its own.
int half_size(int size) {
  return (size + 1) / 2 + 2;
}

/// Calls `visit` with each cell that is present, and the cell of the halved grid that holds it.
template <class Visit>
void for_each_cell(const CutProblem& problem, const Visit& visit) {
  const int height = static_cast<int>(problem.seam.size()) / problem.width;
  for (int y = 0, cell = 0; y < height; ++y) {
    const int first_parent = (y / 2 + 1) * half_size(problem.width) + 1;
    for (int x = 0; x < problem.width; ++x, ++cell) {
      if (problem.seam[cell] != CutProblem::absent) {
        visit(cell, first_parent + x / 2);
      }
    }
  }
}

}  // namespace

Cut cheapest_cut(const CutProblem& problem) {
  return Flow(problem).solve();
}

CutProblem halved(const CutProblem& problem) {
  const int width = half_size(problem.width);
  const std::size_t size = width * half_size(static_cast<int>(problem.seam.size()) / problem.width);
  CutProblem result{width, std::vector<int>(size, CutProblem::absent), std::vector<int>(size)};
  for_each_cell(problem, [&](int cell, int parent) {
    // The least and not the mean, which would close the narrow lanes between features.
    int& seam = result.seam[parent];
    seam = std::min(seam == CutProblem::absent ? INT_MAX : seam, 2 * problem.seam[cell]);
    result.bias[parent] = std::clamp(result.bias[parent] + problem.bias[cell], -CutProblem::forced,
                                     CutProblem::forced);
  });
  return result;
}

Cut refined_cut(const CutProblem& problem, const Cut& rough) {
  const int width = half_size(problem.width);
  // For each rough cell, the choices that are made, or forced, in it.
  std::vector<std::uint8_t> choices(rough.is_new.size());
  const auto bit = [](bool is_new) { return is_new ? 2U : 1U; };
  for_each_cell(problem, [&](int cell, int parent) {
    const bool is_forced = std::abs(problem.bias[cell]) >= CutProblem::forced;
    choices[parent] |=
        bit(rough.is_new[parent] != 0) | (is_forced ? bit(problem.bias[cell] > 0) : 0);
  });
  // The seam may move by two rough cells, enough to find the lane beside a feature.
  for (const int step : {1, width, 1, width}) {
    const auto before = choices;
    for (std::size_t cell = step; cell + step < choices.size(); ++cell) {
      choices[cell] |= before[cell - step] | before[cell + step];
    }
  }
  CutProblem band = problem;
  for_each_cell(problem, [&](int cell, int parent) {
    if (choices[parent] != 3) {
      band.bias[cell] = rough.is_new[parent] != 0 ? CutProblem::forced : -CutProblem::forced;
    }
  });
  Cut cut = cheapest_cut(band);
  for_each_cell(problem, [&](int cell, int parent) {
    if (choices[parent] != 3) {
      cut.cost += std::max(cut.is_new[cell] != 0 ? -problem.bias[cell] : problem.bias[cell], 0);
    }
  });
  return cut;
}

}  // namespace moldwright::grain::detail

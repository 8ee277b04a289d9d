#pragma once

#include <cstdint>
#include <vector>

namespace moldwright::grain::detail {

/// A choice between old and new for each cell of a grid.
struct CutProblem {
  /// A `bias` of this size or more is never overruled.
  static constexpr int forced = 1 << 28;
  /// The `seam` of a cell that is not part of the problem. The outermost cells must be such.
  static constexpr int absent = -1;

  int width = 0;
  /// Two neighbors that choose differently pay the sum of theirs.
  std::vector<int> seam;
  /// If positive, what the cell pays for staying old; if negative, for becoming new.
  std::vector<int> bias;
};

struct Cut {
  std::vector<std::uint8_t> is_new;
  std::int64_t cost = 0;  ///< Of its seams and the biases that it goes against.
};

/// The cheapest choice, by Boykov and Kolmogorov, "An Experimental Comparison of Min-Cut/Max-Flow
/// Algorithms for Energy Minimization in Vision".
Cut cheapest_cut(const CutProblem& problem);

/// The same problem with one cell for each two by two. It is some ten times quicker to solve.
CutProblem halved(const CutProblem& problem);

/// The cheapest choice that differs from `rough`, the cut of the halved problem, only near its
/// seam.
Cut refined_cut(const CutProblem& problem, const Cut& rough);

}  // namespace moldwright::grain::detail

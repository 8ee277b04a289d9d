#pragma once

#include <vector>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/mesh/detail/repair_work.hpp"

namespace moldwright::mesh::detail {

/// Union-find that also knows which members must be flipped to agree with their set's first.
class Agreement {
 public:
  explicit Agreement(std::size_t size) : sets_(2 * size) {}

  /// Returns false, and does nothing, if the contrary is already known.
  bool join(Index a, Index b, bool opposite) {
    const Index root_a = sets_.find(2 * a);
    const Index root_b = sets_.find(2 * b + (opposite ? 1 : 0));
    if (root_a / 2 != root_b / 2) {
      sets_.join(root_a, root_b);
      sets_.join(root_a ^ 1, root_b ^ 1);
      return true;
    }
    return root_a == root_b;
  }

  Index first(Index item) { return sets_.find(2 * item) / 2; }
  bool flipped(Index item) { return sets_.find(2 * item) % 2 == 1; }

 private:
  DisjointSets sets_;  ///< Of each item as it is, and flipped.
};

/// Triangles that are joined through twin sides.
struct Sheet {
  double area = 0;
  double volume = 0;  ///< Once its triangles agree, as seen from `origin`.
  Vec3 origin;        ///< One of its vertices.
  Vec3 area_vector;   ///< Once its triangles agree.
  bool open = false;  ///< It has a side that is alone on its edge.
};

struct Sheets {
  std::vector<Sheet> list;
  std::vector<Index> labels;  ///< The sheet of each triangle.
  std::vector<bool> flipped;  ///< Whether a triangle goes against most of its sheet's area.
};

/// Where a sheet has only one side, as a Möbius strip does, it is cut: `twins` loses those pairs.
Sheets find_sheets(RepairWork& work, std::vector<Index>& twins);

}  // namespace moldwright::mesh::detail

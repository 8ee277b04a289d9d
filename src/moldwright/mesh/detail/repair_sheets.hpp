#pragma once

#include <vector>

#include "moldwright/mesh/detail/repair_work.hpp"

namespace moldwright::mesh::detail {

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

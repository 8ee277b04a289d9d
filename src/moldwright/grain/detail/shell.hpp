#pragma once

#include <vector>

#include "moldwright/grain/detail/carrier.hpp"
#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::grain::detail {

/// The space that relief of the whole depth could take up over each carrier triangle.
class Shell {
 public:
  Shell(const Carrier& carrier, double depth);

  /// For each site, where a rise of 1 takes it.
  const std::vector<Vec3>& directions() const { return directions_; }

  /// Whether relief on the triangle could meet other relief or another surface. If not, all
  /// that is near it is one gently curved sheet, and relief of any shape is free of crossings.
  bool crowded(Index triangle) const { return crowded_[triangle] != 0; }

  /// `triangles`, then each other triangle whose space comes within `margin` of theirs.
  std::vector<Index> with_neighbors(std::vector<Index> triangles, double margin = 0) const;

  Index triangle_count() const { return static_cast<Index>(boxes_.size()); }
  Box bounds() const;

 private:
  std::vector<Vec3> directions_;
  std::vector<Box> boxes_;
  mesh::BoxTree tree_;
  std::vector<std::uint8_t> crowded_;
};

}  // namespace moldwright::grain::detail

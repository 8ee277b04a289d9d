#pragma once

#include <optional>
#include <span>
#include <vector>

#include "moldwright/grain/detail/carrier.hpp"
#include "moldwright/grain/detail/coating.hpp"
#include "moldwright/grain/detail/directions.hpp"
#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::grain::detail {

/// The space that relief of the whole depth could take up around each carrier triangle.
class Shell {
 public:
  Shell(const Carrier& carrier, std::span<const Coating> coats);

  /// From the lowest to the highest point of the deepest coat, mm.
  double depth() const { return depth_; }
  /// How far the triangle's relief can go, mm.
  double reach(Index triangle, Way way) const;
  double depth(Index triangle) const {
    return reach(triangle, Way::rising) + reach(triangle, Way::sinking);
  }
  bool sinks() const { return !sinking_.empty(); }
  /// The line that all relief moves along, if there is one.
  const std::optional<Vec3>& fixed() const { return fixed_; }

  /// As `rise_directions`. Those for sinking are there only if the relief `sinks`.
  const std::vector<Vec3>& directions(Way way) const {
    return way == Way::rising ? rising_ : sinking_;
  }

  /// Whether relief on the triangle could meet other relief or another surface. If not, all
  /// that is near it is one gently curved sheet, and relief of any shape is free of crossings.
  bool crowded(Index triangle) const { return crowded_[triangle] != 0; }

  /// `triangles`, then each other triangle whose space comes within `margin` of theirs.
  std::vector<Index> with_neighbors(std::vector<Index> triangles, double margin = 0) const;

  Index triangle_count() const { return static_cast<Index>(boxes_.size()); }
  const Box& box(Index triangle) const { return boxes_[triangle]; }
  Box bounds() const;

 private:
  std::vector<Vec3> find_directions(Way way) const;
  std::vector<Box> find_boxes() const;
  bool is_crowded(Index triangle, Way way) const;

  const Carrier& carrier_;
  std::span<const Coating> coats_;
  double depth_;
  std::optional<Vec3> fixed_;
  std::vector<Vec3> rising_;
  std::vector<Vec3> sinking_;
  std::vector<Box> boxes_;
  mesh::BoxTree tree_;
  std::vector<std::uint8_t> crowded_;
};

/// Degrees between a triangle's normal and any near it, up to which they form one gentle sheet.
inline constexpr double gentle_turn = 25;

}  // namespace moldwright::grain::detail

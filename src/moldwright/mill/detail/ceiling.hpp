#pragma once

#include <vector>

#include "moldwright/mill/detail/pass.hpp"

namespace moldwright::mill::detail {

/// A grid over the block. No stock stands higher anywhere in a cell than the cell says, so what
/// clears the grid clears the stock, however thin a fin of it may be.
class Ceiling {
 public:
  /// The cells suit a cutter of this `radius`, mm.
  Ceiling(const Box& block, double radius);

  void cut(const Body& end, std::span<const Group> cuts, Progress& progress);

  /// The lowest height, from `floor` up, at which the tip can go level between two places.
  double clear_height(const Cutter& cutter, Vec2 from, Vec2 to, double floor) const;

  /// Whether `holds` is true of any point of the underside of `end` that is below the grid. There
  /// is a point over the center of each cell.
  bool any_below(const Body& end, Vec3 tip, const std::function<bool(Vec3)>& holds) const;

 private:
  struct Range {
    int first;
    int last;
  };

  Range columns(double low, double high) const;
  Range rows(double low, double high) const;
  Vec2 center(int column, int row) const;
  void stamp(const Body& end, Vec3 tip);
  template <class Visit>
  void for_each_above(Vec2 from, Vec2 to, double reach, const double& level,
                      const Visit& visit) const;

  Box block_;
  double cell_;
  double slop_;  ///< From the center of a cell to its corners.
  int columns_;
  int rows_;
  std::vector<double> heights_;
  std::vector<double> tile_tops_;  ///< The highest in each square of cells.
};

}  // namespace moldwright::mill::detail

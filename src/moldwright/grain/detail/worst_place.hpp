#pragma once

#include "moldwright/grain/detail/growing_mesh.hpp"
#include "moldwright/grain/detail/relief_grid.hpp"

namespace moldwright::grain::detail {

/// The place in a flat triangle that lies farthest from the relief, for what is allowed there.
struct WorstPlace {
  double excess = 0;  ///< Above 1 if it lies too far.
  Node node;
  std::size_t sample = 0;  ///< Of the grid, unless it is on a side.
  int side = -1;
};

/// A triangle of a mesh that is being fitted to a grid.
struct Facet {
  std::array<Node, 3> nodes;
  std::array<Vec3, 3> corners;  ///< In the grid's frame.
  double slope = 0;             ///< Its rise over its run.
};

/// Nodes for each step of a grid. Their products fit in 64 bits.
inline constexpr std::int64_t node_scale = 1 << 16;

/// Among the samples in the facet.
WorstPlace worst_sample(const ReliefGrid& grid, const Facet& facet);

/// Along one side, which passes between the samples.
WorstPlace worst_on_side(const ReliefGrid& grid, const Facet& facet, int side);

}  // namespace moldwright::grain::detail

#pragma once

#include "moldwright/grain/detail/target.hpp"

namespace moldwright::grain::detail {

/// Where an edge of an uneven mesh is cut.
struct EdgeCuts {
  std::vector<double> places;  ///< Shares of its lower side, rising.
  /// What lies on ramps: among the places, and at the side's start and its end.
  std::array<std::vector<Lowered>, 3> lowered;
  /// The edge's relief leaves that of its faces, so a strip of triangles has to join them.
  bool is_mitered = false;
};

/// Few places, between which the relief along the edge is straight enough.
EdgeCuts cut_edge(const Target& target, Index lower_side);

}  // namespace moldwright::grain::detail

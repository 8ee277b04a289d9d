#pragma once

#include <string>
#include <vector>

#include "moldwright/lod/detail/recognition/pieces.hpp"

namespace moldwright::lod::recognition {

/// Pieces that come and go together: a feature, or a body if it has no caps.
struct Node {
  std::vector<Index> pieces;
  std::vector<Index> caps;   ///< Those that replace it.
  std::vector<Index> needs;  ///< Nodes, bodies among them.
  double area = 0;
  int level = -1;  ///< 0 for a body, and above that of all that it needs.
  Index mouth = no_index;
  Kind kind = Kind::blind_hole;
  double depth = 0;
};

struct Tree {
  std::vector<Node> nodes;
  std::vector<Index> of_piece;
};

/// Decides which pieces are features. What cannot be one joins its host, with a note if a user
/// would miss it. `is_size_given` lifts the default limit on a feature's share of the surface.
Tree make_tree(const Shell& shell, const std::vector<Cap>& caps, const Pieces& pieces,
               bool is_size_given, std::vector<std::string>& notes);

/// Orders places in a way that does not depend on the mesh. The direction is one along which no
/// two holes of a pattern tie.
inline double rank_of(Vec3 place) {
  return dot(place, {1, std::numbers::inv_sqrt3, std::numbers::inv_pi});
}

}  // namespace moldwright::lod::recognition

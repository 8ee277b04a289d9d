#pragma once

#include <array>
#include <vector>

#include "moldwright/mesh/detail/creases.hpp"

namespace moldwright::mesh::detail {

/// A chain's number times 2, plus 1 when it is run backward.
using Track = Index;

/// The edges that a remesh must keep, strung into smooth curves from one joint to the next.
/// A loop has one joint. A place on a chain is its distance from the start, along the edges.
class Chains {
 public:
  /// `kept` marks sides, and both of a pair. `joints` marks vertices that must end a chain.
  Chains(const Facets& facets, const Creases& creases, const std::vector<char>& kept,
         std::vector<char> joints);

  /// A point on a side of the mesh, which runs the way the chain does.
  struct Place {
    Index side = no_index;
    double share = 0;
  };

  bool is_joint(Index vertex) const { return joints_[vertex] != 0; }
  bool is_kept(Index side) const { return side_links_[side] != no_index; }

  /// These take a kept side: its track, and the place of its first vertex.
  Track track(Index side) const { return 2 * link(side).chain + side_links_[side] % 2; }
  double place(Index side) const { return link(side).places[side_links_[side] % 2]; }
  /// How far the two inner Bezier points of its curve lie from the thirds of the straight side.
  std::array<Vec3, 2> bulges(Index side) const {
    const Index backward = side_links_[side] % 2;
    return {link(side).bulges[backward], link(side).bulges[1 - backward]};
  }

  double length(Track track) const { return links_[starts_[track / 2 + 1] - 1].places[1]; }
  Place find(Track track, double place) const;
  /// How far the chain turns between two places, radians.
  double turn(Track track, double from, double to) const;

 private:
  struct Link {
    Index side = no_index;
    Index chain = no_index;
    std::array<double, 2> places{};
    std::array<double, 2> turned{};  ///< Since the start of the chain, radians.
    std::array<Vec3, 2> bulges;
  };
  class Shaper;

  const Link& link(Index side) const { return links_[side_links_[side] / 2]; }
  std::pair<const Link*, double> locate(Track track, double place) const;
  void trace(const Facets& facets, const std::vector<char>& kept, const Shaper& shaper, Index side);

  std::vector<char> joints_;
  std::vector<Index> side_links_;  ///< A link's number times 2, plus 1 for its twin.
  std::vector<Link> links_;
  std::vector<Index> starts_{0};
};

/// Moving a Bezier point onto the tangent leaves a cubic inside the arc that turns by `turn`
/// radians. This factor on the move puts its middle on the arc.
inline double arc_factor(double squared_turn) {
  return 1 + 3.0 / 16 * squared_turn;
}

}  // namespace moldwright::mesh::detail

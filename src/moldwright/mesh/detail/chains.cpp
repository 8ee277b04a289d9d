#include "moldwright/mesh/detail/chains.hpp"

#include <algorithm>

namespace moldwright::mesh::detail {
namespace {

/// Edges that turn by less than this, radians, are one line that rounding has broken.
constexpr double least_turn = 1e-3;
/// One end of an edge leaves the chord at most this many times as steeply as the other.
constexpr double greatest_skew = 2;

}  // namespace

/// Finds the joints, and the curve of each kept edge from the edges before and after it.
class Chains::Shaper {
 public:
  Shaper(const Facets& facets, const Creases& creases, const std::vector<char>& kept,
         std::vector<char>& joints)
      : facets_(facets), creases_(creases), edges_(joints.size(), {no_index, no_index}) {
    for (Index side = 0; side < facets.sides(); ++side) {
      if (kept[side] == 0 || facets.twin(side) < side) {
        continue;
      }
      for (const Index vertex : ends(side)) {
        auto& edges = edges_[vertex];
        joints[vertex] |= static_cast<char>(edges[1] != no_index);
        edges[edges[0] == no_index ? 0 : 1] = side;
      }
    }
    for (Index vertex = 0; vertex < joints.size(); ++vertex) {
      const auto [a, b] = edges_[vertex];
      if (a != no_index && (b == no_index || is_sharp(normalized(-leaving(a, vertex)),
                                                      normalized(leaving(b, vertex))))) {
        joints[vertex] = 1;
      }
    }
    joints_ = joints;
    for (Index vertex = 0; vertex < joints.size(); ++vertex) {
      const auto [a, b] = edges_[vertex];
      if (a != no_index && joints[vertex] == 0 && turn_at(vertex) > least_turn && is_straight(a) &&
          is_straight(b)) {
        joints[vertex] = 1;
      }
    }
    joints_ = joints;
  }

  std::array<Vec3, 2> bulges(Index side) const {
    if (is_straight(side)) {
      return {};
    }
    const auto [from, to] = ends(side);
    const Vec3 chord = normalized(facets_.along(side));
    const auto mirrored = [&](Vec3 v) { return v - 2 * dot(v, chord) * chord; };
    const Vec3 first = joints_[from] != 0 ? mirrored(bulge(side, to)) : bulge(side, from);
    const Vec3 second = joints_[to] != 0 ? mirrored(first) : bulge(side, to);
    const double most = greatest_skew * std::min(norm(first), norm(second));
    const double turn = 3 * (norm(first) + norm(second)) / norm(facets_.along(side));
    std::array<Vec3, 2> result{first, second};
    for (Vec3& move : result) {
      move = arc_factor(turn * turn) * std::min(norm(move), most) * normalized(move);
      for (const Index beside : {side, facets_.twin(side)}) {
        if (is_flat(beside)) {
          move -= dot(move, facets_.normal(beside)) * facets_.normal(beside);
        }
      }
    }
    return result;
  }

 private:
  std::array<Index, 2> ends(Index side) const {
    return {facets_.vertex(side), facets_.vertex(next_corner(side))};
  }
  Vec3 leaving(Index side, Index vertex) const {
    return facets_.vertex(side) == vertex ? facets_.along(side) : -facets_.along(side);
  }
  Index other_edge(Index side, Index vertex) const {
    return edges_[vertex][edges_[vertex][0] == std::min(side, facets_.twin(side)) ? 1 : 0];
  }
  double turn_at(Index vertex) const {
    return angle_between(-leaving(edges_[vertex][0], vertex), leaving(edges_[vertex][1], vertex));
  }
  bool is_flat(Index side) const {
    return side != no_index && creases_.flat[facets_.facet(side)] != 0;
  }

  bool is_straight(Index side) const {
    const auto ends_curve = [&](Index vertex) {
      return joints_[vertex] != 0 || turn_at(vertex) < least_turn ||
             norm(facets_.along(side)) > like_width * norm(facets_.along(other_edge(side, vertex)));
    };
    return (is_flat(side) && is_flat(facets_.twin(side))) ||
           std::ranges::all_of(ends(side), ends_curve);
  }

  /// The tangent is that of the circle through three vertices, or of a straight neighbor.
  Vec3 bulge(Index side, Index vertex) const {
    const Index other = other_edge(side, vertex);
    const Vec3 ahead = leaving(side, vertex);
    const Vec3 behind = -leaving(other, vertex);
    const Vec3 tangent = normalized(
        is_straight(other) ? behind : squared_norm(behind) * ahead + squared_norm(ahead) * behind);
    return (dot(ahead, tangent) * tangent - ahead) / 3;
  }

  const Facets& facets_;
  const Creases& creases_;
  std::vector<std::array<Index, 2>> edges_;  ///< The first two kept edges at each vertex.
  std::vector<char> joints_;
};

Chains::Chains(const Facets& facets, const Creases& creases, const std::vector<char>& kept,
               std::vector<char> joints)
    : joints_(std::move(joints)), side_links_(facets.sides(), no_index) {
  const Shaper shaper(facets, creases, kept, joints_);
  for (const bool loops : {false, true}) {
    for (Index side = 0; side < facets.sides(); ++side) {
      if (kept[side] != 0 && !is_kept(side) && (loops || is_joint(facets.vertex(side)))) {
        joints_[facets.vertex(side)] = 1;
        trace(facets, kept, shaper, side);
      }
    }
  }
}

void Chains::trace(const Facets& facets, const std::vector<char>& kept, const Shaper& shaper,
                   Index side) {
  Link last;
  while (true) {
    const auto moves = shaper.bulges(side);
    const double span = norm(facets.along(side));
    const double turn = span > 0 ? 3 * (norm(moves[0]) + norm(moves[1])) / span : 0;
    last = {side,
            static_cast<Index>(starts_.size() - 1),
            {last.places[1], last.places[1] + span},
            {last.turned[1], last.turned[1] + turn},
            moves};
    side_links_[side] = static_cast<Index>(2 * links_.size());
    if (facets.twin(side) != no_index) {
      side_links_[facets.twin(side)] = side_links_[side] + 1;
    }
    links_.push_back(last);
    side = next_corner(side);
    if (is_joint(facets.vertex(side))) {
      break;
    }
    while (kept[side] == 0) {
      side = next_corner(facets.twin(side));
    }
  }
  starts_.push_back(static_cast<Index>(links_.size()));
}

std::pair<const Chains::Link*, double> Chains::locate(Track track, double place) const {
  const Link* found =
      std::partition_point(&links_[starts_[track / 2]], &links_[starts_[track / 2 + 1] - 1],
                           [&](const Link& at) { return at.places[1] < place; });
  const double span = found->places[1] - found->places[0];
  return {found, span > 0 ? std::clamp((place - found->places[0]) / span, 0.0, 1.0) : 0};
}

Chains::Place Chains::find(Track track, double place) const {
  const auto [found, share] = locate(track, place);
  return {found->side, share};
}

double Chains::turn(Track track, double from, double to) const {
  const auto turned = [&](double place) {
    const auto [found, share] = locate(track, place);
    return std::lerp(found->turned[0], found->turned[1], share);
  };
  return std::abs(turned(to) - turned(from));
}

}  // namespace moldwright::mesh::detail

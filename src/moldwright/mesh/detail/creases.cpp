#include "moldwright/mesh/detail/creases.hpp"

#include <algorithm>
#include <map>

#include "moldwright/core/disjoint_sets.hpp"

namespace moldwright::mesh::detail {
namespace {

/// A hinge is a step of a curve if it bends at most this many times as much as the next one.
/// Among equilateral triangles the next hinges lie at 60 degrees, and so show only half.
constexpr double like_bend = 2.5;
/// Rounding a hinge with less sag than this, mm, changes nothing that can be cut.
constexpr double least_sag = 0.001;
/// No tessellator leaves a sag of this share of the part's size.
constexpr double greatest_sag_share = 0.011;
/// Below this bend, radians, two facets are one plane that rounding has broken.
constexpr double least_bend = 3e-4;
/// A sharp edge runs on while each hinge bends less than the last by this factor, or by more than
/// `clear_bend`, until it is down to `faded_bend`, radians.
constexpr double fading = 0.995;
constexpr double clear_bend = radians(20);
constexpr double faded_bend = radians(0.5);
/// So many steps cross two rows of lone triangles.
constexpr int lone_steps = 4;
/// A facet with more neighbors than this is no piece of a curve. It also bounds the cost.
constexpr std::size_t most_neighbors = 64;

void mark(const Facets& facets, Index side, char value, std::vector<char>& creases) {
  creases[side] = value;
  creases[facets.twin(side)] = value;
}

/// The unit vector from a side into its facet.
Vec3 inward(const Facets& facets, Index side) {
  return normalized(cross(facets.normal(side), facets.along(side)));
}

/// How much the surface bends the same way at the other hinges of this hinge's facet, radians.
double next_bend(const Facets& facets, Index hinge, const std::vector<char>& creases) {
  const auto others = facets.hinges(facets.facet(hinge));
  if (others.size() > most_neighbors) {
    return 0;
  }
  const Index twin = facets.twin(hinge);
  const Vec3 across = inward(facets, hinge);
  const bool beside_wide = facets.width(twin) > like_width * facets.width(hinge);
  // Lone triangles fold both ways on a convex surface. Between polygons, that is a step or a ramp.
  const bool any_way = facets.is_lone(hinge) || facets.is_lone(twin);
  const double way = dot(facets.normal(twin), across) < 0 ? 1 : -1;
  double most = 0;
  for (const Index other : others) {
    const Index beyond = facets.twin(other);
    const double ratio = facets.width(beyond) / facets.width(other);
    const bool is_chamfer = beside_wide && ratio > like_width;
    if (creases[other] == 0 && facets.facet(beyond) != facets.facet(twin) && !is_chamfer &&
        ratio * like_width > 1 && facets.width(other) < like_width * facets.width(hinge)) {
      const double bend = dot(facets.normal(beyond) - facets.normal(hinge), across);
      most = std::max(most, any_way ? std::abs(bend) : way * bend);
    }
  }
  return most;
}

/// Looks for a facet within `steps` of the one at `entry` that is tilted by `needed` radians across
/// `hinge`, and lies on its side of it.
bool finds_tilt(const Facets& facets, Index hinge, Index entry, double needed, int steps,
                const std::vector<char>& creases) {
  const auto others = facets.hinges(facets.facet(entry));
  if (steps == 0 || others.size() > 4) {
    return false;
  }
  const Vec3 across = inward(facets, hinge);
  const Vec3 up = facets.normal(hinge);
  const double way = dot(facets.normal(facets.twin(hinge)), across) < 0 ? 1 : -1;
  return std::ranges::any_of(others, [&](Index other) {
    const Index beyond = facets.twin(other);
    if (creases[other] != 0 || facets.facet(beyond) == facets.facet(facets.twin(entry))) {
      return false;
    }
    // The facets past the crease itself tilt the other way. So may those of a rough mesh.
    const double tilt = way * dot(facets.normal(beyond) - up, across);
    const Vec3 offset = centroid(facets.mesh().corners(beyond / 3)) - facets.point(hinge);
    return tilt >= needed || (-tilt >= needed && dot(offset, across) > facets.width(hinge) / 4) ||
           finds_tilt(facets, hinge, beyond, needed, steps - 1, creases);
  });
}

/// Whether the surface goes on bending beyond a hinge's facet. Between lone triangles the bends
/// are uneven, and tell only when several are taken together.
bool continues_curve(const Facets& facets, Index hinge, double needed,
                     const std::vector<char>& creases) {
  return next_bend(facets, hinge, creases) >= needed ||
         (facets.is_lone(hinge) &&
          facets.width(facets.twin(hinge)) < like_width * facets.width(hinge) &&
          finds_tilt(facets, hinge, hinge, needed, lone_steps, creases));
}

/// Marks the hinges that continue no curve, and returns them.
std::vector<Index> mark_shallow(const Facets& facets, std::vector<char>& creases) {
  const double greatest_sag = greatest_sag_share * bounds(facets.mesh()).diagonal();
  std::vector<Index> suspects;
  for (Index side = 0; side < facets.sides(); ++side) {
    if (facets.is_hinge(side) && side < facets.twin(side) && facets.sag(side) > least_sag) {
      suspects.push_back(side);
    }
  }
  std::vector<Index> found;
  // The second pass finds the miters of a chamfer, once its long edges no longer excuse them.
  for (int pass = 0; pass < (found.empty() ? 1 : 2); ++pass) {
    for (const Index side : suspects) {
      const double needed = facets.bend(side) / like_bend;
      if (creases[side] == 0 && (facets.sag(side) > greatest_sag ||
                                 (!continues_curve(facets, side, needed, creases) &&
                                  !continues_curve(facets, facets.twin(side), needed, creases)))) {
        found.push_back(side);
      }
    }
    for (const Index side : found) {
      mark(facets, side, 1, creases);
    }
  }
  return found;
}

/// Unmarks the shallow creases that lead nowhere: uneven triangles on a smooth surface.
void drop_loose_ends(const Facets& facets, const std::vector<Index>& shallow,
                     std::vector<char>& creases) {
  std::vector<Index> degrees(facets.mesh().vertices.size(), 0);
  for (Index side = 0; side < facets.sides(); ++side) {
    degrees[facets.vertex(side)] += creases[side] + (facets.twin(side) == no_index ? 1 : 0);
  }
  std::multimap<Index, Index> leaving;
  std::vector<Index> waiting;
  for (const Index side : shallow) {
    for (const Index end : {side, facets.twin(side)}) {
      leaving.emplace(facets.vertex(end), end);
      waiting.push_back(facets.vertex(end));
    }
  }
  while (!waiting.empty()) {
    const Index vertex = waiting.back();
    waiting.pop_back();
    for (auto at = leaving.lower_bound(vertex);
         degrees[vertex] == 1 && at != leaving.end() && at->first == vertex; ++at) {
      if (creases[at->second] != 0) {
        mark(facets, at->second, 0, creases);
        waiting.push_back(facets.vertex(next_corner(at->second)));
        --degrees[vertex];
        --degrees[waiting.back()];
      }
    }
  }
}

/// The hinge that runs on most nearly straight from the end of a side, if no crease does.
Index onward_hinge(const Facets& facets, Index side, const std::vector<char>& creases) {
  const Vec3 ahead = normalized(facets.along(side));
  Index best = no_index;
  double straightest = std::cos(radians(sharp_angle));
  for (Index at = next_corner(side); at != facets.twin(side); at = next_corner(facets.twin(at))) {
    if (creases[at] != 0) {
      return no_index;
    }
    if (const double cosine = dot(normalized(facets.along(at)), ahead);
        facets.is_hinge(at) && cosine > straightest) {
      straightest = cosine;
      best = at;
    }
  }
  return best;
}

/// Follows creases on as they fade, as the miter of two fillets does toward its foot.
void mark_fading(const Facets& facets, std::vector<char>& creases) {
  for (Index start = 0; start < facets.sides(); ++start) {
    if (creases[start] == 0 || facets.twin(start) == no_index) {
      continue;
    }
    for (Index side = start;;) {
      const Index next = onward_hinge(facets, side, creases);
      const double bend = next == no_index ? 0 : facets.bend(next);
      if (bend < faded_bend || (bend < clear_bend && bend > fading * facets.bend(side))) {
        break;
      }
      mark(facets, next, 1, creases);
      side = next;
    }
  }
}

void drop_specks(const Facets& facets, double speck, std::vector<char>& creases) {
  DisjointSets groups(facets.mesh().vertices.size());
  std::vector<Index> sides;
  for (Index side = 0; side < facets.sides(); ++side) {
    if (creases[side] != 0) {
      groups.join(facets.vertex(side), facets.vertex(next_corner(side)));
      sides.push_back(side);
    }
  }
  std::map<Index, Box> spans;
  for (const Index side : sides) {
    spans[groups.find(facets.vertex(side))].add(facets.point(side));
  }
  const auto& faces = facets.mesh().faces;
  for (const Index side : sides) {
    const Index twin = facets.twin(side);
    if (twin != no_index && faces[side / 3] == faces[twin / 3] &&
        spans[groups.find(facets.vertex(side))].diagonal() < speck) {
      creases[side] = 0;
    }
  }
}

/// Whether a facet ends a curve at this hinge, as a plane does at a fillet: it is far wider or
/// larger than its neighbor, or somewhat wider and the hinge bends half a step.
bool ends_curve(const Facets& facets, Index hinge, const std::vector<char>& creases) {
  const Index twin = facets.twin(hinge);
  const double ratio = facets.width(hinge) / facets.width(twin);
  return creases[hinge] != 0 || facets.bend(hinge) < least_bend || ratio > like_width ||
         facets.area(hinge) > like_width * like_width * facets.area(twin) ||
         (ratio > 1.05 && facets.bend(hinge) < 0.6 * next_bend(facets, twin, creases));
}

}  // namespace

Creases find_creases(const Facets& facets, double speck) {
  Creases creases{std::vector<char>(facets.sides()), std::vector<char>(facets.count())};
  for (Index side = 0; side < facets.sides(); ++side) {
    const Index twin = facets.twin(side);
    creases.at_side[side] = static_cast<char>(
        twin == no_index || (!facets.is_hinge(side) && facets.facet(side) != facets.facet(twin)));
  }
  auto shallow = mark_shallow(facets, creases.at_side);
  const auto is_flat = [&](Index facet) {
    return std::ranges::all_of(facets.hinges(facet),
                               [&](Index at) { return ends_curve(facets, at, creases.at_side); });
  };
  const auto mark_flats = [&] {
    for (Index facet = 0; facet < facets.count(); ++facet) {
      creases.flat[facet] = static_cast<char>(creases.flat[facet] != 0 || is_flat(facet));
    }
  };
  if (!shallow.empty()) {
    mark_flats();
    std::erase_if(shallow, [&](Index side) {
      return (creases.flat[facets.facet(side)] | creases.flat[facets.facet(facets.twin(side))]) !=
             0;
    });
    drop_loose_ends(facets, shallow, creases.at_side);
  }
  drop_specks(facets, speck, creases.at_side);
  mark_fading(facets, creases.at_side);
  mark_flats();
  return creases;
}

}  // namespace moldwright::mesh::detail

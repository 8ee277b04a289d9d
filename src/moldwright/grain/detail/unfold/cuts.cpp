#include "moldwright/grain/detail/unfold/cuts.hpp"

#include <map>
#include <queue>

#include "moldwright/core/disjoint_sets.hpp"

namespace moldwright::grain::detail {
namespace {

/// The slopes at which a wall may end, degrees from upright. They avoid the round angles of
/// chamfers, where noise would decide.
constexpr std::array<double, 4> wall_ends{43.3, 31.3, 57.3, 73.3};
/// A wall stands upright within this many degrees, which takes in any usual draft.
constexpr double most_draft = 10;
/// A later axis must be better by this factor, so that the zigzag of a cut along the
/// carrier's sides does not choose.
constexpr double clear_gain = 0.75;
/// A piece under this many square spacings would hold only a shred of the image.
constexpr double least_area = 4;

std::vector<Piece> gathered(const Piece& piece, const std::vector<Index>& labels) {
  std::vector<Piece> parts(std::ranges::max(labels) + 1);
  for (Index i = 0; i < piece.size(); ++i) {
    parts[labels[i]].push_back(piece[i]);
  }
  return parts;
}

/// For each side, how much a cut along it would show, from 0 to 1. It hides where the surface
/// bends much more tightly than most of the sheet.
std::vector<double> exposures(const Carrier& carrier, const Sheet& sheet) {
  // A sphere bends by 3.5 radians over the root of its area, and hides nothing.
  constexpr double hiding_bend = 6;
  std::vector<double> bends(sheet.triangles.size());
  double mean = 0;
  for (Index side = 0; side < sheet.side_count(); ++side) {
    const auto& normals = carrier.surface().normals[sheet.triangles[side / 3]];
    const double bend =
        distance(normals[side % 3], normals[(side + 1) % 3]) / norm(sheet.along(side));
    bends[side / 3] = std::max(bends[side / 3], bend);
  }
  for (Index triangle = 0; triangle < bends.size(); ++triangle) {
    mean += bends[triangle] * sheet.area_of(triangle) / sheet.area;
  }
  const double usual = std::max(hiding_bend / std::sqrt(sheet.area), 2 * mean);
  std::vector<double> result(sheet.side_count());
  for (Index side = 0; side < result.size(); ++side) {
    if (sheet.twins[side] != no_index) {
      const double bend = std::min(bends[side / 3], bends[sheet.twins[side] / 3]);
      result[side] = 1 / (1 + std::pow(bend / usual, 2));
    }
  }
  return result;
}

/// One way to sort the triangles of a sheet: -1 and 1 face along an axis, and 0 is wall.
struct Sorting {
  std::vector<int> kinds;
  double cost = infinity;  ///< The length of cut that shows, for each mm² that it takes off.
  double exposure = 1;
  double upright = 0;  ///< The share of the wall that is.
};

/// A triangle with two neighbors of another kind joins them, which takes the teeth off a border.
void blunt(const Sheet& sheet, std::vector<int>& kinds) {
  for (Index side = 0; side < sheet.side_count(); ++side) {
    const Index one = sheet.twins[side];
    const Index other = sheet.twins[mesh::next_corner(side)];
    if (one != no_index && other != no_index && kinds[one / 3] == kinds[other / 3]) {
      kinds[side / 3] = kinds[one / 3];
    }
  }
}

Sorting sorted(const Sheet& sheet, const std::vector<Vec3>& normals,
               const std::vector<double>& exposure, Vec3 axis, double wall_end) {
  Sorting result;
  const double limit = std::sin(radians(wall_end));
  const double upright = std::sin(radians(most_draft));
  for (Index triangle = 0; triangle < normals.size(); ++triangle) {
    const double along = dot(normals[triangle], axis);
    result.kinds.push_back(along > limit ? 1 : (along < -limit ? -1 : 0));
    result.upright += std::abs(along) < upright ? sheet.area_of(triangle) : 0;
  }
  blunt(sheet, result.kinds);
  std::array<double, 3> areas{};
  for (Index triangle = 0; triangle < normals.size(); ++triangle) {
    areas[result.kinds[triangle] + 1] += sheet.area_of(triangle);
  }
  double length = 0;
  double shown = 0;
  for (Index side = 0; side < sheet.side_count(); ++side) {
    const Index twin = sheet.twins[side];
    if (twin < side && result.kinds[side / 3] != result.kinds[twin / 3]) {
      length += norm(sheet.along(side));
      shown += norm(sheet.along(side)) * exposure[side];
    }
  }
  if (length > 0) {
    result.cost = shown / (sheet.area - std::ranges::max(areas));
    result.exposure = shown / length;
    result.upright /= areas[1];
  }
  return result;
}

/// The connected parts of one kind each. A shred goes to the neighbor with the longest border.
std::vector<Piece> parts_by(const Sheet& sheet, const std::vector<int>& kinds, double shred) {
  DisjointSets sets(kinds.size());
  for (Index side = 0; side < sheet.side_count(); ++side) {
    if (sheet.twins[side] < side && kinds[side / 3] == kinds[sheet.twins[side] / 3]) {
      sets.join(side / 3, sheet.twins[side] / 3);
    }
  }
  std::vector<double> areas(kinds.size());
  for (Index triangle = 0; triangle < kinds.size(); ++triangle) {
    areas[sets.find(triangle)] += sheet.area_of(triangle);
  }
  std::map<Index, std::map<Index, double>> borders;
  for (Index side = 0; side < sheet.side_count(); ++side) {
    const Index own = sets.find(side / 3);
    if (areas[own] < shred && sheet.twins[side] != no_index &&
        sets.find(sheet.twins[side] / 3) != own) {
      borders[own][sets.find(sheet.twins[side] / 3)] += norm(sheet.along(side));
    }
  }
  for (const auto& [own, lengths] : borders) {
    sets.join(own, std::ranges::max_element(lengths, {}, [](auto& e) { return e.second; })->first);
  }
  return gathered(sheet.triangles, sets.labels());
}

/// The last resort: two halves across the sheet's longest extent.
std::vector<int> halves(const Carrier& carrier, const Sheet& sheet) {
  Box box;
  for (const Index triangle : sheet.triangles) {
    box.add(carrier.surface().nodes[triangle][9]);
  }
  const int axis = std::ranges::max({0, 1, 2}, {}, [&](int k) { return box.size()[k]; });
  std::vector<std::pair<double, Index>> order;
  for (Index i = 0; i < sheet.triangles.size(); ++i) {
    order.emplace_back(carrier.surface().nodes[sheet.triangles[i]][9][axis], i);
  }
  std::ranges::sort(order);
  std::vector<int> kinds(order.size());
  for (std::size_t i = 0; i < order.size() / 2; ++i) {
    kinds[order[i].second] = 1;
  }
  return kinds;
}

/// Cuts along the path that shows least from any node in `starts` to the loop `goal`. Returns
/// false if the path runs only along borders.
bool slit(const Carrier& carrier, const Sheet& sheet, const std::vector<Index>& starts, Index goal,
          std::vector<Joint>& joints) {
  // Of paths that are otherwise alike, the one behind and below is seen least.
  constexpr Vec3 front{0.05, -0.2, 0.1};
  const auto exposure = exposures(carrier, sheet);
  const std::size_t node_count = sheet.first_corners.size();
  std::vector<double> costs(node_count, infinity);
  std::vector<Index> arrivals(node_count, no_index);
  using Entry = std::pair<double, Index>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  for (const Index node : starts) {
    queue.emplace(costs[node] = 0, node);
  }
  while (!queue.empty()) {
    const auto [cost, node] = queue.top();
    queue.pop();
    for (Index side = sheet.first_corners[node]; side != no_index && cost == costs[node];) {
      const double seen = 1 + dot(front, middle_normal(carrier, sheet.triangles[side / 3]));
      const double offer = cost + norm(sheet.along(side)) * exposure[side] * seen;
      if (offer < costs[sheet.head(side)]) {
        arrivals[sheet.head(side)] = side;
        queue.emplace(costs[sheet.head(side)] = offer, sheet.head(side));
      }
      side = sheet.twins[mesh::previous_corner(side)];
      side = side == sheet.first_corners[node] ? no_index : side;
    }
  }
  bool has_cut = false;
  for (Index side = arrivals[sheet.nodes[sheet.loops[goal].sides[0]]]; side != no_index;
       side = arrivals[sheet.nodes[side]]) {
    if (sheet.twins[side] != no_index) {
      joints[sheet.outer(side)] = Joint::upper_lip;
      joints[sheet.outer(sheet.twins[side])] = Joint::parted;
      has_cut = true;
    }
  }
  return has_cut;
}

}  // namespace

Vec3 middle_normal(const Carrier& carrier, Index triangle) {
  const auto& normals = carrier.surface().normals[triangle];
  return normalized(normals[0] + normals[1] + normals[2]);
}

std::vector<Piece> connected_parts(const Carrier& carrier, const std::vector<Joint>& joints,
                                   const Piece& piece) {
  const auto twins = twins_in(carrier, joints, piece);
  DisjointSets sets(piece.size());
  for (Index side = 0; side < twins.size(); ++side) {
    if (twins[side] < side) {
      sets.join(side / 3, twins[side] / 3);
    }
  }
  return piece.empty() ? std::vector<Piece>{} : gathered(piece, sets.labels());
}

std::vector<Vec3> likely_axes(const Carrier& carrier, const Piece& piece,
                              std::optional<Vec3> pull) {
  constexpr std::size_t most_samples = 300;
  const double alike = std::cos(radians(3));
  std::vector<Vec3> samples;
  std::vector<double> areas;
  for (std::size_t i = 0; i < piece.size(); i += piece.size() / most_samples + 1) {
    samples.push_back(middle_normal(carrier, piece[i]));
    areas.push_back(norm(mesh::area_vector(carrier.mesh().corners(piece[i]))));
  }
  const auto commonest = [&](Vec3 away_from) {
    return std::ranges::max(samples, {}, [&](Vec3 normal) {
      double sum = 0;
      for (std::size_t i = 0; i < samples.size(); ++i) {
        sum += std::abs(dot(normal, samples[i])) > alike ? areas[i] : 0;
      }
      return sum * (1 - std::abs(dot(normal, away_from)));
    });
  };
  const Vec3 first = commonest({});
  const Vec3 second = commonest(first);
  std::vector<Vec3> axes;
  for (const Vec3 axis : {pull.value_or(Vec3{}), Vec3{0, 0, 1}, Vec3{0, 1, 0}, Vec3{1, 0, 0}, first,
                          normalized(cross(first, second)), second}) {
    if (axis != Vec3{} && std::ranges::none_of(axes, [&](Vec3 known) {
          return std::abs(dot(known, axis)) > alike;
        })) {
      axes.push_back(axis);
    }
  }
  return axes;
}

Split split(const Carrier& carrier, const Sheet& sheet, std::optional<Vec3> pull) {
  // A sphere's belt has a quarter of its area upright, and a box's most of it.
  constexpr double mostly_upright = 0.4;
  std::vector<Vec3> normals;
  for (const Index triangle : sheet.triangles) {
    normals.push_back(middle_normal(carrier, triangle));
  }
  const auto exposure = exposures(carrier, sheet);
  const auto axes = likely_axes(carrier, sheet.triangles, pull);
  const double shred = least_area * carrier.spacing() * carrier.spacing();
  Split best;
  double least = infinity;
  for (const Vec3& axis : axes) {
    double bound = clear_gain * least;
    for (const double wall_end : wall_ends) {
      const Sorting sorting = sorted(sheet, normals, exposure, axis, wall_end);
      if (!(sorting.cost < bound)) {
        continue;
      }
      if (auto pieces = parts_by(sheet, sorting.kinds, shred); pieces.size() > 1) {
        best = {std::move(pieces), sorting.exposure};
        bound = least = sorting.cost;
        // The walls that a user means stand around the pull or z, even if others are cheaper.
        if (&axis == axes.data() && sorting.upright > mostly_upright && sorting.exposure < 0.5) {
          return best;
        }
      }
    }
  }
  return best.pieces.empty() ? Split{parts_by(sheet, halves(carrier, sheet), 0)} : best;
}

void slit_wall(const Carrier& carrier, const Sheet& sheet, const Rims& rims,
               std::vector<Joint>& joints) {
  std::vector<Index> starts;
  for (const Index side : sheet.loops[rims[1]].sides) {
    starts.push_back(sheet.nodes[side]);
  }
  slit(carrier, sheet, starts, rims[0], joints);
}

bool slit_cone(const Carrier& carrier, const Sheet& sheet, std::vector<Joint>& joints) {
  // One place, a loop or a tip this many spacings wide, has most of the sheet's curvature.
  constexpr double concentrated = 0.7;
  constexpr double tip_size = 3;
  constexpr double full_turn = 2 * std::numbers::pi;
  if (sheet.handles > 0 || sheet.loops.empty()) {
    return false;
  }
  const auto outer = static_cast<Index>(
      std::ranges::max_element(sheet.loops, {}, &Sheet::Loop::length) - sheet.loops.begin());
  std::vector<double> curvatures;
  for (Index node = 0; node < sheet.first_corners.size(); ++node) {
    curvatures.push_back(sheet.on_border(node) ? 0 : full_turn - sheet.angle_sums[node]);
  }
  for (Index loop = 0; loop < sheet.loops.size(); ++loop) {
    curvatures[sheet.nodes[sheet.loops[loop].sides[0]]] =
        loop == outer ? 0 : full_turn + sheet.loops[loop].turning;
  }
  const auto position = [&](Index node) {
    return carrier.position(carrier.site_at(sheet.outer(sheet.first_corners[node])));
  };
  const auto tip = static_cast<Index>(std::ranges::max_element(curvatures) - curvatures.begin());
  double near = 0;
  double far = 0;
  for (Index node = 0; node < curvatures.size(); ++node) {
    const bool is_near = distance(position(node), position(tip)) < tip_size * carrier.spacing();
    near += is_near ? curvatures[node] : 0;
    far += is_near ? 0 : std::abs(curvatures[node]);
  }
  return near > concentrated * (near + far) && slit(carrier, sheet, {tip}, outer, joints);
}

}  // namespace moldwright::grain::detail

#include "moldwright/grain/detail/ramps.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "moldwright/grain/detail/release.hpp"

namespace moldwright::grain::detail {
namespace {

/// A ramp climbs at this share of the draft, as the trimming of an even mesh leaves it.
constexpr double climb_share = 0.96;
/// Relief whose direction leans less than this sine across the pull does not catch.
constexpr double least_lean = 0.05;
constexpr int most_steps = 2000;
constexpr int most_hops = 8;
constexpr double on_side_margin = 1e-3;

/// A place that a walk passed, and how far the ramp from there climbs to the walk's start.
struct Passed {
  std::size_t point = 0;
  float climbed = 0;
};

}  // namespace

/// Moves over the flat carrier triangles of one smooth region.
struct Ramps::Walker {
  const Ramps& ramps;
  Index triangle = no_index;
  Vec2 spot{};
  Slopes slopes{};
  std::array<Vec3, 3> corners{};
  std::array<Vec3, 2> gradients{};  ///< Of the weights of corners 1 and 2.

  bool is_parted = false;  ///< It has stopped at the parting line,
  double beyond = 0;       ///< this far short of its goal, mm.

  void enter(Index next) {
    triangle = next;
    slopes = ramps.slopes(next);
    corners = ramps.plan_.carrier().mesh().corners(next);
    const Vec3 normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
    const Vec3 scaled = normal / std::max(squared_norm(normal), 1e-300);
    gradients = {cross(corners[2] - corners[0], scaled), cross(scaled, corners[1] - corners[0])};
  }

  /// Returns false at the region's border.
  bool advance(double length) {
    const Vec3 goal = corners[0] + spot.x * (corners[1] - corners[0]) +
                      spot.y * (corners[2] - corners[0]) + length * slopes.along;
    const Carrier& carrier = ramps.plan_.carrier();
    for (int hop = 0;; ++hop) {
      spot = {dot(goal - corners[0], gradients[0]), dot(goal - corners[0], gradients[1])};
      // By side: the weight of the corner across from it.
      const std::array weights{spot.y, 1 - spot.x - spot.y, spot.x};
      const auto* const least = std::ranges::min_element(weights);
      // A walk along a side would otherwise cross it at every step.
      if (*least >= -on_side_margin || hop == most_hops) {
        spot = {std::max(spot.x, 0.0), std::max(spot.y, 0.0)};
        spot = spot / std::max(spot.x + spot.y, 1.0);
        return slopes.any;
      }
      const auto side = static_cast<Index>(3 * triangle + (least - weights.begin()));
      if (carrier.is_cut(side)) {
        const std::array along{spot.x, spot.y, 1 - spot.y};
        is_parted = ramps.parts_at(side, std::clamp(along[side % 3], 0.0, 1.0));
        const double height = norm(cross(corners[1] - corners[0], corners[2] - corners[0])) /
                              distance(corners[side % 3], corners[(side + 1) % 3]);
        const Vec3 out = normalized(
            cross(corners[(side + 1) % 3] - corners[side % 3], cross(gradients[0], gradients[1])));
        beyond = std::min(-*least * height / std::max(std::abs(dot(out, slopes.along)), 1e-9),
                          std::abs(length));
        return false;
      }
      enter(carrier.topology().twin(side) / 3);
    }
  }
};

Ramps::Ramps(const Plan& plan) : plan_(plan), pull_(plan.release()) {
  for (Index triangle = 0; triangle < plan.carrier().triangle_count(); ++triangle) {
    slopes_.push_back(find_slopes(triangle));
  }
}

Ramps::Slopes Ramps::find_slopes(Index triangle) const {
  const Carrier& carrier = plan_.carrier();
  if (!pull_ || !carrier.chosen(triangle)) {
    return {};
  }
  const Vec3 normal = normalized(mesh::area_vector(carrier.mesh().corners(triangle)));
  const Vec3 outward = normal - dot(normal, *pull_) * *pull_;
  const auto ways = carrier.at_corners(plan_.shell().directions(Way::rising), triangle);
  const double lean = dot(ways[0] + ways[1] + ways[2], normalized(outward)) / 3;
  if (norm(outward) < least_lean || !(lean > least_lean)) {
    return {};
  }
  const auto& [a, b, c] = carrier.surface().normals[triangle];
  return {normalized(*pull_ - dot(normal, *pull_) * normal),
          climb_share / lean * Vec3{dot(a, *pull_), dot(b, *pull_), dot(c, *pull_)}, true};
}

bool Ramps::parts_at(Index side, double t) const {
  const Carrier& carrier = plan_.carrier();
  const Index twin = carrier.topology().twin(side);
  if (!pull_ || !carrier.is_cut(side) || twin == no_index) {
    return false;
  }
  const auto sine = [&](Index own, double share) {
    const auto& normals = carrier.surface().normals[own / 3];
    return dot(lerp(normals[own % 3], normals[(own + 1) % 3], share), *pull_);
  };
  const auto [low, high] = std::minmax({sine(side, t), sine(twin, 1 - t)});
  return low <= upright_sine && high >= -upright_sine;
}

void Ramps::trim(Index triangle, std::span<const Vec2> spots, std::span<Point> points,
                 double step) const {
  Walker start{*this};
  start.enter(triangle);
  std::map<Index, std::pair<std::vector<Vec2>, std::vector<Passed>>> passed;
  for (std::size_t i = 0; i < spots.size() && start.slopes.any; ++i) {
    Walker walker = start;
    walker.spot = spots[i];
    const double half = start.slopes.climb_at(spots[i]) < 0 ? -1 : 1;
    float& rise = points[i].rise.released;
    double climbed = 0;
    for (int count = 0; count < most_steps; ++count) {
      const double climb = half * walker.slopes.climb_at(walker.spot);
      if (climb <= 0) {
        // The parting line keeps no relief.
        rise = std::min(rise, static_cast<float>(climbed));
      }
      climbed += step * std::max(climb, 0.0);
      if (climbed >= rise + step * climb || climb <= 0) {
        break;
      }
      if (!walker.advance(-half * way_of(triangle, points[i]) * step)) {
        const auto from_edge = static_cast<float>(std::max(climbed - walker.beyond * climb, 0.0));
        rise = walker.is_parted ? std::min(rise, from_edge) : rise;
        break;
      }
      auto& [there, walks] = passed[walker.triangle];
      there.push_back(walker.spot);
      walks.push_back({i, static_cast<float>(climbed)});
    }
  }
  std::vector<Point> feet;
  for (const auto& [other, entry] : passed) {
    const auto& [there, walks] = entry;
    feet.resize(there.size());
    plan_.relief().evaluate(other, Spots(there), feet);
    for (std::size_t k = 0; k < feet.size(); ++k) {
      Point& point = points[walks[k].point];
      const float foot =
          way_of(other, feet[k]) == way_of(triangle, point) ? feet[k].rise.released : 0;
      point.rise.released = std::min(point.rise.released, foot + walks[k].climbed);
    }
  }
}

}  // namespace moldwright::grain::detail

#include "moldwright/lod/detail/recognition/gap.hpp"

#include <unordered_set>

#include "moldwright/lod/detail/recognition/chart.hpp"

namespace moldwright::lod::recognition {
namespace {

/// A true base lies within its noise of the fitted surface. A band that the surface only cuts out
/// of a free form fills the tolerance, and has a misfit of more than this share of it.
constexpr double true_misfit = 0.3;

/// A wall turns from a true base by this many degrees, and from a free form by the second.
constexpr double wall_angle = 15;
constexpr double free_form_wall_angle = 40;

/// In a true base, what is this many times as deep as the tolerance needs no wall.
constexpr double clear_depth = 20;

/// Noise hides no wall that turns by this many degrees.
constexpr double clear_angle = 75;

bool is_true_base(const Gap& gap) {
  return gap.surface.form != Surface::Form::patch && gap.misfit < true_misfit * gap.tolerance;
}

}  // namespace

bool stands_out(const Shell& shell, const Gap& gap, Index triangle) {
  const auto [a, b, c] = shell.mesh.corners(triangle);
  const auto depth = [&](Vec3 p) { return std::abs(gap.surface.height(p)) / gap.tolerance; };
  // The middle counts too: all vertices of a hole through a rod may lie on the rod.
  const double deepest = std::max({depth(a), depth(b), depth(c), depth((a + b + c) / 3)});
  const bool is_true = is_true_base(gap);
  if (deepest <= (is_true ? 1 : 2) * least_depth) {
    return false;
  }
  const double longest = std::max({distance(a, b), distance(b, c), distance(c, a)});
  const double by_noise = degrees(std::atan2(2 * shell.noise * longest, shell.areas[triangle]));
  const double turn = degrees(angle_between(shell.normals[triangle], gap.surface.normal(a)));
  return turn > std::min((is_true ? wall_angle : free_form_wall_angle) + by_noise, clear_angle) ||
         (is_true && deepest > clear_depth);
}

bool may_hold_feature(const Shell& shell, const Gap& gap) {
  const double area = area_of(Chart(gap.surface, shell.points_of(gap.sides)).outline());
  // A true plane may be a narrow rim. Anything else must be large to be trusted across the gap.
  const double least_base = !is_true_base(gap)
                                ? least_base_share * area
                                : (gap.surface.form == Surface::Form::plane ? 0 : area);
  if (area <= gap.tolerance * shell.length_of(gap.sides) || gap.base_area < least_base) {
    return false;
  }
  const std::unordered_set<Index> outline(gap.sides.begin(), gap.sides.end());
  std::vector<Index> queue{gap.sides[0] / 3};
  std::unordered_set<Index> seen{queue[0]};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const Index t = queue[next];
    if (stands_out(shell, gap, t)) {
      return true;
    }
    for (Index side = 3 * t; side < 3 * t + 3; ++side) {
      const Index twin = shell.twin(side);
      if (twin != no_index && !outline.contains(side) && seen.insert(twin / 3).second) {
        queue.push_back(twin / 3);
      }
    }
  }
  return false;
}

}  // namespace moldwright::lod::recognition

#include "moldwright/mill/detail/crease.hpp"

namespace moldwright::mill::detail {
namespace {

// A line that crosses a crease at a glance turns by only a share of the crease's angle.
constexpr double glancing_share = 0.2;

// The two contacts are taken this many tolerances to either side. So a fillet of the tool's own
// radius, where the tool swings through its whole angle on the spot, is a crease too.
constexpr double side_distance = 3;

struct Station {
  Sample sample;
  Vec3 normal{0, 0, 1};
};

Station station(const Setup& setup, const Sample& sample) {
  if (!sample.contact.touches()) {
    return {sample};
  }
  return {sample, setup.exact.touch(sample.contact, sample.at).normal};
}

double climb_of(Vec3 normal, Vec2 heading) {
  return std::atan2(-dot(xy(normal), heading), normal.z);
}

double climb_between(const Station& a, const Station& b) {
  return std::atan2(b.sample.contact.z - a.sample.contact.z, norm(b.sample.at - a.sample.at));
}

/// By how much, at the least, the path turns upward between two stations, radians.
double turn_between(const Station& a, const Station& b, Vec2 heading) {
  const double chord = climb_between(a, b);
  return std::max(chord - climb_of(a.normal, heading), 0.0) +
         std::max(climb_of(b.normal, heading) - chord, 0.0);
}

/// The normal of what the tool at `low` touches toward `heading`, unless that is not the part.
std::optional<Vec3> normal_beside(const Setup& setup, const Station& low, Vec2 heading) {
  const Vec2 at = low.sample.at + side_distance * setup.options.tolerance * heading;
  const Station beside = station(setup, sample_at(setup, at, low.sample.contact));
  if (!beside.sample.contact.touches() || beside.sample.contact.body != 0) {
    return std::nullopt;
  }
  // At a wall the tool jumps to the top, where its normal says nothing of the wall.
  constexpr double wall_climb = radians(80);
  if (climb_between(low, beside) > std::max(wall_climb, climb_of(beside.normal, heading))) {
    const Vec3 touched = setup.exact.touch(beside.sample.contact, at).point;
    return normalized(at_height(at - xy(touched), 0));
  }
  return beside.normal;
}

}  // namespace

std::optional<Crease> find_crease(const Setup& setup, const Sample& from, const Sample& to,
                                  double least_angle) {
  if (from.contact.triangle == to.contact.triangle) {
    return std::nullopt;
  }
  const Vec2 heading = (to.at - from.at) / norm(to.at - from.at);
  Station a = station(setup, from);
  Station b = station(setup, to);
  double turn = turn_between(a, b, heading);
  while (turn >= glancing_share * least_angle &&
         norm(b.sample.at - a.sample.at) > setup.budget.jump) {
    const Station middle =
        station(setup, sample_at(setup, 0.5 * (a.sample.at + b.sample.at), a.sample.contact));
    const double before = turn_between(a, middle, heading);
    const double after = turn_between(middle, b, heading);
    (before > after ? b : a) = middle;
    turn = std::max(before, after);
    // Within the sides' distance a tight fillet no longer looks sharp, and any point of it serves.
    if (norm(b.sample.at - a.sample.at) < side_distance * setup.options.tolerance) {
      turn = std::max(turn, least_angle);
    }
  }
  if (turn < glancing_share * least_angle) {
    return std::nullopt;
  }
  const Station& low = a.sample.contact.z < b.sample.contact.z ? a : b;
  const std::optional<Vec3> behind = normal_beside(setup, low, -1 * heading);
  const std::optional<Vec3> ahead = normal_beside(setup, low, heading);
  if (!behind || !ahead || angle_between(*behind, *ahead) < least_angle ||
      climb_of(*ahead, heading) <= climb_of(*behind, heading)) {
    return std::nullopt;
  }
  return Crease{low.sample.tip(), {*behind, *ahead}};
}

}  // namespace moldwright::mill::detail

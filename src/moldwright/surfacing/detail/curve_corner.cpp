#include "moldwright/surfacing/detail/curve_corner.hpp"

#include "moldwright/core/error.hpp"
#include "moldwright/core/place.hpp"

namespace moldwright::surfacing::detail {
namespace {

using spline::Ruler;
using spline::same_point;
using Rulers = std::array<Ruler, 2>;
using Shares = std::array<double, 2>;

// Crossings are sought between even samples: so many for each control point, within these limits.
constexpr std::size_t samples_for_a_point = 8;
constexpr std::size_t fewest_samples = 128;
constexpr std::size_t most_samples = 2048;

// Curves that meet at less than this are tangent, radians.
constexpr double least_corner = radians(0.5);

// Crossings that are nearer to each other are one, and a shorter side is none, mm.
constexpr double least_apart = 1e-3;

/// The x and y for which x `a` + y `b` is nearest to `wanted`.
Vec2 parts_of(Vec3 wanted, Vec3 a, Vec3 b) {
  const Vec3 normal = cross(a, b);
  return Vec2{dot(cross(wanted, b), normal), dot(cross(a, wanted), normal)} / dot(normal, normal);
}

std::vector<Vec3> samples_of(const Ruler& curve) {
  std::size_t count = 0;
  for (const spline::Curve& piece : curve.path()) {
    count += samples_for_a_point * piece.points.size();
  }
  std::vector<Vec3> samples(std::clamp(count, fewest_samples, most_samples) + 1);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    samples[i] = curve.at(i / (samples.size() - 1.0)).point;
  }
  return samples;
}

/// Newton's method on the two tangents.
std::optional<Shares> crossing_from(const Rulers& curves, Shares at) {
  for (int count = 0; count < 20; ++count) {
    const Ruler::Point a = curves[0].at(at[0]);
    const Ruler::Point b = curves[1].at(at[1]);
    if (norm(cross(a.tangent, b.tangent)) < least_corner) {
      return std::nullopt;
    }
    const Vec2 by = parts_of(b.point - a.point, a.tangent, -b.tangent);
    const Shares next{std::clamp(at[0] + by.x / curves[0].length(), 0.0, 1.0),
                      std::clamp(at[1] + by.y / curves[1].length(), 0.0, 1.0)};
    if (std::abs(next[0] - at[0]) + std::abs(next[1] - at[1]) < 1e-12) {
      break;
    }
    at = next;
  }
  const bool meets = distance(curves[0].at(at[0]).point, curves[1].at(at[1]).point) < same_point;
  return meets ? std::optional(at) : std::nullopt;
}

std::optional<Shares> nearest_crossing(const Rulers& curves, std::optional<Vec3> near) {
  const std::array samples{samples_of(curves[0]), samples_of(curves[1])};
  const Shares steps{1 / (samples[0].size() - 1.0), 1 / (samples[1].size() - 1.0)};
  const double reach = steps[0] * curves[0].length() + steps[1] * curves[1].length();
  std::optional<Shares> best;
  Vec3 best_point;
  for (std::size_t i = 0; i < samples[0].size(); ++i) {
    const auto other = std::ranges::min_element(
        samples[1], {}, [&](Vec3 p) { return squared_norm(p - samples[0][i]); });
    const auto found =
        distance(*other, samples[0][i]) < reach
            ? crossing_from(curves, {i * steps[0], (other - samples[1].begin()) * steps[1]})
            : std::nullopt;
    if (!found) {
      continue;
    }
    const Vec3 point = curves[0].at((*found)[0]).point;
    if (best && !near && distance(point, best_point) > least_apart) {
      throw InputError(fmt::format("the curves cross at {} and at {}; give near to pick one",
                                   place(best_point), place(point)));
    }
    if (!best || (near && distance(point, *near) < distance(best_point, *near))) {
      best = found;
      best_point = point;
    }
  }
  return best;
}

Ruler leg_of(const Ruler& curve, double at, bool forward) {
  const bool is_closed = spline::is_closed(curve.path());
  if (is_closed) {
    const spline::Path round = curve.started_at(at < 1 ? at : 0);
    return Ruler(forward ? round : reversed(round));
  }
  if ((forward ? 1 - at : at) * curve.length() < least_apart) {
    throw InputError(
        fmt::format("near: a curve ends at {}, and has no side toward that corner; move near "
                    "between the curves",
                    place(curve.at(at).point)));
  }
  return Ruler(forward ? curve.between(at, 1) : reversed(curve.between(0, at)));
}

CurveCorner at_ends(const Rulers& curves, std::optional<Vec3> near) {
  const auto apart = [&](const Shares& at) {
    const Vec3 a = curves[0].at(at[0]).point;
    const Vec3 b = curves[1].at(at[1]).point;
    return near ? distance(a, *near) + distance(b, *near) : distance(a, b);
  };
  Shares at = std::ranges::min({Shares{1, 0}, {1, 1}, {0, 0}, {0, 1}}, {}, apart);
  // Where one stops short of the other's side, as in a T, there are two corners to pick from.
  for (int stem = 0; stem < 2 && near; ++stem) {
    const Ruler& bar = curves[1 - stem];
    const Ruler::Point tip = curves[stem].at(at[stem]);
    const Ruler::Point foot = bar.at(bar.nearest(tip.point));
    if (2 * distance(tip.point, foot.point) < distance(tip.point, bar.at(at[1 - stem]).point) &&
        norm(cross(tip.tangent, foot.tangent)) > least_corner) {
      at[1 - stem] = parts_of(*near - tip.point, foot.tangent, tip.tangent).x > 0 ? 0 : 1;
      break;
    }
  }
  return {{leg_of(curves[0], at[0], at[0] == 0), leg_of(curves[1], at[1], at[1] == 0)}, false};
}

bool are_one(const Rulers& curves) {
  return std::ranges::equal(samples_of(curves[0]), samples_of(curves[1]),
                            [](Vec3 a, Vec3 b) { return distance(a, b) < same_point; });
}

CurveCorner own_corner(const Ruler& curve, std::optional<Vec3> near) {
  const bool is_closed = spline::is_closed(curve.path());
  std::vector<double> corners;
  if (is_closed && angle_between(curve.at(0).tangent, curve.at(1).tangent) > least_corner) {
    corners.push_back(0);
  }
  for (const spline::Joint& joint : curve.joints()) {
    if (joint.continuity == 0) {
      corners.push_back(joint.at);
    }
  }
  if (corners.empty()) {
    throw InputError("the curve is given twice, and has no corner; give two curves");
  }
  if (corners.size() > 1 && !near) {
    throw InputError(
        fmt::format("the curve has {} corners; give near to pick one", corners.size()));
  }
  const double at = std::ranges::min(corners, {}, [&](double corner) {
    return distance(curve.at(corner).point, near.value_or(Vec3{}));
  });
  if (!is_closed) {
    return {{leg_of(curve, at, false), leg_of(curve, at, true)}, true};
  }
  const Ruler round(curve.started_at(at));
  return {{Ruler(reversed(round.between(0.5, 1))), Ruler(round.between(0, 0.5))}, true};
}

}  // namespace

CurveCorner corner_between(const spline::Path& a, const spline::Path& b, std::optional<Vec3> near) {
  const Rulers curves{Ruler(a), Ruler(b)};
  if (are_one(curves)) {
    return own_corner(curves[0], near);
  }
  const std::optional<Shares> at = nearest_crossing(curves, near);
  if (!at) {
    return at_ends(curves, near);
  }
  Vec2 ways{0.5 - (*at)[0], 0.5 - (*at)[1]};
  const Ruler::Point corner = curves[0].at((*at)[0]);
  if (near) {
    ways = parts_of(*near - corner.point, corner.tangent, curves[1].at((*at)[1]).tangent);
  }
  if (std::min(std::abs(ways.x), std::abs(ways.y)) < 1e-6) {
    throw InputError(fmt::format(
        "it is not clear which corner at {} is meant; give near, a point between the curves",
        place(corner.point)));
  }
  return {{leg_of(curves[0], (*at)[0], ways.x > 0), leg_of(curves[1], (*at)[1], ways.y > 0)}, true};
}

}  // namespace moldwright::surfacing::detail

#include "moldwright/verify/detail/sweep.hpp"

#include "moldwright/verify/detail/ellipsoid.hpp"

namespace moldwright::verify::detail {
namespace {

// A move that goes less far sideways is upright, mm.
constexpr double least_run = 1e-7;

// Each cut takes a sixth of the ellipsoid's volume, or more. After this many, it cannot hold the
// neighborhood of a point that is `precision` deeper, even on a move of 100 m.
constexpr int most_cuts = 450;

// They bring a move of 100 m down to `precision`.
constexpr int most_halvings = 34;

double gap_between(double low, double high, double other_low, double other_high) {
  return std::max({low - other_high, other_low - high, 0.0});
}

/// A point of a triangle and a moment are (u, v, t), with u, v, 1 - u - v, t and 1 - t not below 0.
/// Returns the rule that `at` breaks most, as the side to keep, if it breaks any.
std::optional<Cut> broken_rule(Vec3 at) {
  Cut worst{{}, 0};
  for (const Cut& rule :
       {Cut{{1, 0, 0}, -at.x}, Cut{{0, 1, 0}, -at.y}, Cut{{-1, -1, 0}, at.x + at.y - 1},
        Cut{{0, 0, 1}, -at.z}, Cut{{0, 0, -1}, at.z - 1}}) {
    worst = rule.shortfall > worst.shortfall ? rule : worst;
  }
  return worst.shortfall > 0 ? std::optional(worst) : std::nullopt;
}

}  // namespace

Sweep::Sweep(const Body& body, Vec3 from, Vec3 to)
    : body_(body), from_(from), step_(to - from), run_(norm(Vec2{step_.x, step_.y})) {
  bounds_.add(from);
  bounds_.add(to);
  run_ = run_ < least_run ? 0 : run_;
  heading_ = run_ > 0 ? Vec2{step_.x, step_.y} / run_ : Vec2{1, 0};
}

double Sweep::depth_bound(const Box& box, double floor) const {
  const double reach = body_.radius - floor;
  const Vec2 gap{gap_between(box.low.x, box.high.x, bounds_.low.x, bounds_.high.x),
                 gap_between(box.low.y, box.high.y, bounds_.low.y, bounds_.high.y)};
  if (dot(gap, gap) >= reach * reach || box.high.z - bounds_.low.z - body_.lift <= floor) {
    return floor;
  }
  // The same in the frame of the move, which is tighter when that is long and runs at an angle.
  const Vec3 half = 0.5 * box.size();
  const Vec2 center = along_and_across({box.low.x + half.x, box.low.y + half.y});
  const Vec2 lean{std::abs(heading_.x), std::abs(heading_.y)};
  const double length = lean.x * half.x + lean.y * half.y;
  const Vec2 turned{gap_between(center.x - length, center.x + length, 0, run_),
                    std::max(std::abs(center.y) - lean.y * half.x - lean.x * half.y, 0.0)};
  Span near;
  if (run_ > reach) {
    near = {std::max((center.x - length - reach) / run_, 0.0),
            std::min((center.x + length + reach) / run_, 1.0)};
  }
  return body_.depth(std::sqrt(std::max(dot(gap, gap), dot(turned, turned))),
                     box.high.z - (bottom(near) - body_.lift));
}

double Sweep::depth_bound(const LeaningBox& box, double floor) const {
  const Vec3 center = box.center - from_;
  const auto along_axes = [&](Vec3 v) {
    return Vec3{dot(box.axes[0], v), dot(box.axes[1], v), dot(box.axes[2], v)};
  };
  const auto bound_along = [&](Vec3 inward) {
    const Vec3 lean = along_axes(inward);
    return dot(inward, center) +
           dot({std::abs(lean.x), std::abs(lean.y), std::abs(lean.z)}, box.half) +
           std::max(-dot(inward, step_), 0.0) + body_.offset(inward);
  };
  const double by_normal = bound_along(box.axes[2]);
  if (by_normal <= floor + precision) {
    return by_normal;
  }
  // Any direction gives a bound. A good one comes from going back and forth between the box and
  // the body's core, which is the body less its corner radius.
  const auto nearest_in_box = [&](Vec3 p) {
    const Vec3 at = along_axes(p - center);
    return center + std::clamp(at.x, -box.half.x, box.half.x) * box.axes[0] +
           std::clamp(at.y, -box.half.y, box.half.y) * box.axes[1] +
           std::clamp(at.z, -box.half.z, box.half.z) * box.axes[2];
  };
  const double ahead = along_and_across({box.center.x, box.center.y}).x;
  const double start = run_ > 0 ? std::clamp(ahead / run_, 0.0, 1.0) : (step_.z < 0 ? 1 : 0);
  Vec3 inward;
  const double gap = body_.corner - body_.depth(center - start * step_, inward);
  const Vec3 core = center + gap * inward;
  const double per_length = run_ > 0 ? 1 / squared_norm(step_) : 0;
  const double t =
      std::clamp(start + per_length * dot(nearest_in_box(core) - core, step_), 0.0, 1.0);
  body_.depth(nearest_in_box(core + (t - start) * step_) - t * step_, inward);
  if (t > 0 && t < 1) {
    const Vec3 square = inward - (per_length * dot(inward, step_)) * step_;
    inward = square.z >= 0 && squared_norm(square) > 0.25 ? normalized(square) : inward;
  }
  return std::min(by_normal, bound_along(inward));
}

double Sweep::plane_bound(const std::array<Vec3, 3>& offsets, Vec3 inward) const {
  return std::max({dot(inward, offsets[0]), dot(inward, offsets[1]), dot(inward, offsets[2])}) +
         std::max(-dot(inward, step_), 0.0) + body_.offset(inward);
}

// Depth is concave in the point of the triangle and the moment together. So its slope anywhere
// rules out half of all pairs, and the ellipsoid method closes in on the deepest, with no special
// case for faces, edges, corners, slivers or kinds of cutter.
std::optional<Contact> Sweep::deepest(const std::array<Vec3, 3>& corners, double floor,
                                      Vec3& hint) const {
  const std::array<Vec3, 3> offsets{corners[0] - from_, corners[1] - from_, corners[2] - from_};
  double wanted = floor + precision;
  if (plane_bound(offsets, hint) <= wanted) {
    return std::nullopt;
  }
  const Vec3 first = corners[1] - corners[0];
  const Vec3 second = corners[2] - corners[0];
  if (const Vec3 normal = normalized(cross(first, second)); normal != Vec3{}) {
    if (plane_bound(offsets, normal.z < 0 ? -normal : normal) <= wanted) {
      return std::nullopt;
    }
  }
  std::optional<Contact> found;
  Ellipsoid pairs({1.0 / 3, 1.0 / 3, 0.5}, {0.93, 0.93, 0.87});  // It holds them all.
  for (int i = 0; i < most_cuts; ++i) {
    const Vec3 at = pairs.center();
    std::optional<Cut> cut = broken_rule(at);
    if (!cut) {
      const Vec3 point = offsets[0] + at.x * first + at.y * second;
      const double depth = body_.depth(point - at.z * step_, hint);
      if (depth > wanted) {
        found = Contact{depth, from_ + point, from_ + at.z * step_};
        wanted = depth + precision;
      }
      const Vec3 slope{dot(hint, first), dot(hint, second), -dot(hint, step_)};
      const double gain =
          std::max({slope.x, slope.y, 0.0}) + std::max(slope.z, 0.0) - dot(slope, at);
      if (depth + gain <= wanted) {
        break;
      }
      cut = Cut{slope, wanted - depth};
    }
    if (!pairs.shrink(*cut)) {
      break;
    }
  }
  return found;
}

double Sweep::depth(Vec3 point, double floor) const {
  Span span;
  for (int i = 0; i < most_halvings; ++i) {
    const double t = (span.first + span.last) / 2;
    Vec3 inward;
    const double depth = body_.depth(point - from_ - t * step_, inward);
    const double slope = -dot(inward, step_);
    floor = std::max(floor, depth);
    if (depth + std::abs(slope) * (t - span.first) <= floor + precision) {
      break;
    }
    (slope > 0 ? span.first : span.last) = t;
  }
  return floor;
}

double Sweep::lowest_on_slope(Vec2 at) const {
  // `ahead` is how far the tip has gone past the place, downhill. The lowest is at 0 or more.
  const double fall = std::abs(step_.z) / run_;
  const double to_low_end = step_.z < 0 ? run_ - at.x : at.x;
  const double width = std::sqrt(std::max(body_.radius * body_.radius - at.y * at.y, 0.0));
  double low = std::max(to_low_end - run_, std::min(to_low_end, 0.0));
  double high = std::min(to_low_end, width);
  const auto rho = [&](double ahead) { return std::sqrt(ahead * ahead + at.y * at.y); };
  const auto still_falls = [&](double ahead) {
    const double from_axis = rho(ahead);
    const double out = from_axis - (body_.radius - body_.corner);
    const double rise = out * ahead;
    const double drop = fall * from_axis;
    return out <= 0 || ahead <= 0 ||
           rise * rise < drop * drop * (body_.corner * body_.corner - out * out);
  };
  if (body_.corner == body_.radius) {
    high = std::min(std::max(width * fall / std::sqrt(1 + fall * fall), low), high);
  } else if (body_.corner > 0 && !still_falls(high)) {
    high = still_falls(low) ? high : low;
    for (int i = 0; i < most_halvings && (high - low) * fall > precision; ++i) {
      const double middle = (low + high) / 2;
      (still_falls(middle) ? low : high) = middle;
    }
    high = low;
  }
  return bounds_.low.z + fall * (to_low_end - high) + body_.underside(rho(high));
}

std::optional<Span> Sweep::span_over(Vec2 place) const {
  if (axis_distance(place) > body_.radius) {
    return std::nullopt;
  }
  if (run_ == 0) {
    return Span{};
  }
  const Vec2 at = along_and_across(place);
  const double width = std::sqrt(std::max(body_.radius * body_.radius - at.y * at.y, 0.0));
  return Span{std::max((at.x - width) / run_, 0.0), std::min((at.x + width) / run_, 1.0)};
}

double Sweep::axis_distance(Vec2 place) const {
  const Vec2 at = along_and_across(place);
  return norm(Vec2{at.x - std::clamp(at.x, 0.0, run_), at.y});
}

std::array<double, 2> Sweep::reach_in_row(double y) const {
  const double gap = gap_between(y, y, bounds_.low.y, bounds_.high.y);
  if (gap > body_.radius) {
    return {infinity, -infinity};
  }
  const double width = std::sqrt(body_.radius * body_.radius - gap * gap);
  if (std::abs(step_.y) < body_.radius) {
    return {bounds_.low.x - width, bounds_.high.x + width};
  }
  const auto x_at = [&](double tip_y) {
    return from_.x + step_.x * std::clamp((tip_y - from_.y) / step_.y, 0.0, 1.0);
  };
  const double a = x_at(y - body_.radius);
  const double b = x_at(y + body_.radius);
  return {std::min(a, b) - width, std::max(a, b) + width};
}

}  // namespace moldwright::verify::detail

#include "moldwright/mill/detail/contact.hpp"

#include <optional>

// The height that a point gives to a body is a concave function of the point. So over a convex set,
// its greatest value is that over the set's plane or line if that falls inside, and else it lies on
// the sides that face that place.
namespace moldwright::mill::detail {
namespace {

// A plane whose unit normal rises by less is upright, and only its edges can carry a body.
constexpr double least_rise = 1e-9;

// A line that is shorter than this from above is a point, mm.
constexpr double least_run = 1e-10;

// Allows for the rounding of a point that is computed to lie on a body's rim, as a share of the
// radius.
constexpr double rim_slack = 1e-12;

// The height depends on the square of the error in a normal, so this is exact in doubles.
constexpr double normal_precision = 1e-9;

/// The height of the underside at `from_axis`; infinity outside the body.
double profile(const Body& body, double from_axis) {
  const double out = from_axis - body.flat;
  if (out <= 0) {
    return 0;
  }
  if (out > body.corner + rim_slack * body.radius()) {
    return infinity;
  }
  return body.corner - std::sqrt(std::max(0.0, (body.corner - out) * (body.corner + out)));
}

double height_on(const Body& body, Vec3 point) {
  return point.z - profile(body, norm(Vec2{point.x, point.y}));
}

/// Where the body touches an endless line that passes `off` from its axis and climbs at an angle
/// with this `sine`: the distance uphill from the line's nearest point, as seen from above.
double uphill_to_contact(const Body& body, double off, double sine) {
  if (body.flat == 0 || body.corner == 0) {
    const double half_chord = std::sqrt((body.radius() - off) * (body.radius() + off));
    return body.flat == 0 ? sine * half_chord : half_chord;
  }
  // The unknown is the share y of the normal that lies across the line. The contact is then
  // y (corner + flat / level) off the axis, where `level` is the normal's length from above. That
  // is concave and rising in y, so Newton's method from below never overshoots.
  const double squared = sine * sine;
  double y = std::max((off - body.flat) / body.corner, off / (body.corner + body.flat / sine));
  double level = 1;
  for (int step = 0; step < 100; ++step) {
    level = std::sqrt(squared + (1 - squared) * y * y);
    const double missing = off - y * (body.corner + body.flat / level);
    const double change = missing / (body.corner + body.flat * squared / (level * level * level));
    if (change <= normal_precision * y) {
      break;
    }
    y += change;
  }
  return sine * std::sqrt(std::max(0.0, 1 - y * y)) * (body.corner + body.flat / level);
}

/// The share of `along` at which the segment from `from` holds the body highest.
Lift on_segment(const Body& body, Vec3 from, Vec3 along) {
  const Vec2 start{from.x, from.y};
  const Vec2 run{along.x, along.y};
  const double squared_run = dot(run, run);
  if (squared_run < least_run * least_run) {
    const double share = along.z > 0 ? 1 : 0;
    return {height_on(body, from + share * along), share};
  }
  const double area = cross(start, run);
  if (area * area > body.radius() * body.radius() * squared_run) {
    return {};
  }
  double share = -dot(start, run) / squared_run;
  if (std::abs(along.z) > least_run) {
    const double length = std::sqrt(squared_run);
    const double off = std::min(std::abs(area) / length, body.radius());
    const double sine = std::abs(along.z) / norm(along);
    share += std::copysign(uphill_to_contact(body, off, sine), along.z) / length;
  }
  share = std::clamp(share, 0.0, 1.0);
  return {height_on(body, from + share * along), share};
}

struct OnPlane {
  double s = 0;
  double t = 0;
  double height = 0;
  Vec3 normal;
};

/// The contact with the plane of the points origin + s u + t v, unless that is upright.
std::optional<OnPlane> on_plane(const Body& body, Vec3 origin, Vec3 u, Vec3 v) {
  const Vec3 area = cross(u, v);
  const double size = norm(area);
  if (!(std::abs(area.z) > least_rise * size)) {
    return std::nullopt;
  }
  const Vec3 normal = std::copysign(1 / size, area.z) * area;
  const Vec2 level{normal.x, normal.y};
  double out = body.corner;
  if (body.flat > 0 && dot(level, level) > 0) {
    out += body.flat / norm(level);
  }
  const Vec2 to_contact = -out * level - Vec2{origin.x, origin.y};
  const double s = cross(to_contact, {v.x, v.y}) / area.z;
  const double t = cross({u.x, u.y}, to_contact) / area.z;
  return OnPlane{s, t, origin.z + s * u.z + t * v.z - body.corner * (1 - normal.z), normal};
}

/// The normal at a contact on a segment. On a sharp rim it is square to the segment and the rim.
Vec3 normal_on_segment(const Body& body, Vec3 point, Vec3 along, bool at_end) {
  const double from_axis = norm(Vec2{point.x, point.y});
  if (from_axis == 0) {
    return {0, 0, 1};
  }
  const Vec3 inward = Vec3{-point.x, -point.y, 0} / from_axis;
  if (body.corner > 0) {
    const double sine = std::clamp((from_axis - body.flat) / body.corner, 0.0, 1.0);
    return sine * inward + Vec3{0, 0, std::sqrt(1 - sine * sine)};
  }
  if (at_end || std::abs(along.z) <= least_run) {
    return {0, 0, 1};
  }
  return normalized(std::abs(along.z) * inward + Vec3{0, 0, std::abs(dot(along, inward))});
}

template <bool described>
Rest rest(const Body& body, const Corners& corners) {
  const Vec3 u = corners[1] - corners[0];
  const Vec3 v = corners[2] - corners[0];
  std::array<bool, 3> facing{true, true, true};
  if (const auto plane = on_plane(body, corners[0], u, v)) {
    facing = {plane->t<0, plane->s + plane->t> 1, plane->s < 0};
    if (!facing[0] && !facing[1] && !facing[2]) {
      return {plane->height, corners[0] + plane->s * u + plane->t * v, plane->normal};
    }
  }
  Rest best;
  for (int k = 0; k < 3; ++k) {
    if (!facing[k]) {
      continue;
    }
    const Vec3 along = corners[k == 2 ? 0 : k + 1] - corners[k];
    const Lift lift = on_segment(body, corners[k], along);
    if (lift.height > best.height) {
      best.height = lift.height;
      if constexpr (described) {
        best.point = corners[k] + lift.share * along;
        best.normal =
            normal_on_segment(body, best.point, along, lift.share == 0 || lift.share == 1);
      }
    }
  }
  return best;
}

}  // namespace

double rest_height(const Body& body, const Corners& corners) {
  return rest<false>(body, corners).height;
}

Rest rest_on(const Body& body, const Corners& corners) {
  return rest<true>(body, corners);
}

// Seen from the body, the triangle sweeps a prism. Between its two ends, the prism is bounded by
// the track of each corner and by the parallelogram of each side.
Lift lift_over(const Body& body, const Corners& corners, Vec3 move) {
  Lift best{rest_height(body, {corners[0] - move, corners[1] - move, corners[2] - move}), 1};
  for (int k = 0; k < 3; ++k) {
    const Lift track = on_segment(body, corners[k], -move);
    if (track.height > best.height) {
      best = track;
    }
    const auto side = on_plane(body, corners[k], corners[k == 2 ? 0 : k + 1] - corners[k], -move);
    if (side && side->s >= 0 && side->s <= 1 && side->t >= 0 && side->t <= 1 &&
        side->height > best.height) {
      best = {side->height, side->t};
    }
  }
  return best;
}

}  // namespace moldwright::mill::detail

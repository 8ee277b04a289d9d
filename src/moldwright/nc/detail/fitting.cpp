#include "moldwright/nc/detail/fitting.hpp"

#include "moldwright/nc/detail/arc.hpp"

namespace moldwright::nc::detail {
namespace {

/// The most that an arc's two radii may differ, mm. It is LinuxCNC's strictest setting, and a
/// fifth of what GRBL accepts.
constexpr double largest_mismatch = 0.001;

/// Well short of a whole turn, so that no rounding makes an arc and a circle look alike.
constexpr double largest_sweep = 1.5 * std::numbers::pi;

/// A controller takes ends that it cannot tell apart for a full circle, so they must be this many
/// steps of the grid apart, and this many radians.
constexpr double least_chord_steps = 10;
constexpr double least_sweep = 1e-3;

/// Radii, as multiples of the deviation. A smaller arc is a corner. On a larger one, GRBL's single
/// precision would take more than a few hundredths of the deviation.
constexpr double least_radius = 20;
constexpr double largest_radius = 2e5;

/// The widest turn of one move, radians. The bound in `piece_fits` needs it well under pi.
constexpr double widest_piece = 1;

/// A curve is within this multiple of its third derivative of the parabola through its ends and
/// its middle: the largest of s(s - 1/2)(s - 1) / 6.
constexpr double parabola_error = 0.00802;

/// An arc in the axes of its plane.
struct Trial {
  Plane plane;
  Vec3 start;
  Vec3 end;
  Vec2 center;
  double sense = 0;  ///< 1 or -1, as `Block::turns`.
  double radius = 0;
  double growth = 0;  ///< Of the radius, from the start to the end.
  double sweep = 0;
};

/// Of the circles through both ends, takes the one nearest to the moves by least squares. Their
/// middles count too, since chords lie to one side of their ends' curve.
bool place_center(std::span<const Move> moves, Trial& arc) {
  const Vec2 half = 0.5 * flat(arc.end - arc.start);
  const Vec2 middle = flat(arc.start) + half;
  const Vec2 left = Vec2{-half.y, half.x} / norm(half);
  double side = 0;
  double moment = 0;
  double weight = 0;
  Vec2 last = flat(into_plane(moves[0].to, arc.plane)) - middle;
  for (const Move& move : moves.subspan(1)) {
    const Vec2 next = flat(into_plane(move.to, arc.plane)) - middle;
    for (const Vec2 p : {0.5 * (last + next), next}) {
      const double height = dot(p, left);
      side += height;
      moment += height * (dot(p, p) - dot(half, half));
      weight += height * height;
    }
    last = next;
  }
  if (weight == 0) {
    return false;
  }
  arc.center = middle + (moment / (2 * weight)) * left;
  arc.sense = side < 0 ? 1 : -1;
  return true;
}

/// Moves the center to the corner of its cell in the grid at which the two radii differ least.
void round_center(const Grid& grid, Trial& arc) {
  const Vec2 exact = arc.center;
  arc.growth = infinity;
  for (const double dx : {-0.5, 0.5}) {
    for (const double dy : {-0.5, 0.5}) {
      const Vec2 center{grid.rounded(exact.x + dx * grid.step()),
                        grid.rounded(exact.y + dy * grid.step())};
      const double radius = norm(flat(arc.start) - center);
      const double growth = norm(flat(arc.end) - center) - radius;
      if (std::abs(growth) < std::abs(arc.growth)) {
        arc.center = center;
        arc.radius = radius;
        arc.growth = growth;
      }
    }
  }
}

/// A point of the arc, paired with one of the path.
struct Pair {
  Vec2 direction;  ///< From the center, of length 1.
  double angle;    ///< From the start.
  Vec3 on_arc;
  Vec3 gap;
};

Vec3 point_of(const Trial& arc, Vec2 direction, double angle) {
  const double t = angle / arc.sweep;
  const Vec2 p = arc.center + (arc.radius + t * arc.growth) * direction;
  return {p.x, p.y, arc.start.z + t * (arc.end.z - arc.start.z)};
}

/// Along one move, the gap is nearly a parabola, which lies within the control points of its two
/// halves.
bool piece_fits(const Trial& arc, const Pair& a, const Pair& b, double allowed) {
  const double turn = b.angle - a.angle;
  if (turn > widest_piece) {
    return false;
  }
  const Vec2 between = a.direction + b.direction;
  const Vec3 bulge =
      point_of(arc, between / norm(between), a.angle + turn / 2) - 0.5 * (a.on_arc + b.on_arc);
  const double third_derivative =
      turn * turn * turn * (arc.radius + std::abs(arc.growth) * (1 + 3 / arc.sweep));
  const double room = allowed - parabola_error * third_derivative;
  return room > 0 && std::max({squared_norm(a.gap), squared_norm(b.gap),
                               squared_norm(lerp(a.gap, b.gap, 0.25) + bulge),
                               squared_norm(lerp(a.gap, b.gap, 0.75) + bulge)}) <= room * room;
}

bool arc_fits(std::span<const Move> moves, const Trial& arc, double allowed) {
  const auto pair = [&](Vec2 direction, double angle, Vec3 on_path) {
    const Vec3 on_arc = point_of(arc, direction, angle);
    return Pair{direction, angle, on_arc, on_arc - on_path};
  };
  const Vec2 to_end = (flat(arc.end) - arc.center) / (arc.radius + arc.growth);
  Pair last =
      pair((flat(arc.start) - arc.center) / arc.radius, 0, into_plane(moves[0].to, arc.plane));
  for (std::size_t i = 1; i < moves.size(); ++i) {
    const Vec3 p = into_plane(moves[i].to, arc.plane);
    const Vec2 out = flat(p) - arc.center;
    const double radius = norm(out);
    if (std::abs(radius - arc.radius) > allowed + std::abs(arc.growth)) {
      return false;
    }
    const double turn = std::max(0.0, arc.sense * turn_between(last.direction, out));
    const Pair next = i + 1 == moves.size() || last.angle + turn >= arc.sweep
                          ? pair(to_end, arc.sweep, p)
                          : pair(turn > 0 ? out / radius : last.direction, last.angle + turn, p);
    if (!piece_fits(arc, last, next, allowed)) {
      return false;
    }
    last = next;
  }
  return true;
}

bool fit_in_plane(std::span<const Move> moves, const Numbers& numbers, Trial& arc) {
  const double step = numbers.lengths.step();
  if (norm(flat(arc.end - arc.start)) < least_chord_steps * step || !place_center(moves, arc)) {
    return false;
  }
  const double radius = norm(flat(arc.start) - arc.center);
  if (!(radius >= least_radius * numbers.deviation &&
        radius <= std::min(largest_radius * numbers.deviation, numbers.largest / 2))) {
    return false;
  }
  round_center(numbers.lengths, arc);
  const double turn =
      arc.sense * turn_between(flat(arc.start) - arc.center, flat(arc.end) - arc.center);
  arc.sweep = turn > 0 ? turn : turn + 2 * std::numbers::pi;
  // LinuxCNC spreads a mismatch of the radii over the arc, and GRBL leaves it to the end.
  const double mismatch = std::abs(arc.growth);
  return mismatch <= largest_mismatch && arc.sweep >= least_sweep && arc.sweep <= largest_sweep &&
         arc_fits(moves, arc, numbers.deviation - mismatch);
}

}  // namespace

bool line_fits(std::span<const Move> moves, const Numbers& numbers) {
  const Vec3 start = numbers.lengths.rounded(moves.front().to);
  const Vec3 along = numbers.lengths.rounded(moves.back().to) - start;
  const Vec3 gauge = along == Vec3{} ? along : along / squared_norm(along);
  // Between two pairs the gap changes evenly, so it is largest at one of them.
  double t = 0;
  for (const Move& move : moves.subspan(1, moves.size() - 2)) {
    t = std::clamp(dot(move.to - start, gauge), t, 1.0);
    if (squared_norm(start + t * along - move.to) > numbers.deviation * numbers.deviation) {
      return false;
    }
  }
  return true;
}

std::optional<Block> fit_arc(std::span<const Move> moves, const Numbers& numbers) {
  const Vec3 start = numbers.lengths.rounded(moves.front().to);
  const Vec3 end = numbers.lengths.rounded(moves.back().to);
  for (const Plane plane : {Plane::zx, Plane::yz, Plane::xy}) {
    Trial arc{plane, into_plane(start, plane), into_plane(end, plane), {}};
    if ((plane == Plane::xy || arc.start.z == arc.end.z) && fit_in_plane(moves, numbers, arc)) {
      return Block{
          .to = end, .center = arc.center, .turns = arc.sense > 0 ? 1 : -1, .plane = plane};
    }
  }
  return std::nullopt;
}

}  // namespace moldwright::nc::detail

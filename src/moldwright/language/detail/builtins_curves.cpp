#include <fmt/core.h>

#include "moldwright/core/place.hpp"
#include "moldwright/language/detail/arguments.hpp"
#include "moldwright/spline/curves.hpp"

namespace moldwright::language::detail {
namespace {

// Steps for each point of a spline, whose equations must be solved.
constexpr std::size_t steps_to_solve = 50;

// Joining compares the ends of all pairs, so many in a step.
constexpr std::size_t pairs_per_step = 20;

// An arc that would bulge less than this from its chord cannot be told from a line, mm.
constexpr double least_bulge = 2 * spline::same_point;

Value conic(Given a, double first, double second) {
  const Frame frame = a.frame(a.point("center"), "normal");
  return a.made(spline::Path{spline::ellipse(frame.origin, first * frame.axes[0],
                                             second * frame.axes[1], a.number("angle"))});
}

Value spline_through(Given a) {
  const std::vector<Vec3> points = a.points("points");
  a.budget.steps(steps_to_solve * points.size());
  return a.made(spline::Path{
      spline::through(points, {a["start"].point(), a["end"].point(), a.boolean("closed")})});
}

/// Where the straight stretches end on either side of a corner, and the middle of its arc.
struct Corner {
  Vec3 before;
  Vec3 middle;
  Vec3 after;
};

Corner rounded(Given a, Vec3 last, Vec3 point, Vec3 next, double radius) {
  const Vec3 back = normalized(last - point);
  const Vec3 on = normalized(next - point);
  const double half = angle_between(back, on) / 2;
  if (radius * (1 - std::sin(half)) < least_bulge) {
    return {point, point, point};
  }
  if (half < radians(0.001)) {
    a.refuse("radius", fmt::format("the line turns straight back at {}; give that corner no radius",
                                   place(point)));
  }
  const double reach = radius / std::tan(half);
  return {point + reach * back, point + (radius / std::sin(half) - radius) * normalized(back + on),
          point + reach * on};
}

std::vector<Corner> corners_of(Given a, const std::vector<Vec3>& p, bool closed) {
  const std::vector<double> radii = a.numbers("radius");
  const std::size_t first = closed ? 0 : 1;
  const std::size_t count = p.size() - 2 * first;
  const bool each = a["radius"].list() != nullptr;
  if ((each && radii.size() != count) ||
      std::ranges::any_of(radii, [](double radius) { return radius < 0; })) {
    a.refuse("radius",
             fmt::format("give one radius from 0, or one for each of the {} corners", count));
  }
  std::vector<Corner> corners;
  corners.reserve(p.size());
  for (std::size_t i = 0; i < p.size(); ++i) {
    const bool inner = i >= first && i < first + count;
    corners.push_back(rounded(a, p[(i + p.size() - 1) % p.size()], p[i], p[(i + 1) % p.size()],
                              inner ? radii[each ? i - first : 0] : 0));
  }
  return corners;
}

Value polyline(Given a) {
  std::vector<Vec3> p = a.points("points");
  const bool returns = p.size() > 2 && distance(p.front(), p.back()) < spline::same_point;
  const bool closed = returns || a.boolean("closed");
  p.resize(p.size() - (returns ? 1 : 0));
  if (p.size() < (closed ? 3 : 2)) {
    a.refuse("points", "it needs two points, and three to close; add some");
  }
  const std::size_t sides = p.size() - (closed ? 0 : 1);
  for (std::size_t i = 0; i < sides; ++i) {
    spline::line(p[i], p[(i + 1) % p.size()]);  // Refuses a repeated point.
  }
  const std::vector<Corner> corners = corners_of(a, p, closed);
  spline::Path path;
  for (std::size_t i = 0; i < sides; ++i) {
    const std::size_t j = (i + 1) % p.size();
    const Corner& next = corners[j];
    const double side = distance(p[i], p[j]);
    const double used = distance(p[i], corners[i].after) + distance(p[j], next.before);
    if (used > side + spline::same_point) {
      throw GeometryError(fmt::format(
          "the radius does not fit between {} and {}; make it at most {:.4g} times as large there",
          place(p[i]), place(p[j]), std::floor(1e4 * side / used) / 1e4));
    }
    if (distance(corners[i].after, next.before) >= spline::same_point) {
      path.push_back(spline::line(corners[i].after, next.before));
    }
    if (next.before != next.after) {
      path.push_back(spline::arc(next.before, next.middle, next.after));
    }
  }
  return a.made(std::move(path));
}

Value join(Given a) {
  const std::vector<spline::Path> paths = a.paths("curves");
  a.budget.steps(paths.size() * paths.size() / pairs_per_step);
  return a.made(spline::joined(paths));
}

Value stretch(Given a) {
  const spline::Ruler& ruler = a.ruler("curve");
  const double from = a.share("from", "curve");
  const double to = a.share("to", "curve");
  const auto piece = [&](double low, double high) {
    return (high - low) * ruler.length() > spline::same_point ? ruler.between(low, high)
                                                              : spline::Path{};
  };
  if (from <= to || !is_closed(ruler.path())) {
    const spline::Path path = piece(std::min(from, to), std::max(from, to));
    return a.made(from <= to ? path : spline::reversed(path));
  }
  spline::Path path = piece(from, 1);
  std::ranges::move(piece(0, to), std::back_inserter(path));
  return a.made(std::move(path));
}

Value helper(Given a) {
  if (a.has("direction") == a.has("to")) {
    throw InputError("give either 'direction' or 'to'");
  }
  const Vec3 along = a.has("to") ? a.point("to") - a.point("origin") : a.direction("direction");
  if (norm(along) < spline::same_point) {
    a.refuse("to", "the two points are the same; move one");
  }
  return Helper{a.point("origin"), normalized(along)};
}

}  // namespace

Chapter frame_builtins() {
  return {"Helper lines and frames",
          {
              {"helper",
               {{"origin", takes::point},
                {"direction", takes::direction, Slot::optional},
                {"to", takes::point, Slot::optional}},
               "An endless line along a direction, or toward a second point. It serves as an axis, "
               "and for "
               "`meet` and `nearest`. It has the members `.origin` and `.direction`.",
               "helper([1, 0, 0], to: [1, 5, 0]).direction",
               "[0, 1, 0]",
               helper},
              {"frame",
               {{"origin", takes::point},
                {"z", takes::direction, "[0, 0, 1]"},
                {"x", takes::direction, Slot::optional}},
               "Right-handed axes for `place` and `local`. Its x is the direction square to `z` "
               "that is "
               "nearest to `x`: by default +x, or +y if `z` is along x. Where a plane is wanted, a "
               "frame is "
               "its endless x-y plane. It has the members `.origin`, `.x`, `.y` and `.z`.",
               "frame([0, 0, 5], z: [0, -1, 0]).y",
               "[0, 0, 1]",
               [](Given a) -> Value { return a.frame(a.point("origin"), "z"); }},
          }};
}

Chapter curve_builtins() {
  const Slot center{"center", takes::point};
  const Slot normal{"normal", takes::direction, "[0, 0, 1]"};
  const Slot x{"x", takes::direction, Slot::optional};
  const Slot angle{"angle", takes::number, "360"};
  const Slot closed{"closed", takes::boolean, "false"};
  return {
      "Curves",
      {
          {"line",
           {{"a", takes::point}, {"b", takes::point}},
           "A straight line.",
           "length(line([0, 0, 0], [3, 4, 0]))",
           "5",
           [](Given a) { return a.made(spline::Path{spline::line(a.point("a"), a.point("b"))}); }},
          {"arc",
           {{"a", takes::point}, {"through", takes::point}, {"b", takes::point}},
           "A circular arc through three points.",
           "length(arc([5, 0, 0], [0, 5, 0], [-5, 0, 0]))",
           "5 * pi",
           [](Given a) {
             return a.made(
                 spline::Path{spline::arc(a.point("a"), a.point("through"), a.point("b"))});
           }},
          {"circle",
           {center, {"radius", takes::length}, normal, x, angle},
           "A circle, or `angle` degrees of one. It starts toward `x`, which is chosen as for "
           "`frame`, "
           "and runs counterclockwise about `normal`.",
           "point(circle([0, 0, 0], 5), 0.25)",
           "[0, 5, 0]",
           [](Given a) { return conic(a, a.number("radius"), a.number("radius")); }},
          {"ellipse",
           {center, {"a", takes::length}, {"b", takes::length}, normal, x, angle},
           "Likewise, with the radius `a` along `x` and `b` across it. The angle is that of the "
           "circle "
           "from which it is stretched.",
           "area(face(ellipse([0, 0, 0], 5, 2)))",
           "10 * pi",
           [](Given a) { return conic(a, a.number("a"), a.number("b")); }},
          {"spline",
           {{"points", takes::points},
            {"start", takes::direction, Slot::optional},
            {"end", takes::direction, Slot::optional},
            closed},
           "A cubic through the points, with no jump in curvature. `start` and `end` are its "
           "tangents, "
           "both pointing the way that it runs.",
           "tangent(spline([[0, 0, 0], [9, 0, 4], [20, 0, 5]], end: [1, 0, 0]), 1)",
           "[1, 0, 0]",
           spline_through},
          {"polyline",
           {{"points", takes::points}, closed, {"radius", takes::number | takes::numbers, "0"}},
           "Straight lines through the points. `radius` rounds the corners: all alike, or each by "
           "its "
           "own item of a list. It also closes if the last point is the first.",
           "length(polyline([[0, 0, 0], [10, 0, 0], [10, 10, 0]], radius: 2))",
           "16 + pi",
           polyline},
          {"join",
           {{"curves", takes::curves, Slot::rest}},
           "One curve from curves that meet end to end, in any order and direction. It runs as the "
           "first "
           "does.",
           "point(join(line([0, 0, 0], [4, 0, 0]), line([4, 3, 0], [4, 0, 0])), 1)",
           "[4, 3, 0]",
           join},
          {"stretch",
           {{"curve", takes::curve},
            {"from", takes::share | takes::point},
            {"to", takes::share | takes::point}},
           "The part of a curve between two places, each a share of its length or a point near it. "
           "If "
           "`to` comes first, it runs backward; but on a closed curve it runs on past the start.",
           "length(stretch(line([0, 0, 0], [10, 0, 0]), 0.2, [7, 1, 0]))",
           "5",
           stretch},
      }};
}

}  // namespace moldwright::language::detail

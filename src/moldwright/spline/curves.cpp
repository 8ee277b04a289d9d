#include "moldwright/spline/curves.hpp"

#include <deque>
#include <tuple>

#include "moldwright/core/error.hpp"
#include "moldwright/core/place.hpp"
#include "moldwright/spline/detail/equations.hpp"

namespace moldwright::spline {
namespace {

// An intersection curve may be this far from its surfaces, so its ends may miss others by as much.
constexpr double widest_join = 1e-4;

void require_apart(Vec3 a, Vec3 b) {
  if (!(distance(a, b) >= same_point)) {
    throw InputError(
        fmt::format("two points in a row are both at {}; move or remove one", place(a)));
  }
}

/// The equation that a derivative at `t`, times `scale`, has the given value.
detail::Equation derivative(const Basis& basis, double t, int order, double scale,
                            Vec3 value = {}) {
  const Blend blend = basis.at(t, order);
  detail::Equation equation{{}, {scale * value}};
  for (int i = 0; i <= basis.degree; ++i) {
    equation.terms.emplace_back(blend.first + i, scale * blend.weights[order][i]);
  }
  return equation;
}

/// At an end of a spline, whose last stretch is `chord` and lasts for `span` of the parameter.
detail::Equation end_condition(const Basis& basis, double t, std::optional<Vec3> tangent,
                               Vec3 chord, double span, int free_order) {
  if (!tangent) {
    return derivative(basis, t, free_order, std::pow(span, free_order));
  }
  const Vec3 direction = normalized(*tangent);
  if (!is_finite(direction) || direction == Vec3{}) {
    throw InputError("a tangent has no direction; give a vector such as [1, 0, 0]");
  }
  // At this speed, a stretch between tangents that mirror each other is all but a circular arc.
  const double speed = 2 / (1 + std::max(dot(direction, normalized(chord)), 0.0));
  return derivative(basis, t, 1, span, speed * direction);
}

}  // namespace

Curve line(Vec3 from, Vec3 to) {
  require_apart(from, to);
  return {Basis::bezier(1), {from, to}, {}};
}

Curve arc(Vec3 from, Vec3 through, Vec3 to) {
  require_apart(from, through);
  require_apart(through, to);
  const Vec3 a = through - from;
  const Vec3 b = to - from;
  const Vec3 normal = cross(a, b);
  if (distance(from, to) < same_point || norm(normal) < same_point * norm(b)) {
    throw InputError(
        fmt::format("the three points of the arc from {} lie on one line; move the middle one "
                    "aside, or use a line",
                    place(from)));
  }
  const Vec3 x = -cross(dot(a, a) * b - dot(b, b) * a, normal) / (2 * dot(normal, normal));
  const Vec3 y = cross(normalized(normal), x);
  const double angle = degrees(std::atan2(dot(b + x, y), dot(b + x, x)));
  Curve curve = ellipse(from - x, x, y, angle > 0 ? angle : angle + 360);
  curve.points.front() = from;
  curve.points.back() = to;
  return curve;
}

Curve ellipse(Vec3 center, Vec3 x, Vec3 y, double angle) {
  if (!(norm(cross(x, y)) > same_point * (norm(x) + norm(y)))) {
    throw InputError("a radius is 0; give one above 0");
  }
  if (!(angle > 0 && angle <= 360)) {
    throw InputError(fmt::format("an arc turns by over 0 and at most 360 degrees, not {}", angle));
  }
  const int pieces = static_cast<int>(std::ceil(angle / 90 - 1e-9));
  const double half = radians(angle) / (2 * std::max(pieces, 1));
  Curve curve{{2, {0}}, {}, {}};
  for (int i = 0; i <= 2 * std::max(pieces, 1); ++i) {
    const double weight = i % 2 == 0 ? 1 : std::cos(half);
    curve.points.push_back(center + (std::cos(i * half) * x + std::sin(i * half) * y) / weight);
    curve.weights.push_back(weight);
    if (i % 2 == 0) {
      curve.basis.knots.insert(curve.basis.knots.end(), 2, i * half);
    }
  }
  curve.basis.knots.push_back(curve.basis.knots.back());
  if (angle == 360) {
    curve.points.back() = curve.points.front();
  }
  return curve;
}

Curve through(std::span<const Vec3> points, const Ends& ends) {
  std::vector<Vec3> p(points.begin(), points.end());
  if (ends.closed && !p.empty() && distance(p.front(), p.back()) >= same_point) {
    p.push_back(p.front());
  }
  if (p.size() < (ends.closed ? 4 : 2)) {
    throw InputError(ends.closed ? "a closed spline needs three different points; add some"
                                 : "a spline needs two points; add some");
  }
  if (ends.closed && (ends.start || ends.end)) {
    throw InputError("a closed spline has no ends; leave out its tangents");
  }
  std::vector<double> t{0};
  for (std::size_t i = 1; i < p.size(); ++i) {
    require_apart(p[i - 1], p[i]);
    t.push_back(t.back() + distance(p[i - 1], p[i]));
  }
  Basis basis{3, std::vector<double>(3, 0)};
  basis.knots.insert(basis.knots.end(), t.begin(), t.end());
  basis.knots.insert(basis.knots.end(), 3, t.back());

  std::vector<detail::Equation> equations;
  equations.reserve(p.size() + 2);
  for (std::size_t i = 0; i < p.size(); ++i) {
    equations.push_back(derivative(basis, t[i], 0, 1, p[i] - p[0]));
  }
  const std::size_t last = p.size() - 1;
  if (ends.closed) {
    for (const int order : {1, 2}) {
      const double scale = std::pow(std::min(t[1], t[last] - t[last - 1]), order);
      equations.push_back(derivative(basis, 0, order, scale));
      std::ranges::copy(derivative(basis, t[last], order, -scale).terms,
                        std::back_inserter(equations.back().terms));
    }
  } else {
    const int free_order = last > 1 || ends.start || ends.end ? 3 : 2;
    equations.push_back(end_condition(basis, 0, ends.start, p[1] - p[0], t[1], free_order));
    equations.push_back(end_condition(basis, t[last], ends.end, p[last] - p[last - 1],
                                      t[last] - t[last - 1], free_order));
  }
  Curve curve{basis, detail::solve(equations, basis.size())[0], {}};
  for (Vec3& point : curve.points) {
    point += p[0];
  }
  curve.points.front() = p.front();
  curve.points.back() = ends.closed ? p.front() : p.back();
  return curve;
}

Path joined(std::span<const Path> paths) {
  if (paths.empty()) {
    throw InputError("there is nothing to join; give some curves");
  }
  std::deque<Curve> chain(paths[0].begin(), paths[0].end());
  std::deque<Path> loose(paths.begin() + 1, paths.end());
  while (!loose.empty()) {
    const std::array ends{chain.back().points.back(), chain.front().points.front()};
    // The back is tried first, so that a path that closes still starts where the first one does.
    std::tuple nearest{infinity, false, std::size_t{0}, false};
    for (int end = 0; end < 2 && std::get<0>(nearest) > widest_join; ++end) {
      for (std::size_t k = 0; k < loose.size() && std::get<0>(nearest) > widest_join; ++k) {
        nearest = std::min({nearest,
                            {distance(ends[end], start_of(loose[k])), end == 1, k, false},
                            {distance(ends[end], end_of(loose[k])), end == 1, k, true}});
      }
    }
    const auto [gap, in_front, best, by_its_end] = nearest;
    if (gap > widest_join) {
      throw InputError(fmt::format(
          "the curves do not meet: from the end at {}, the nearest other is {:.3g} mm away; give "
          "them the same point",
          place(ends[in_front ? 1 : 0]), gap));
    }
    Path next = by_its_end != in_front ? reversed(loose[best]) : loose[best];
    loose.erase(loose.begin() + static_cast<std::ptrdiff_t>(best));
    (in_front ? next.back().points.back() : next.front().points.front()) = ends[in_front ? 1 : 0];
    chain.insert(in_front ? chain.begin() : chain.end(), next.begin(), next.end());
  }
  if (distance(chain.back().points.back(), chain.front().points.front()) <= widest_join) {
    chain.back().points.back() = chain.front().points.front();
  }
  return {chain.begin(), chain.end()};
}

}  // namespace moldwright::spline

#pragma once

#include <random>

#include "moldwright/spline/surface.hpp"
#include "moldwright/surfacing/fillet.hpp"

/// Seeded pairs of free-form surfaces, and a check of their fillet that shares no code with it.
namespace moldwright::test {

/// The nearest point, from the best of a grid by Gauss and Newton's method.
inline spline::SurfacePoint foot_on(const spline::Surface& surface, Vec3 target) {
  Vec2 uv;
  double least = infinity;
  for (int k = 0; k < 81; ++k) {
    const int row = k / 9;
    const Vec2 trial{k % 9 / 8.0, row / 8.0};
    const double here = distance(surface.at(trial).point, target);
    uv = here < least ? trial : uv;
    least = std::min(least, here);
  }
  for (int step = 0; step < 200; ++step) {
    const spline::SurfacePoint p = surface.at(uv);
    const Vec3 n = cross(p.du, p.dv);
    const Vec3 off = target - p.point;
    const Vec2 change = Vec2{dot(cross(off, p.dv), n), dot(cross(p.du, off), n)} / dot(n, n);
    if (!(norm(change) > 1e-11)) {
      break;
    }
    uv += 0.8 * change;
  }
  return surface.at(uv);
}

/// A roof 100 mm wide, and a wider wall that leans through it. Both are bicubic, with every control
/// point shaken. Their hollows are wide enough for the radii, and the contacts stay on them.
struct Pair {
  explicit Pair(unsigned seed) {
    std::mt19937 engine(seed);
    const auto between = [&](double low, double high) {
      return std::lerp(low, high, engine() / 4294967296.0);
    };
    const double shake = between(1, 5);
    const auto patch = [&](Vec3 corner, Vec3 along_u, Vec3 along_v, int count) {
      spline::Surface s{spline::Basis::bezier(3), {}, {}};
      for (int k = 1; k < count - 3; ++k) {
        s.u.knots.insert(s.u.knots.end() - 4, 1.0 * k / (count - 3));
      }
      s.v = s.u;
      const auto share = [&](int i) {
        return (s.u.knots[i + 1] + s.u.knots[i + 2] + s.u.knots[i + 3]) / 3;
      };
      s.points.assign(count, std::vector<Vec3>(count));
      for (int k = 0; k < count * count; ++k) {
        s.points[k / count][k % count] =
            corner + share(k / count) * along_u + share(k % count) * along_v +
            between(-shake, shake) * normalized(cross(along_u, along_v));
      }
      return s;
    };
    const Vec3 up = turned({0, 0, 1}, {1, 0, 0}, radians(between(-35, 35)));
    const Vec3 across = turned({1, 0, 0}, {0, 0, 1}, radians(between(-15, 15)));
    roof = patch({-50, -60, 0}, {100, 0, 0}, {0, 120, 0}, 4 + static_cast<int>(seed % 3));
    wall =
        patch(-75 * across - 50 * up, 150 * across, 100 * up, 4 + static_cast<int>(seed / 3 % 4));
    options.near =
        (between(0, 1) < 0.5 ? 18 : -18) * up + Vec3{0, between(0, 1) < 0.5 ? 18.0 : -18.0, 0};
    options.radius.resize(seed % 2 == 0 ? 1 : 2 + seed / 2 % 2);
    for (double& radius : options.radius) {
      radius = between(0.5, 8);
    }
    options.gauge = seed % 5 == 4 ? surfacing::Gauge::disc : surfacing::Gauge::ball;
  }

  spline::Surface roof;
  spline::Surface wall;
  surfacing::FilletOptions options;
};

struct Faults {
  double step = 0;    ///< mm.
  double angle = 0;   ///< Degrees.
  double radius = 0;  ///< How far a ball of one radius on it is from touching both surfaces, mm.
  double length = 0;
  std::size_t points = 0;  ///< Along the edge.
  bool faces_near = true;

  bool is_wrong() const { return !(step <= 1e-4 && angle <= 0.01 && radius <= 1e-4 && faces_near); }
};

inline Faults faults_of(const Pair& pair, const surfacing::Fillet& fillet) {
  constexpr int steps = 83;
  const std::vector<double>& radii = pair.options.radius;
  const bool is_ball = pair.options.gauge == surfacing::Gauge::ball;
  Faults faults;
  for (const spline::Surface& s : fillet.surfaces) {
    faults.points += s.v.size();
    for (int i = 0; i <= steps; ++i) {
      const double v = 1.0 * i / steps;
      const std::array sides{s.at({0, v}), s.at({1, v})};
      for (int k = 0; k < 2; ++k) {
        const spline::SurfacePoint foot = foot_on(k == 0 ? pair.roof : pair.wall, sides[k].point);
        faults.step = std::max(faults.step, distance(foot.point, sides[k].point));
        faults.angle = std::max(faults.angle,
                                degrees(std::asin(norm(cross(foot.normal(), sides[k].normal())))));
      }
      const spline::SurfacePoint middle = s.at({0.5, v});
      faults.length += i > 0 ? distance(middle.point, s.at({0.5, v - 1.0 / steps}).point) : 0;
      faults.faces_near = faults.faces_near &&
                          dot(middle.normal(), {0, pair.options.near.y, pair.options.near.z}) > 0;
      if (is_ball && radii.size() == 1) {
        const Vec3 center = middle.point + radii[0] * middle.normal();
        // A tilt of the normal moves this center sideways, toward one surface and from the other.
        const double sum = distance(foot_on(pair.roof, center).point, center) +
                           distance(foot_on(pair.wall, center).point, center);
        faults.radius = std::max(faults.radius, std::abs(sum / 2 - radii[0]));
      }
    }
  }
  return faults;
}

}  // namespace moldwright::test

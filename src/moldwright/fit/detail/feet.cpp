#include "moldwright/fit/detail/feet.hpp"

#include "moldwright/fit/detail/blocks.hpp"

namespace moldwright::fit::detail {
namespace {

constexpr int most_steps = 40;

/// A last step is taken on the tangent plane if that errs by about this share of the distance.
constexpr double accuracy = 1e-4;

/// Or by this share of a cell: rounding.
constexpr double rounding = 1e-12;

/// A point nearer than this share of a cell has one foot: the sheet bends no tighter.
constexpr double single_foot = 0.1;

/// The search for other feet tries this many starts each way from the first.
constexpr int search_steps = 2;

struct Foot {
  Vec2 uv;
  double distance = 0;
  double cell = 0;  ///< The size there, mm.
};

/// The step to the foot on the tangent plane. It does not push through a border.
Vec2 step_toward(const Sheet& sheet, Vec2 uv, const spline::SurfacePoint& at, Vec3 gap) {
  const Vec2 pull{dot(at.du, gap), dot(at.dv, gap)};
  const double e = squared_norm(at.du);
  const double g = squared_norm(at.dv);
  const double f = dot(at.du, at.dv);
  const double area = e * g - f * f;
  const Vec2 apart{e > 0 ? pull.x / e : 0, g > 0 ? pull.y / g : 0};
  // Where a side has shrunk to a point, the two ways are taken one by one.
  const Vec2 step = area > rounding * (e + g) * (e + g)
                        ? Vec2{g * pull.x - f * pull.y, e * pull.y - f * pull.x} / area
                        : apart;
  const auto held = [](double t, double length, double by) {
    return (t <= 0 && by < 0) || (t >= length && by > 0);
  };
  if (held(uv.x, sheet.u.length(), step.x) || held(uv.y, sheet.v.length(), step.y)) {
    const Vec2 free = sheet.clamped(uv + apart) - uv;
    return free.x * pull.x > free.y * pull.y ? Vec2{free.x, 0} : Vec2{0, free.y};
  }
  return step;
}

Foot descend(const Sheet& sheet, Vec3 point, Vec2 uv) {
  spline::SurfacePoint at = sheet.at(uv);
  const double cell =
      std::min(sheet.u.width(sheet.u.find(uv.x)), sheet.v.width(sheet.v.find(uv.y)));
  Vec3 gap = point - at.point;
  double stride = 1;
  for (int round = 0; round < most_steps; ++round) {
    const Vec2 next = sheet.clamped(uv + stride * step_toward(sheet, uv, at, gap));
    const Vec3 move = (next.x - uv.x) * at.du + (next.y - uv.y) * at.dv;
    const double left = norm(gap - move);
    if (squared_norm(move) <= cell * (accuracy * left + rounding * cell)) {
      return {next, std::copysign(left, dot(gap, cross(at.du, at.dv))), cell};
    }
    const spline::SurfacePoint there = sheet.at(next);
    if (squared_norm(point - there.point) < squared_norm(gap)) {
      uv = next;
      at = there;
      gap = point - at.point;
    } else {
      stride *= 0.4;
    }
  }
  return {uv, std::copysign(norm(gap), dot(gap, cross(at.du, at.dv))), cell};
}

/// A nearer foot lies within twice the distance of the one that is known.
Foot nearest_around(const Sheet& sheet, Vec3 point, Foot known) {
  const double pitch = std::min(std::abs(known.distance), norm(sheet.size())) * 1.5 / search_steps;
  Foot best = known;
  for (int i = -search_steps; i <= search_steps; ++i) {
    for (int j = -search_steps; j <= search_steps; ++j) {
      const Vec2 start = sheet.clamped(known.uv + pitch * Vec2{1.0 * i, 1.0 * j});
      if (distance(point, sheet.at(start).point) < 1.3 * std::abs(best.distance) &&
          (i != 0 || j != 0)) {
        const Foot other = descend(sheet, point, start);
        best = std::abs(other.distance) < std::abs(best.distance) ? other : best;
      }
    }
  }
  return best;
}

}  // namespace

std::vector<double> find_feet(const Sheet& sheet, std::span<const Vec3> points, std::span<Vec2> uv,
                              bool search) {
  std::vector<double> distances(points.size());
  for_each_point(points.size(), [&](std::size_t i) {
    Foot foot = descend(sheet, points[i], uv[i]);
    if (search && std::abs(foot.distance) > single_foot * foot.cell) {
      foot = nearest_around(sheet, points[i], foot);
    }
    uv[i] = foot.uv;
    distances[i] = foot.distance;
  });
  return distances;
}

double Fitted::rms() const {
  double sum = 0;
  for (const double distance : distances) {
    sum += distance * distance;
  }
  return std::sqrt(sum / static_cast<double>(distances.size()));
}

double Fitted::largest() const {
  double most = 0;
  for (const double distance : distances) {
    most = std::max(most, std::abs(distance));
  }
  return most;
}

}  // namespace moldwright::fit::detail

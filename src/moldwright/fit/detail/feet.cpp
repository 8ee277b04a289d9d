#include "moldwright/fit/detail/feet.hpp"

#include "moldwright/fit/detail/blocks.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::fit::detail {
namespace {

constexpr int most_steps = 40;

/// A last step is taken on the tangent plane if that errs by less than this share of the distance.
constexpr double accuracy = 2e-3;
constexpr double far_accuracy = 1e-5;

/// Or by this share of a cell: rounding.
constexpr double rounding = 1e-12;

/// A point nearer than this share of a cell has one foot: the sheet bends no tighter.
constexpr double single_foot = 0.05;

constexpr int facets_of_a_side = 80;
constexpr int most_facets_of_a_span = 40;

struct Foot {
  Vec2 uv;
  double distance = 0;
  double cell = 0;  ///< The scale there, mm.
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

/// For each cell, its size or the radius that it bends to, whichever is less, mm.
std::vector<double> scales_of(const Sheet& sheet) {
  std::vector<double> scales(sheet.cells());
  for (int cell = 0; cell < sheet.cells(); ++cell) {
    const int row = cell / sheet.v.count();
    const int column = cell % sheet.v.count();
    const Vec2 half{sheet.u.width(row) / 2, sheet.v.width(column) / 2};
    const Vec2 middle = Vec2{sheet.u.breaks()[row], sheet.v.breaks()[column]} + half;
    const spline::SurfacePoint center = sheet.at(middle);
    double bend = 0.5 / std::min(half.x, half.y);
    for (const Vec2 way : {Vec2{1, 1}, Vec2{1, -1}, Vec2{-1, 1}, Vec2{-1, -1}}) {
      const spline::SurfacePoint corner =
          sheet.at(sheet.clamped(middle + Vec2{way.x * half.x, way.y * half.y}));
      bend = std::max(
          {bend, distance(corner.du, center.du) / half.x, distance(corner.dv, center.dv) / half.y});
    }
    scales[cell] = 1 / bend;
  }
  return scales;
}

Foot descend(const Sheet& sheet, std::span<const double> scales, Vec3 point, Vec2 uv) {
  spline::SurfacePoint at = sheet.at(uv);
  const double cell = scales[sheet.cell(uv)];
  Vec3 gap = point - at.point;
  double stride = 1;
  for (int round = 0; round < most_steps; ++round) {
    const Vec2 next = sheet.clamped(uv + stride * step_toward(sheet, uv, at, gap));
    const Vec3 move = (next.x - uv.x) * at.du + (next.y - uv.y) * at.dv;
    const double left = norm(gap - move);
    // Far from the sheet, as near its centers of curvature, a short step says less of what is left.
    const double allowed = left < single_foot * cell ? accuracy : far_accuracy;
    if (squared_norm(move) <= cell * (allowed * left + rounding * cell)) {
      return {next, std::copysign(left, dot(gap, cross(at.du, at.dv))), cell};
    }
    const spline::SurfacePoint there = sheet.at(next);
    if (squared_norm(point - there.point) < squared_norm(gap)) {
      uv = next;
      at = there;
      gap = point - at.point;
      stride *= round > 2 ? 1.3 : 1;  // Far inside a bend, the plain steps fall short.
    } else {
      stride *= 0.4;
    }
  }
  return {uv, std::copysign(norm(gap), dot(gap, cross(at.du, at.dv))), cell};
}

double largest_of(const std::vector<double>& distances) {
  double most = 0;
  for (const double distance : distances) {
    most = std::max(most, std::abs(distance));
  }
  return most;
}

/// Facets of the sheet, and the parameters of their vertices.
struct Facets {
  mesh::Mesh mesh;
  std::vector<Vec2> uv;
};

Facets facets_of(const Sheet& sheet) {
  const auto places = [](const Spans& spans) {
    return spans.steps(std::clamp(facets_of_a_side / spans.count(), 2, most_facets_of_a_span));
  };
  const std::vector<double> along_v = places(sheet.v);
  const auto row = static_cast<mesh::Index>(along_v.size());
  Facets facets;
  for (const double u : places(sheet.u)) {
    for (const double v : along_v) {
      const auto at = static_cast<mesh::Index>(facets.uv.size());
      facets.uv.push_back({u, v});
      facets.mesh.vertices.push_back(sheet.at({u, v}).point);
      if (u > 0 && v > 0) {
        facets.mesh.triangles.push_back({at - row - 1, at - 1, at});
        facets.mesh.triangles.push_back({at - row - 1, at, at - row});
      }
    }
  }
  return facets;
}

/// Descends again from the nearest facet, for the points that `far` marks.
void search_again(const Sheet& sheet, std::span<const double> scales, std::span<const Vec3> points,
                  const std::vector<char>& far, std::span<Vec2> uv,
                  std::vector<double>& distances) {
  const Facets facets = facets_of(sheet);
  const mesh::Queries queries(facets.mesh);
  for_each_point(points.size(), [&](std::size_t i) {
    if (far[i] == 0) {
      return;
    }
    const mesh::Hit hit = queries.nearest(points[i]);
    Vec2 start;
    for (int k = 0; k < 3; ++k) {
      start += hit.weights[k] * facets.uv[facets.mesh.triangles[hit.triangle][k]];
    }
    const Foot other = descend(sheet, scales, points[i], sheet.clamped(start));
    if (std::abs(other.distance) < std::abs(distances[i])) {
      uv[i] = other.uv;
      distances[i] = other.distance;
    }
  });
}

}  // namespace

std::vector<double> find_feet(const Sheet& sheet, std::span<const Vec3> points, std::span<Vec2> uv,
                              bool search) {
  std::vector<double> distances(points.size());
  const std::vector<double> scales = scales_of(sheet);
  std::vector<char> far(points.size());
  for_each_point(points.size(), [&](std::size_t i) {
    const Foot foot = descend(sheet, scales, points[i], uv[i]);
    uv[i] = foot.uv;
    distances[i] = foot.distance;
    far[i] = std::abs(foot.distance) > single_foot * foot.cell ? 1 : 0;
  });
  if (search && std::ranges::find(far, 1) != far.end()) {
    search_again(sheet, scales, points, far, uv, distances);
  }
  // A tolerance hangs on the largest distance, so those near it get a further step.
  const double top = (1 - 2 * accuracy) * largest_of(distances);
  for (std::size_t i = 0; search && i < points.size(); ++i) {
    if (std::abs(distances[i]) >= top) {
      distances[i] = descend(sheet, scales, points[i], uv[i]).distance;
    }
  }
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
  return largest_of(distances);
}

}  // namespace moldwright::fit::detail

#include "moldwright/fit/detail/chart.hpp"

#include <fmt/core.h>

#include "moldwright/core/place.hpp"
#include "moldwright/fit/detail/algebra.hpp"
#include "moldwright/fit/detail/blocks.hpp"
#include "moldwright/fit/detail/grid.hpp"
#include "moldwright/fit/detail/least_squares.hpp"
#include "moldwright/fit/detail/neighbors.hpp"
#include "moldwright/fit/detail/sketch.hpp"

namespace moldwright::fit::detail {
namespace {

/// Points whose breadth is below this share of their length lie on a line.
constexpr double least_breadth = 1e-4;

/// Shares of the points that may lie over others. A scan has a few at each steep edge.
constexpr double unnoticed_fold = 0.003;
constexpr double slight_fold = 0.01;
constexpr double worst_fold = 0.04;

/// With more than this share steep, the points are unrolled, if there are enough to measure along.
constexpr double most_steep = 0.1;
constexpr std::size_t fewest_to_unroll = 500;

/// The file's own axis is the likely view of the scanner, if it is within this of the best,
/// degrees.
constexpr double scanner_angle = 35;

/// The file's own axes are kept if they need no more than this many times the least area.
constexpr double own_axes_area = 1.15;

/// Of the reach of a point's neighbors: paths through thicker points have crossed between layers.
constexpr double thickest_sheet = 0.3;

constexpr int unrolling_rounds = 3;
constexpr double most_unrolling_cells = 200;
constexpr double points_of_a_cell = 40;

/// Of the patch about its view, for a fit to choose among.
constexpr int turns = 4;

/// A turned patch may have this many times the least area. A larger one is mostly guesswork.
constexpr double loosest_turn = 1.5;

constexpr std::size_t plane_points = 4000;

std::vector<Vec2> projected(std::span<const Vec3> points, Vec3 view) {
  const Vec3 from = std::abs(view.x) < 0.9 ? Vec3{1, 0, 0} : Vec3{0, 1, 0};
  const Vec3 x = normalized(from - dot(from, view) * view);
  const Vec3 y = cross(view, x);
  std::vector<Vec2> uv;
  uv.reserve(points.size());
  for (const Vec3 point : points) {
    uv.push_back({dot(point, x), dot(point, y)});
  }
  return uv;
}

Vec2 turned(Vec2 at, Vec2 axis) {
  return {dot(at, axis), cross(axis, at)};
}

/// The angle of the rectangle of least area around the parameters; with `own_axes`, 0 if that is
/// nearly as good.
double tightest_angle(std::span<const Vec2> all, bool own_axes) {
  const std::vector<Vec2> uv = chosen(all, spread_choice(all.size(), plane_points));
  const auto area = [&](double angle) {
    const Vec2 axis = unit_at_angle(angle);
    Box box;
    for (const Vec2 at : uv) {
      box.add(Vec3{dot(at, axis), cross(axis, at), 0});
    }
    return box.size().x * box.size().y;
  };
  double best = 0;
  double least = infinity;
  constexpr int steps = 15;
  for (const double step : {radians(3), radians(0.2)}) {
    const double middle = best;
    for (int i = -steps; i <= steps; ++i) {
      if (const double there = area(middle + i * step); there < least) {
        least = there;
        best = middle + i * step;
      }
    }
  }
  return own_axes && area(0) <= own_axes_area * least ? 0 : best;
}

Chart chart_from(std::vector<Vec2> uv, double angle, std::optional<Vec3> view,
                 std::span<const Vec3> points) {
  const Vec2 axis = unit_at_angle(angle);
  for (Vec2& at : uv) {
    at = turned(at, axis);
  }
  Chart chart;
  chart.layout = view ? Layout::projected : Layout::unrolled;
  chart.uv = std::move(uv);
  chart.view = view;
  settle(chart, points);
  return chart;
}

/// Parameters that come from paths through the points are rough. Moving them to the feet on a
/// coarse surface smooths them. There is no chart if the median point then lies over `thickness`
/// off it.
std::optional<Chart> unrolled_chart(std::vector<Vec2> uv, std::span<const Vec3> points,
                                    double thickness) {
  std::vector<char> is_off(points.size());
  for (int round = 0;; ++round) {
    const double angle = tightest_angle(uv, false);
    Chart chart = chart_from(std::move(uv), angle, std::nullopt, points);
    if (round == unrolling_rounds) {
      return 2 * std::ranges::count(is_off, 1) > std::ssize(points)
                 ? std::nullopt
                 : std::optional(std::move(chart));
    }
    const double cells =
        std::min(most_unrolling_cells, static_cast<double>(points.size()) / points_of_a_cell);
    const double width = std::sqrt(chart.size.x * chart.size.y / cells);
    const auto spans = [&](double length) {
      return Spans::uniform(3, 4 + static_cast<int>(std::min(cells, length / width)), length);
    };
    const Sheet coarse = least_squares(spans(chart.size.x), spans(chart.size.y), points, chart, {});
    uv = std::move(chart.uv);
    for_each_point(uv.size(), [&](std::size_t i) {
      const spline::SurfacePoint at = coarse.at(uv[i]);
      const Vec3 gap = points[i] - at.point;
      is_off[i] = norm(gap) > thickness ? 1 : 0;
      // Steps as if the parameters were true lengths, as they nearly are, and never longer.
      uv[i] += {dot(gap, at.du) / std::max(1.0, squared_norm(at.du)),
                dot(gap, at.dv) / std::max(1.0, squared_norm(at.dv))};
    });
  }
}

void fit_plane(Chart& chart, std::span<const Vec3> points) {
  const auto choice = spread_choice(points.size(), plane_points);
  const auto count = static_cast<double>(choice.size());
  Vec2 middle;
  Vec3 center;
  for (const std::uint32_t i : choice) {
    middle += chart.uv[i] / count;
    center += points[i] / count;
  }
  Vec3 moments;
  Vec3 by_u;
  Vec3 by_v;
  for (const std::uint32_t i : choice) {
    const Vec2 at = chart.uv[i] - middle;
    moments += {at.x * at.x, at.x * at.y, at.y * at.y};
    by_u += at.x * (points[i] - center);
    by_v += at.y * (points[i] - center);
  }
  const double determinant = moments.x * moments.z - moments.y * moments.y;
  chart.du = (moments.z * by_u - moments.y * by_v) / determinant;
  chart.dv = (moments.x * by_v - moments.y * by_u) / determinant;
  chart.origin = center - middle.x * chart.du - middle.y * chart.dv;
}

struct View {
  Vec3 direction;
  Fold fold;
  bool is_axis = false;  ///< Of the file, and not of the shape.
};

/// Those that fold least, the likeliest first.
std::vector<View> views_of(const Sketch& sketch) {
  const Spread spread = spread_of(sketch.points());
  const Vec3 best = sketch.best_view();
  std::vector<Vec3> directions{best, spread.axes[2], spread.axes[1], spread.axes[0]};
  for (const Vec3 axis : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}}) {
    if (std::abs(dot(axis, best)) > std::cos(radians(scanner_angle))) {
      directions.insert(directions.begin(), axis);
    }
  }
  std::vector<View> views;
  double least = infinity;
  for (const Vec3 direction : directions) {
    if (direction != Vec3{}) {
      views.push_back({direction, sketch.fold_of(projected(sketch.points(), direction)),
                       views.size() + 4 < directions.size()});
      least = std::min(least, views.back().fold.share);
    }
  }
  // With a handful of points, even a view along their plane shows no fold.
  const auto edge_on = [&](const View& view) {
    double seen = 0;
    for (int k = 0; k < 3; ++k) {
      seen += std::abs(dot(view.direction, spread.axes[k])) * spread.deviations[(k + 1) % 3] *
              spread.deviations[(k + 2) % 3];
    }
    return seen < 0.2 * spread.deviations[0] * spread.deviations[1];
  };
  const View across = views[views.size() - 3];
  std::erase_if(views, [&](const View& view) {
    return view.fold.share > least + unnoticed_fold || edge_on(view);
  });
  return views.empty() ? std::vector{across} : views;
}

}  // namespace

void settle(Chart& chart, std::span<const Vec3> points) {
  Box box;
  for (const Vec2 at : chart.uv) {
    box.add(Vec3{at.x, at.y, 0});
  }
  fit_plane(chart, points);
  const bool swap = box.size().y > box.size().x;
  const Vec3 front = (swap ? -1.0 : 1.0) * normalized(cross(chart.du, chart.dv));
  // Up, or for an upright surface toward -y, from where a front view looks.
  const bool flip = dot(front, Vec3{1e-6, -1e-3, 1}) < 0;
  chart.size = swap ? Vec2{box.size().y, box.size().x} : Vec2{box.size().x, box.size().y};
  for (Vec2& at : chart.uv) {
    at = at - Vec2{box.low.x, box.low.y};
    at = swap ? Vec2{at.y, at.x} : at;
    at.y = flip ? chart.size.y - at.y : at.y;
  }
  fit_plane(chart, points);
  if (chart.view && dot(*chart.view, cross(chart.du, chart.dv)) < 0) {
    chart.view = -*chart.view;
  }
  if (auto& grid = chart.grid) {
    if (swap) {
      grid = {grid->along_v, grid->along_u, grid->first, grid->v_step, grid->u_step};
    }
    if (flip) {
      grid->first += (grid->along_v - 1) * grid->v_step;
      grid->v_step = -grid->v_step;
    }
  }
}

std::vector<Chart> charts_of(std::span<const Vec3> points, bool all, Vec3 shift) {
  const Spread spread = spread_of(chosen(points, spread_choice(points.size(), plane_points)));
  if (!(spread.deviations[1] > least_breadth * spread.deviations[0])) {
    throw InputError("the points lie on a line; a surface needs points that spread both ways");
  }
  std::vector<Chart> charts;
  std::optional<GridChart> grid = grid_chart(points);
  if (grid && !grid->has_pole) {
    charts.push_back(std::move(grid->chart));
    if (!all || charts[0].view) {
      return charts;
    }
  }
  const Sketch sketch(points);
  const std::vector<View> views = views_of(sketch);
  const Fold fold = views[0].fold;
  if (fold.share > slight_fold && grid) {
    return grid->has_pole ? std::vector{std::move(grid->chart)} : charts;
  }
  const bool is_steep = sketch.steep_share(views[0].direction) > most_steep &&
                        sketch.points().size() >= fewest_to_unroll;
  if (fold.share > slight_fold || is_steep) {
    const std::vector<Vec2> flat = sketch.unrolled();
    std::optional<Chart> chart;
    if (sketch.fold_of(flat).share <= std::clamp(fold.share / 10, slight_fold, worst_fold)) {
      chart =
          unrolled_chart(sketch.spread_to(points, flat), points, thickest_sheet * sketch.reach());
    }
    if (chart) {
      charts.push_back(std::move(*chart));
      if (fold.share > slight_fold) {
        return charts;
      }
    }
  }
  if (fold.share > worst_fold) {
    throw GeometryError(fmt::format(
        "the points fold over, so that one patch cannot hold them: near {} they close on "
        "themselves or lie in layers; cut the scan into sheets and fit each",
        place(fold.place + shift)));
  }
  if (charts.empty()) {
    std::vector<Vec2> uv = projected(points, views[0].direction);
    const double angle = tightest_angle(uv, true);
    charts.push_back(chart_from(std::move(uv), angle, views[0].direction, points));
  }
  if (all) {
    // These owe nothing to the file's axes, so the scan fits alike however it is turned.
    const Vec3 view = std::ranges::min(views, {}, &View::is_axis).direction;
    const std::vector<Vec2> uv = projected(points, view);
    const double angle = tightest_angle(uv, false);
    double tightest = 0;
    for (int turn = 0; turn < turns; ++turn) {
      Chart chart = chart_from(uv, angle + radians(90) * turn / turns, view, points);
      tightest = turn == 0 ? chart.size.x * chart.size.y : tightest;
      if (chart.size.x * chart.size.y <= loosest_turn * tightest) {
        charts.push_back(std::move(chart));
      }
    }
  }
  return charts;
}

}  // namespace moldwright::fit::detail

#include "moldwright/fit/fit.hpp"

#include <fmt/core.h>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/core/place.hpp"
#include "moldwright/fit/detail/coverage.hpp"
#include "moldwright/fit/detail/neighbors.hpp"
#include "moldwright/fit/detail/net_search.hpp"
#include "moldwright/fit/detail/outliers.hpp"

namespace moldwright::fit {
namespace {

using detail::Solution;

/// The outline is traced on about this many nodes.
constexpr int outline_nodes = 100'000;

/// A largest distance of this many times the RMS is worth a word about outliers.
constexpr double suspect_distance = 12;

/// So is an RMS of this share of the shorter side, about layers too near to tell from noise.
constexpr double rough_fit = 0.01;

/// The points that count, moved near the origin so that survey coordinates lose no digits.
struct Centered {
  std::vector<Vec3> points;
  Vec3 shift;
};

void check_points(std::span<const Vec3> points) {
  if (points.size() > most_points) {
    throw InputError(fmt::format("there are {} points, and the limit is {}; thin the scan",
                                 points.size(), most_points));
  }
  if (const auto bad = std::ranges::find_if_not(points, is_finite); bad != points.end()) {
    throw InputError(fmt::format("point {} is not finite", bad - points.begin() + 1));
  }
}

Centered centered(std::span<const Vec3> points, const std::vector<std::size_t>& rejected) {
  Centered result;
  result.points.reserve(points.size());
  auto next = rejected.begin();
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (next != rejected.end() && *next == i) {
      ++next;
      continue;
    }
    result.shift = result.points.empty() ? points[i] : result.shift;
    result.points.push_back(points[i] - result.shift);
  }
  return result;
}

void check_count(std::size_t points, Net net, int degree) {
  if (points < static_cast<std::size_t>(net.size())) {
    const auto side = static_cast<int>(std::sqrt(points));
    throw InputError(fmt::format(
        "too few points for the net: {} points cannot settle {}x{} control points; {}", points,
        net.u, net.v,
        side > degree ? fmt::format("give at most {0}x{0}", side)
        : side > 1 ? fmt::format("give more points, or {0}x{0} and a degree of {1}", side, side - 1)
                   : "give more points"));
  }
}

void check_rows(const detail::Chart& chart, Net net, int degree) {
  const Net most = detail::largest_net(chart);
  if (net.u > most.u || net.v > most.v) {
    throw InputError(fmt::format(
        "too few points for the net: a grid of {}x{} points cannot settle {}x{} control points; {}",
        chart.grid->along_u, chart.grid->along_v, net.u, net.v,
        std::min(most.u, most.v) > degree
            ? fmt::format("give at most {}x{}", std::min(net.u, most.u), std::min(net.v, most.v))
            : "give a lower degree"));
  }
}

/// The distances of all the points given, outliers too, and the figures of those that count.
void measure(const Solution& solution, std::span<const Vec3> points, const Centered& kept,
             Result& result) {
  const detail::Fitted& fitted = solution.fitted;
  result.distances = fitted.distances;
  const auto farthest =
      std::ranges::max_element(result.distances, {}, [](double d) { return std::abs(d); });
  result.largest = std::abs(*farthest);
  result.farthest = farthest - result.distances.begin();
  result.rms = fitted.rms();
  double mean = 0;
  for (const double distance : fitted.distances) {
    mean += distance;
  }
  mean /= static_cast<double>(kept.points.size());
  result.deviation = std::sqrt(std::max(0.0, result.rms * result.rms - mean * mean));
  if (result.rejected.empty()) {
    return;
  }
  const detail::Neighbors neighbors(kept.points);
  std::vector<Vec3> strays;
  std::vector<Vec2> uv;
  for (const std::size_t i : result.rejected) {
    strays.push_back(points[i] - kept.shift);
    uv.push_back(fitted.uv[neighbors.nearest(strays.back(), 1)[0]]);
    result.farthest += i <= result.farthest ? 1 : 0;
  }
  const std::vector<double> far = detail::find_feet(fitted.sheet, strays, uv, true);
  result.distances.clear();
  for (std::size_t i = 0, out = 0; i < points.size(); ++i) {
    const bool is_out = out < far.size() && result.rejected[out] == i;
    result.distances.push_back(is_out ? far[out] : fitted.distances[i - out]);
    out += is_out ? 1 : 0;
  }
}

detail::Outline outline_of(const Solution& solution, const Options& options) {
  const Vec2 size = solution.fitted.sheet.size();
  if (!options.trim || (solution.chart->grid && options.knots != Knots::automatic)) {
    return {{detail::whole_range(size)}};
  }
  return detail::Coverage(solution.fitted.uv, size, outline_nodes).outline(options.holes);
}

void add_notes(const detail::Chart& chart, std::span<const Vec3> points, const Options& options,
               Result& result) {
  if (!chart.grid && result.rms > rough_fit * chart.size.y) {
    result.notes.emplace_back(
        "the points lie far off for their size; they may be in layers, or need a larger net");
  }
  if (!options.outliers && result.largest > suspect_distance * result.rms &&
      result.largest > cad::model_tolerance) {
    result.notes.push_back(
        fmt::format("the point at {} lies far off; if it is a fault of the scan, reject outliers",
                    place(points[result.farthest])));
  }
}

[[noreturn]] void refuse_tolerance(const Result& result, Vec3 farthest, const Options& options) {
  const double step = std::pow(10, std::floor(std::log10(result.largest)) - 2);
  throw GeometryError(fmt::format(
      "no net that these points settle reaches the tolerance: the best, {}x{}, leaves the point at "
      "{} {:.3g} mm off; give a tolerance of {:.3g} or more{}{}",
      result.net().u, result.net().v, place(farthest), result.largest,
      std::ceil(result.largest / step) * step, options.outliers ? "" : ", or reject outliers",
      options.smooth ? ", or smooth less" : ""));
}

}  // namespace

Net Result::net() const {
  return {static_cast<int>(surface.u.size()), static_cast<int>(surface.v.size())};
}

Result fit(std::span<const Vec3> points, const Options& options, Progress& progress) {
  check(options);
  check_points(points);
  Result result;
  if (options.outliers) {
    result.rejected = detail::find_outliers(points, *options.outliers, progress);
  }
  const Centered kept = centered(points, result.rejected);
  const Net net = options.tolerance ? Net{options.degree + 1, options.degree + 1}
                                    : options.control.value_or(default_net);
  check_count(kept.points.size(), net, options.degree);
  progress.report("fitting", 0);
  detail::Fitter fitter(kept.points, options, kept.shift, progress);
  check_rows(fitter.chart(), net, options.degree);
  const Solution solution = [&] {
    if (options.tolerance) {
      return detail::smallest_net(fitter, *options.tolerance, options, progress);
    }
    return options.knots == Knots::automatic ? fitter.free(net) : fitter.plain(net, options.knots);
  }();

  result.surface = solution.fitted.sheet.surface(kept.shift);
  measure(solution, points, kept, result);
  if (options.tolerance && result.largest > *options.tolerance) {
    refuse_tolerance(result, points[result.farthest], options);
  }
  detail::Outline outline = outline_of(solution, options);
  result.outline = std::move(outline.loops);
  if (outline.joins_islands) {
    result.notes.push_back(
        fmt::format("the points lie in separate groups, and the surface spans the gaps{}",
                    options.outliers ? "" : "; if some are strays, reject outliers"));
  }
  const detail::Chart& chart = *solution.chart;
  result.layout = chart.layout;
  const Vec3 front = chart.view.value_or(normalized(cross(chart.du, chart.dv)));
  result.right = normalized(chart.du - dot(chart.du, front) * front);
  result.up = cross(front, result.right);
  add_notes(chart, points, options, result);
  return result;
}

}  // namespace moldwright::fit

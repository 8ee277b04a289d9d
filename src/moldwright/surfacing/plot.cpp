#include "moldwright/surfacing/plot.hpp"

#include <fmt/core.h>

#include "moldwright/surfacing/detail/plot_basis.hpp"

namespace moldwright::surfacing {
namespace {

using namespace detail;

constexpr std::size_t most_pieces = 100;

// Of a piece, mm.
constexpr double least_length = 1e-3;
constexpr double largest_length = 1e6;

// The sum over the pieces of their length times their largest control curvature, radians.
constexpr double most_turning = 1000;

// mm. The aim leaves room for what lies between the samples.
constexpr double aimed_distance = 1e-6;
constexpr double allowed_distance = 1e-5;

}  // namespace

void check(const Plot& plot) {
  if (plot.size() < 4 || plot.size() % 3 != 1 || plot.size() / 3 > most_pieces) {
    throw InputError(fmt::format(
        "the plot has {} points; give four [length, curvature], and three more for each further "
        "piece, up to {} pieces",
        plot.size(), most_pieces));
  }
  if (!std::ranges::all_of(plot, [](Vec2 p) { return is_finite({p.x, p.y, 0}); })) {
    throw InputError("the plot has a number that is not finite; give lengths and curvatures");
  }
  double turning = 0;
  for (std::size_t first = 0; first + 3 < plot.size(); first += 3) {
    const std::span<const Vec2, 4> q(&plot[first], 4);
    const double length = q[3].x - q[0].x;
    if (length <= 0 || q[1].x < q[0].x || q[2].x > q[3].x || least_rise(q, false) <= 0) {
      throw InputError(fmt::format(
          "the plot's length does not rise all along {:g}, {:g}, {:g}, {:g}; put its points in "
          "order of length",
          q[0].x, q[1].x, q[2].x, q[3].x));
    }
    if (length < least_length || length > largest_length) {
      throw InputError(fmt::format("a piece of the plot is {:g} mm long; give from {} to {:.0f}",
                                   length, least_length, largest_length));
    }
    turning += length * std::abs(std::ranges::max(q, {}, [](Vec2 p) { return std::abs(p.y); }).y);
  }
  if (turning > most_turning) {
    throw InputError(fmt::format(
        "the plot's length times its curvature is {:.4g}, over the limit of {}; a curvature is 1 "
        "over the radius in mm",
        turning, most_turning));
  }
}

PlotCurve curvature_curve(const Plot& plot, Vec3 start, double angle) {
  check(plot);
  if (!is_finite(start) || !std::isfinite(angle)) {
    throw InputError("the start or the angle is not finite; give a point and degrees");
  }
  const PlacedTrace exact{{plot, {{}, radians(std::fmod(angle, 360))}}, upright_frame(start)};
  const PlotBasis basis(std::array{&exact}, aimed_distance);
  PlotCurve result{basis.curve(exact), {}};
  result.departure = basis.measure(result.curve, exact).departure;
  if (result.departure.distance > allowed_distance ||
      result.departure.curvature > allowed_curvature) {
    throw GeometryError(fmt::format(
        "no B-spline follows the plot within {}% of its peak: the best is off by {:.2g}% and "
        "{:.2g} mm; make the plot less steep by spreading its lengths, or start nearer the origin",
        100 * allowed_curvature, 100 * result.departure.curvature, result.departure.distance));
  }
  return result;
}

}  // namespace moldwright::surfacing

#include "moldwright/core/place.hpp"
#include "moldwright/surfacing/blend.hpp"
#include "moldwright/surfacing/detail/plot_solver.hpp"
#include "moldwright/surfacing/detail/working_range.hpp"

namespace moldwright::surfacing {
namespace {

using namespace detail;

// By which a curve may miss its end, mm and degrees.
constexpr double allowed_gap = 1e-5;
constexpr double allowed_angle = 1e-4;

constexpr double least_chord = 0.002;
constexpr double largest_turn = 360;

// Trials are cheap, so even a narrow range of radii is found, and a narrow gap in one.
constexpr Strides search_strides{1.04, 1.04, 10};

Poses poses_of(const PlotEnd& start, const PlotEnd& end) {
  for (const PlotEnd& each : {start, end}) {
    if (!is_finite(each.point) || !is_finite({each.angle, each.curvature, each.rate})) {
      throw InputError("an end is not finite; give its point, angle, curvature and rate");
    }
  }
  const Vec3 chord = end.point - start.point;
  if (std::abs(chord.y) > allowed_gap / 2) {
    throw InputError(fmt::format("the ends {} and {} are not in one x-z plane; give them one y",
                                 place(start.point), place(end.point)));
  }
  if (norm(chord) < least_chord || std::abs(end.angle - start.angle) > largest_turn) {
    throw InputError(fmt::format(
        "the ends must be at least {} mm apart, and their angles at most {} degrees; solve the "
        "curve in two parts",
        least_chord, largest_turn));
  }
  return {{{{}, radians(start.angle), start.curvature, start.rate},
           {{chord.x, chord.z}, radians(end.angle), end.curvature, end.rate}}};
}

}  // namespace

SolvedPlot plot_between(const PlotEnd& start, const PlotEnd& end, std::optional<double> radius) {
  const Poses ends = poses_of(start, end);
  if (radius) {
    check(BlendOptions{{*radius}});
  }
  const double turn = ends[1].angle - ends[0].angle;
  const auto with_peak = [&](double r) {
    const double peak = std::copysign(1 / r, turn);
    const std::optional<Trace> even = two_pieces(ends, peak);
    return even ? even : two_free_pieces(ends, peak);
  };
  const auto solved = [&](const Trace& trace) {
    return SolvedPlot{trace.plot(), norm(trace.end().point - ends[1].point),
                      degrees(std::abs(trace.end().angle - ends[1].angle))};
  };
  if (const auto trace =
          radius ? with_peak(*radius) : one_piece(ends, allowed_gap / 2, radians(allowed_angle))) {
    return solved(*trace);
  }
  const double chord = norm(ends[1].point);
  auto range = working_range([&](double r) { return with_peak(r).has_value(); },
                             chord / (2 * std::abs(turn)), search_strides, radius);
  const bool takes_three = !range;
  if (takes_three) {
    if (const auto trace = radius ? three_pieces(ends, *radius) : std::nullopt) {
      return solved(*trace);
    }
    range = working_range([&](double r) { return three_pieces(ends, r).has_value(); }, chord / 2,
                          search_strides, radius);
  }
  const std::string cause =
      radius ? fmt::format("no plot with a peak radius of {:g}", *radius) : "no plot of one piece";
  if (range) {
    const std::string pieces = fmt::format("for {} pieces, ", takes_three ? "three" : "two");
    throw GeometryError(fmt::format("{} joins these ends; {}the radius may be from {} to {}", cause,
                                    radius ? "" : pieces, (*range)[0], (*range)[1]));
  }
  throw GeometryError(fmt::format(
      "{} joins these ends, nor do two or three pieces at any radius; the chord runs at {:.4g} "
      "degrees, so "
      "bring the mean of the angles, now {:.4g}, nearer to that, or lessen the curvatures and "
      "rates",
      cause, degrees(std::atan2(ends[1].point.y, ends[1].point.x)), (start.angle + end.angle) / 2));
}

}  // namespace moldwright::surfacing

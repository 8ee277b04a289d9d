#pragma once

#include <span>

#include "moldwright/fit/detail/band.hpp"
#include "moldwright/fit/detail/chart.hpp"
#include "moldwright/fit/detail/coverage.hpp"
#include "moldwright/fit/detail/sheet.hpp"

namespace moldwright::fit::detail {

/// The area of the sheet for each unit of its parameters', as seen along `view` if there is one.
inline double spread_at(const spline::SurfacePoint& at, const std::optional<Vec3>& view) {
  return view ? dot(cross(at.du, at.dv), *view) : norm(cross(at.du, at.dv));
}

/// Where the spread is below this, the parameters crowd, and the sheet may crease or fold.
inline constexpr double crowded_spread = 0.4;

/// An energy of the net: its departure from `rest` through `matrix`, and `crowding` times the
/// square of what the spread lacks at each probe.
struct Stiffness {
  Band matrix;
  std::vector<Vec3> rest;
  std::vector<Vec2> probes;
  double crowding = 0;
  std::optional<Vec3> view;

  std::vector<Vec3> departure(const Sheet& sheet) const;
  double energy(const Sheet& sheet) const;
};

/// Enough for a `Coverage` to tell where a sheet needs calming.
int nodes_to_calm(const Sheet& sheet);

/// An empty matrix over the control points.
Band band_for(const Sheet& sheet);

/// The chart's plane, as a net. A stiffness weighs how the net departs from this.
std::vector<Vec3> rest_net(const Sheet& sheet, const Chart& chart);

/// The energy, for each mm² of mean squared distance, that keeps the sheet calm where there are no
/// points: it bends little in holes, and levels off outside the outline. Scaled so, it vanishes for
/// points that the sheet can follow exactly. `fairness` adds that share of the bending everywhere.
Band calming(const Sheet& sheet, const Chart& chart, const Coverage& coverage, double fairness = 0);

/// The points, but no more than four in each ninth of a cell: more there tell the net nothing new.
double telling_points(const Sheet& sheet, std::span<const Vec2> uv);

/// With hardly more points than `unknowns`, a net can swing or ripple between them. This is the
/// `fairness` at which the bending of `sheet` costs a mean squared distance for each unknown, among
/// the points that tell, as
/// Bayes's rule would have it; it fades as the points outnumber them.
double scarce_fairness(const Sheet& sheet, const Chart& chart, double unknowns,
                       std::span<const Vec2> uv);

/// The energy that halves waves of length `wave`.
Band smoothing(const Sheet& sheet, double density, double wave);

}  // namespace moldwright::fit::detail

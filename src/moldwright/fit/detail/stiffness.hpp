#pragma once

#include <span>

#include "moldwright/fit/detail/band.hpp"
#include "moldwright/fit/detail/chart.hpp"
#include "moldwright/fit/detail/coverage.hpp"
#include "moldwright/fit/detail/sheet.hpp"

namespace moldwright::fit::detail {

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

/// The energy that halves waves of length `wave`.
Band smoothing(const Sheet& sheet, double density, double wave);

}  // namespace moldwright::fit::detail

#pragma once

#include <array>
#include <span>
#include <vector>

#include "moldwright/fit/detail/chart.hpp"
#include "moldwright/fit/detail/spans.hpp"

/// Nishio and Goto's placement of knots.
namespace moldwright::fit::detail {

/// The signed curvatures of all sections along one parameter, added up.
struct Accumulated {
  std::vector<double> places;  ///< They rise from 0 to the end of the range.
  std::vector<double> sums;
};

/// Along u and along v. Scattered points are first resampled on a grid.
std::array<Accumulated, 2> accumulate_curvature(std::span<const Vec3> points, const Chart& chart);

/// Knots at the zeros of the curvature, and between them at equal areas under it. Where it has more
/// zeros than half the knots, those that bound the least area give way.
Spans curvature_knots(const Accumulated& curvature, int degree, int control_points);

}  // namespace moldwright::fit::detail

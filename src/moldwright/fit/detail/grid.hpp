#pragma once

#include "moldwright/fit/detail/chart.hpp"

namespace moldwright::fit::detail {

struct GridChart {
  Chart chart;
  bool has_pole = false;  ///< A whole row or column is one point.
};

/// The chart of points that come in full rows of one length. Even steps in some view give even
/// parameters; others go by their mean lengths.
std::optional<GridChart> grid_chart(std::span<const Vec3> points);

}  // namespace moldwright::fit::detail

#pragma once

#include "moldwright/fit/detail/fitter.hpp"

namespace moldwright::fit::detail {

/// The most control points each way that the rows of a grid settle, or else the most allowed.
Net largest_net(const Chart& chart);

/// The smallest net found that brings every point within `tolerance`. If none does, the one that
/// came nearest.
Solution smallest_net(Fitter& fitter, double tolerance, const Options& options, Progress& progress);

}  // namespace moldwright::fit::detail

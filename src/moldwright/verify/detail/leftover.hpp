#pragma once

#include <vector>

#include "moldwright/verify/detail/path.hpp"
#include "moldwright/verify/detail/surface.hpp"
#include "moldwright/verify/verify.hpp"

namespace moldwright::verify::detail {

/// From points spread evenly over the chosen `faces`, the true distance to the air: to the nearest
/// place that the cutter passed through, or to the top or a side of the block. It uses no grid.
Leftover measure_leftover(const Surface& surface, const std::vector<bool>& faces, const Path& path,
                          const Box& block, const Options& options, Progress& progress);

}  // namespace moldwright::verify::detail

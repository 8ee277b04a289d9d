#pragma once

#include <span>
#include <vector>

#include "moldwright/verify/detail/path.hpp"
#include "moldwright/verify/detail/surface.hpp"
#include "moldwright/verify/verify.hpp"

namespace moldwright::verify::detail {

struct ToolPath {
  nc::Tool tool;
  Path path;
};

/// From points spread evenly over the chosen `faces`, the true distance to the air: to the nearest
/// place that a cutter passed through, or to the top or a side of the block. It uses no grid.
Leftover measure_leftover(const Surface& surface, const std::vector<bool>& faces,
                          std::span<const ToolPath> paths, const Box& block, double leave,
                          Progress& progress);

}  // namespace moldwright::verify::detail

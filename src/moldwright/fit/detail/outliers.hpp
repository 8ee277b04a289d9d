#pragma once

#include <span>
#include <vector>

#include "moldwright/core/progress.hpp"
#include "moldwright/core/vec.hpp"

namespace moldwright::fit::detail {

/// The points that lie more than `limit` standard deviations off the surface of their neighbors, or
/// in small clumps far from the rest, rising. No net has a say, so a feature that is too fine for
/// the net is not taken for a fault of the scan.
std::vector<std::size_t> find_outliers(std::span<const Vec3> points, double limit,
                                       Progress& progress);

}  // namespace moldwright::fit::detail

#pragma once

#include <functional>
#include <span>

#include "moldwright/mill/detail/weave.hpp"

namespace moldwright::mill::detail {

/// One line between the free and the blocked places of a level, with the part on its right, which
/// is climb milling. It is one pass, unless some move along it could not be made safe.
using Contour = std::vector<Pass>;

/// Calls `take(i, contours)` for each of the `levels`, on any thread. They must fall, and none may
/// be below the floor. A contour is closed unless it leaves the weave.
void for_each_level(const Setup& setup, const Weave& weave, std::span<const double> levels,
                    const std::function<void(std::size_t, std::vector<Contour>)>& take);

}  // namespace moldwright::mill::detail

#pragma once

#include <span>
#include <vector>

#include "moldwright/drawing/sheet.hpp"

namespace moldwright::drawing::detail {

/// The closed lines around the values above 0 in a grid, which is given row by row and has none of
/// them on its border. Value (i, j) lies at x = i and y = j.
std::vector<Polyline> level_lines(std::span<const float> values, int width);

}  // namespace moldwright::drawing::detail

#pragma once

#include "moldwright/fit/detail/coverage.hpp"

namespace moldwright::fit::detail {

/// The loops that have the field's values above 0 on their left. The field spans 0 to `size`. They
/// run along its border where they reach it.
std::vector<cad::Loop> contours(const Raster<float>& field, Vec2 size);

/// Also sets the nodes from which no unset ones lead to the border.
Mask without_holes(const Mask& mask);

/// Below 0 for a clockwise loop.
double area_of(const cad::Loop& loop);

/// About the greatest distance between two corners.
double extent_of(const cad::Loop& loop);

}  // namespace moldwright::fit::detail

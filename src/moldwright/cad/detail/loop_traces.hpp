#pragma once

#include <span>
#include <vector>

#include "moldwright/cad/trimmed_face.hpp"

namespace moldwright::cad::detail {

/// For each loop, smooth curves from each sharp corner to the next. Their x and y are the surface's
/// parameters, and their own parameter runs from 0 to 1. They stay in the surface's range.
/// @throws GeometryError if the loops leave the range, cross, or run the wrong way.
std::vector<spline::Path> traces_of(const spline::Surface& surface, std::span<const Loop> loops);

}  // namespace moldwright::cad::detail

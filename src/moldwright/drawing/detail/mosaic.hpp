#pragma once

#include <span>
#include <vector>

#include "moldwright/core/vec.hpp"

namespace moldwright::drawing::detail {

/// Row by row, the value of the point that is nearest to each pixel; NaN outside the points and in
/// gaps that are wide beside their usual spacing. A point's x and y are in pixels and within the
/// picture, and its z is its value. Points in one pixel give their mean.
std::vector<float> mosaic_of(std::span<const Vec3> points, int width, int height);

}  // namespace moldwright::drawing::detail

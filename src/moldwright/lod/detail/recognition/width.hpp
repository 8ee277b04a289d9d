#pragma once

#include <span>

#include "moldwright/core/vec.hpp"

namespace moldwright::lod::recognition {

/// The diameter of a round outline as it is seen along `axis`, or else the longer side of the
/// least rectangle around it. `noise` is the standard deviation of its points.
double width_of(std::span<const Vec3> outline, Vec3 axis, double noise);

}  // namespace moldwright::lod::recognition

#pragma once

#include "moldwright/surfacing/blend.hpp"
#include "moldwright/surfacing/detail/layout.hpp"

namespace moldwright::surfacing::detail {

/// A blend takes a face's mean rate over this share of its radius to each side. The rate of a cubic
/// face jumps at its knots, and the blend's sections must not.
inline constexpr double rate_reach = 0.05;

/// A B-spline surface for each stretch of a blend's layout, measured against the faces that it
/// touches. Neighbors share their end sections exactly.
/// @throws Misfit if some surface cannot be held within the tolerances.
SurfaceBlend fit_blend_strips(const Roller& roller, const Layout& layout);

}  // namespace moldwright::surfacing::detail

#pragma once

#include "moldwright/surfacing/detail/layout.hpp"

namespace moldwright::surfacing::detail {

/// A B-spline surface for each stretch, measured against the faces that it touches. Neighbors share
/// their end sections exactly.
/// @throws Misfit if some surface cannot be held within the tolerances.
Fillet fit_strips(const Roller& roller, const Layout& layout);

}  // namespace moldwright::surfacing::detail

#pragma once

#include "moldwright/surfacing/detail/layout.hpp"

namespace moldwright::surfacing::detail {

/// A B-spline surface for each stretch, measured against the faces that it touches. Neighbors share
/// their end sections exactly.
/// @throws Misfit if some surface cannot be held within the tolerances.
Fillet fit_strips(const Roller& roller, const Layout& layout);

/// Reverses strips that run along their sections' tangents, and so look away from the corner.
void face_the_corner(std::vector<spline::Surface>& strips);

/// Notes the faces that the fillet touches or covers.
void note_faces(const Track& edge, const Layout& layout, Fillet& fillet);

}  // namespace moldwright::surfacing::detail

#pragma once

#include "moldwright/grain/detail/mapping.hpp"
#include "moldwright/grain/detail/unfold/sheet.hpp"

namespace moldwright::grain::detail {

/// Fades the pattern of each upper lip out over the next row of triangles, so that a cut through a
/// smooth surface leaves no step. Where two patches meet, the earlier one has the upper lip.
/// Each of `triangles` must have one layer. Returns the sides that were upper lips.
std::vector<Index> blend_cuts(const Ground& ground, const Piece& triangles,
                              const std::vector<Joint>& joints, Atlas& atlas);

}  // namespace moldwright::grain::detail

#pragma once

#include "moldwright/lod/detail/recognition/shell.hpp"
#include "moldwright/lod/detail/recognition/surface.hpp"

namespace moldwright::lod::recognition {

/// A gap in a base, in which a feature may lie.
struct Gap {
  Loop sides;  ///< Of the triangles in the gap.
  Surface surface;
  double tolerance = 0;  ///< How far the base may lie from `surface`.
  double misfit = 0;     ///< How far it does, as a root mean square.
  double base_area = 0;
};

/// Anything shallower than this many times the tolerance of its base is a blemish.
inline constexpr double least_depth = 2;

/// A free-form base is at least this many times as large as its gap.
inline constexpr double least_base_share = 3;

/// Whether a triangle in the gap shows that it holds more than a blemish or a swell of the base.
bool stands_out(const Shell& shell, const Gap& gap, Index triangle);

/// Whether the base can be carried across the gap, and a triangle in it stands out.
bool may_hold_feature(const Shell& shell, const Gap& gap);

}  // namespace moldwright::lod::recognition

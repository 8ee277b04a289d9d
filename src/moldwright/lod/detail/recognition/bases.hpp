#pragma once

#include <vector>

#include "moldwright/lod/detail/recognition/growth.hpp"

namespace moldwright::lod::recognition {

/// A gap in a base, in which a feature may lie.
struct Gap {
  Loop sides;  ///< Of the triangles in the gap.
  Surface surface;
  double tolerance = 0;  ///< How far the base may lie from `surface`.
  double misfit = 0;     ///< How far it does, as a root mean square.
  double base_area = 0;
};

struct Bases {
  std::vector<Gap> gaps;  ///< Those of larger bases first. Two may be around the same feature.
  /// For each triangle, a number for the largest fitted surface that it lies on.
  std::vector<Index> surfaces;
};

/// The gaps in planes, cylinders, cones and spheres.
Bases find_bases(const Shell& shell, Progress& progress);

/// Adds the gaps in smooth regions that no one of those surfaces fits, after the others.
void add_free_form_gaps(const Shell& shell, Bases& bases, Progress& progress);

/// Whether the base can be carried across the gap, and the gap holds more than a blemish.
bool may_hold_feature(const Shell& shell, const Gap& gap);

/// Anything shallower than this many times the tolerance of its base is a blemish.
inline constexpr double least_depth = 2;

}  // namespace moldwright::lod::recognition

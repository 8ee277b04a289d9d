#pragma once

#include <vector>

#include "moldwright/lod/detail/recognition/gap.hpp"
#include "moldwright/lod/detail/recognition/growth.hpp"

namespace moldwright::lod::recognition {

struct Bases {
  std::vector<Gap> gaps;  ///< Those of larger bases first. Two may be around the same feature.
  /// For each triangle, a number for the largest fitted surface that it lies on.
  std::vector<Index> surfaces;
};

/// The gaps in planes, cylinders, cones and spheres.
Bases find_bases(const Shell& shell, Progress& progress);

/// Adds the gaps in smooth regions that no one of those surfaces fits, after the others.
void add_free_form_gaps(const Shell& shell, Bases& bases, Progress& progress);

}  // namespace moldwright::lod::recognition

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "moldwright/cad/shape.hpp"
#include "moldwright/spline/surface.hpp"

namespace moldwright::surfacing {

/// The linear maps that carry a section. Whatever the chosen ones leave between the section's ends
/// and the guides is made up by stretching it along its chord.
struct SweepOptions {
  bool turn = true;    ///< It turns as the chord between the guides does.
  bool scale = true;   ///< It grows and shrinks with that chord, in every direction.
  bool follow = true;  ///< It turns as the guides' tangents do.
  bool ease = false;   ///< One section blends into the other slowly at first and at last.
  /// Surfaces to leave tangentially, each along the guide that lies on it.
  std::vector<cad::Shape> neighbors;
};

/// One or two sections carried along one or two guides, after Tsuda and others, "Development of the
/// 3D geometric processing system MDM-I". Curves may run either way. u runs along the sections and
/// v along the guides. Guides that meet, or two sections that meet, give a three-sided patch.
/// It holds the curves within 0.0001 mm, and its neighbors' tangents within 0.01 degrees.
/// @throws InputError if the curves do not meet, or a guide is not on a neighbor.
/// @throws GeometryError, with the place, if the surface would fold or cannot be tangent.
spline::Surface sweep(std::span<const spline::Path> guides, std::span<const spline::Path> sections,
                      const SweepOptions& options, Progress& progress);

}  // namespace moldwright::surfacing

#pragma once

#include <vector>

#include "moldwright/drawing/detail/curves.hpp"
#include "moldwright/drawing/detail/skin.hpp"
#include "moldwright/spline/curve.hpp"

namespace moldwright::drawing::detail {

struct Station {
  Vec3 point;
  Vec3 tangent;          ///< Of length 1.
  Vec3 side;             ///< Of length 1 or 0: the line turns this way if its curvature is above 0.
  double curvature = 0;  ///< 1/mm.
  double length = 0;     ///< From the start.
};

/// A line with its curvature. Where that jumps, and at a corner, two stations share a place.
using Profile = std::vector<Station>;

/// Exact, with stations at most `step` apart and chords within `tolerance`. In a plane, a left turn
/// is above 0 as the nearest of the front, top and side views shows it. In space, every turn is.
Profile profile_of(const spline::Path& path, double step, double tolerance);

/// Of one outline that `cut` has given at `position`; above 0 where the part is convex. It is exact
/// if the skin has a shape, and then its stations are at most `step` apart. Otherwise it is the
/// mean over a few facets, or over at least twice the step.
Profile profile_of(const Curve& outline, const Skin& skin, int axis, double position, double step);

}  // namespace moldwright::drawing::detail

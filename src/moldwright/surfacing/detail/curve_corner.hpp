#pragma once

#include <array>
#include <optional>

#include "moldwright/spline/ruler.hpp"

namespace moldwright::surfacing::detail {

/// What a blend may keep of two curves.
struct CurveCorner {
  /// Each runs away from the crossing, or from its end if there is none.
  std::array<spline::Ruler, 2> legs;
  bool crosses = false;
};

/// At the crossing that is nearest to `near`, in the corner that holds it; or else at the ends that
/// are nearest to it. Without it, the longer sides are kept, or the ends nearest to each other.
/// One curve that is given twice is split at its own corner.
/// @throws InputError if that leaves a choice open, or nothing of a curve.
CurveCorner corner_between(const spline::Path& a, const spline::Path& b, std::optional<Vec3> near);

}  // namespace moldwright::surfacing::detail

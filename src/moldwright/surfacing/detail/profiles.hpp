#pragma once

#include <span>

#include "moldwright/spline/approximate.hpp"

namespace moldwright::surfacing::detail {

/// The ends and the corners.
std::vector<double> corners_of(const spline::Ruler& ruler);

/// Keeps the joints of low continuity, and the others only if they are few.
std::vector<spline::Joint> notable(std::vector<spline::Joint> joints);

/// One or two sections over one basis, within `tolerance` mm and with their own end tangents. Even
/// shares of their lengths correspond, and so do their corners if they have equally many.
/// @throws GeometryError if they are too intricate.
spline::Bundle common_profiles(std::span<const spline::Path> sections, double tolerance);

}  // namespace moldwright::surfacing::detail

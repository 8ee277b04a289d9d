#pragma once

#include <array>

#include "moldwright/core/vec.hpp"
#include "moldwright/mill/cutter.hpp"

/// One body against one triangle. The body's axis is at x = y = 0. Heights are those of the body's
/// underside, and minus infinity where nothing stops it.
namespace moldwright::mill::detail {

using Corners = std::array<Vec3, 3>;

/// Where a body comes to rest.
struct Rest {
  double height = -infinity;
  Vec3 point;   ///< On the triangle.
  Vec3 normal;  ///< Of the surface on which the tip moves while it rests on this triangle.
};

double rest_height(const Body& body, const Corners& corners);
Rest rest_on(const Body& body, const Corners& corners);

struct Lift {
  double height = -infinity;  ///< At which the move must start to pass over the triangle.
  double share = 0;           ///< Of the move, at which the body then touches it.
};

/// For a body that moves by `move`. It may miss a contact at the very start.
Lift lift_over(const Body& body, const Corners& corners, Vec3 move);

}  // namespace moldwright::mill::detail

#pragma once

#include "moldwright/surfacing/detail/roller.hpp"

namespace moldwright::surfacing::detail {

/// A point of the branch of the two shapes' edge that is nearest to `near`.
/// @throws Misfit if they do not meet.
Section nearest_crossing(const Roller& roller, Vec3 near);

}  // namespace moldwright::surfacing::detail

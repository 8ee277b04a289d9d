#pragma once

#include "moldwright/surfacing/detail/layout.hpp"

namespace moldwright::surfacing::detail {

/// Only the fillet's own arc counts: the rest of the gauge may reach through anything.
/// @throws Misfit if the fillet would pass through a face of either shape.
void require_no_obstacle(const Roller& roller, const Layout& layout);

}  // namespace moldwright::surfacing::detail

#pragma once

#include "moldwright/surfacing/detail/roller.hpp"

namespace moldwright::surfacing::detail {

/// Of the points at which the two shapes meet and that `counts`, about the nearest to `near`.
std::optional<Section> nearest_crossing(const Roller& roller, Vec3 near,
                                        const std::function<bool(const Section&)>& counts);

}  // namespace moldwright::surfacing::detail

#pragma once

#include "moldwright/drawing/draw.hpp"

namespace moldwright::drawing::detail {

/// The lines and text of a plot with its axes. Its frame runs from the origin to `size`.
Sheet graph_of(const Plot& plot, Vec2 size, double pen);

}  // namespace moldwright::drawing::detail

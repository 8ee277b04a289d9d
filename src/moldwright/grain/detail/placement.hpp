#pragma once

#include "moldwright/grain/detail/atlas.hpp"
#include "moldwright/grain/detail/chart.hpp"

/// Ways to turn and shift a new chart so that its coordinates are those of the texture.
namespace moldwright::grain::detail {

/// Centers the chart, with the image upright on a wall and running along +x on a floor.
/// Returns the chart's width and height.
Vec2 place_upright(const Carrier& carrier, Chart& chart);

/// Carries on the texture from across a sharp edge, if a long enough stretch of edge allows.
void continue_over_edge(const Carrier& carrier, const Atlas& atlas, Chart& chart);

/// Carries on the texture of the patch that the chart overlaps most. Returns false if it
/// overlaps none.
bool continue_overlapped(const Atlas& atlas, Chart& chart);

}  // namespace moldwright::grain::detail

#pragma once

#include "moldwright/grain/detail/field.hpp"
#include "moldwright/grain/detail/graph_cut.hpp"

/// From a cut to the fields that a patch keeps. `grid` gives them their place in the chart.
namespace moldwright::grain::detail {

/// Costs are whole numbers; this many stand for the step from black to white.
inline constexpr double cost_unit = 4096;

/// 1 on the new side and 0 on the old, blended over three cells. The blend is wider only where it
/// would be over twice as steep as the texture, whose heights change by `rise` in a cell.
Field mask_of(const CutProblem& problem, const Cut& cut, Field grid, double rise);

/// What the seam paid, spread over the cells beside it.
Field scar_of(const CutProblem& problem, const Cut& cut, Field grid);

}  // namespace moldwright::grain::detail

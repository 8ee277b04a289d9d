#pragma once

#include "moldwright/grain/detail/ledger.hpp"
#include "moldwright/grain/detail/plan.hpp"
#include "moldwright/grain/detail/swatch.hpp"

namespace moldwright::grain::detail {

/// Sets every edge and triangle of an uneven `refinement`, so that the mesh stays within
/// `tolerance` mm of the true relief, and lowers the points of `fine` that lie on ramps.
/// @throws InputError if the relief is too sharp or too large for that.
void refine_unevenly(const Plan& plan, double tolerance, Refinement& refinement, FineMesh& fine,
                     Ledger& ledger, Progress& progress);

}  // namespace moldwright::grain::detail

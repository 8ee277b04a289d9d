#pragma once

#include "moldwright/core/progress.hpp"
#include "moldwright/grain/detail/layout.hpp"
#include "moldwright/grain/detail/ledger.hpp"
#include "moldwright/grain/detail/swatch.hpp"
#include "moldwright/grain/report.hpp"

namespace moldwright::grain::detail {

/// Measures the finished relief, whatever law faded it. It finds the triangles that the relief has
/// turned away from their mold half, and casts rays along the pull from a sample of them.
Undercut measure_undercut(const FineMesh& fine, const Layout& groups, const Shell& shell, Vec3 pull,
                          Ledger& ledger, Progress& progress);

}  // namespace moldwright::grain::detail

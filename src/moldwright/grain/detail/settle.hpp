#pragma once

#include <optional>

#include "moldwright/core/progress.hpp"
#include "moldwright/grain/detail/crossings.hpp"
#include "moldwright/grain/detail/layout.hpp"
#include "moldwright/grain/detail/ledger.hpp"

namespace moldwright::grain::detail {

/// Lowers the relief, a swatch at a time, until it crosses nothing and, with a `pull`, releases.
/// Each change is checked again with all that is near it, so the last look at every triangle saw
/// its final shape.
Crossings settle(FineMesh& fine, const Layout& groups, const Shell& shell, std::optional<Vec3> pull,
                 Ledger& ledger, Progress& progress);

/// The pieces that are checked at once: large enough that their neighbors add little.
Layout checking_groups(const Refinement& refinement);

/// Calls `step(first, count)` for runs of `weights` that together cover them. The runs follow
/// neither the number of threads nor that of ranks, and so no result does.
void in_batches(const std::vector<std::size_t>& weights,
                const std::function<void(std::size_t first, std::size_t count)>& step);

}  // namespace moldwright::grain::detail

#pragma once

#include <optional>

#include "moldwright/core/progress.hpp"
#include "moldwright/grain/detail/crossings.hpp"

namespace moldwright::grain::detail {

/// Lowers the relief, a swatch at a time, until it crosses nothing and, with a `pull`, releases.
/// Each change is checked again with all that is near it, so the last look at every triangle saw
/// its final shape.
Crossings settle(FineMesh& fine, const Refinement& refinement, const Shell& shell, double depth,
                 std::optional<Vec3> pull, Progress& progress);

}  // namespace moldwright::grain::detail

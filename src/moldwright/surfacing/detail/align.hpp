#pragma once

#include "moldwright/surfacing/detail/rails.hpp"
#include "moldwright/surfacing/sweep.hpp"

namespace moldwright::surfacing::detail {

/// Of two sections on a single guide, makes the second run as the first does when that is carried
/// to it, and if both are closed, start where the first does.
void align_sections(Rails& rails, const SweepOptions& options);

}  // namespace moldwright::surfacing::detail

#pragma once

#include "moldwright/core/progress.hpp"
#include "moldwright/grain/detail/atlas.hpp"
#include "moldwright/grain/options.hpp"
#include "moldwright/grain/report.hpp"

namespace moldwright::grain::detail {

/// Covers the chosen triangles with the texture. Every length that it works at follows the
/// carrier's spacing, so its cost does not depend on the pitch.
Atlas solve_mapping(const Carrier& carrier, const Texture& texture, const Options& options,
                    Progress& progress);

Stretch measure_stretch(const Carrier& carrier, const Atlas& atlas, const Texture& texture);

}  // namespace moldwright::grain::detail

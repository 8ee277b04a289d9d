#pragma once

#include "moldwright/core/progress.hpp"
#include "moldwright/grain/detail/seam.hpp"

namespace moldwright::grain::detail {

/// Lays small patches over the worst places of the seams, for as long as that pays. A chart has
/// one offset for its whole border; a small patch has as many to choose from for one spot.
void heal_seams(Atlas& atlas, const Carrier& carrier, Index coat, const SeamImage& image,
                ChartLimits limits, Progress& progress);

}  // namespace moldwright::grain::detail

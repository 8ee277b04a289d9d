#pragma once

#include "moldwright/grain/detail/mapping.hpp"

namespace moldwright::grain::detail {

/// The mappings `patches` and `march`: charts that are walked out from seeds, and joined by seams.
void paste_patches(const Ground& ground, Atlas& atlas, Progress& progress);

}  // namespace moldwright::grain::detail

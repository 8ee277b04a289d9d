#pragma once

#include "moldwright/lod/detail/editor.hpp"
#include "moldwright/lod/simplify.hpp"

namespace moldwright::lod::detail {

/// Collapses edges, the least coarse first, until none is left to collapse. In a first stage each
/// outline is held as a loop. In the second its feature is released, and the base closes over it.
void coarsen(Editor& editor, const SimplifyOptions& options, Progress& progress);

}  // namespace moldwright::lod::detail

#pragma once

#include "moldwright/lod/detail/editor.hpp"

namespace moldwright::lod::detail {

/// Splits edges longer than `pitch`, and mends triangles of less than `least_stretch` by flips,
/// collapses and Rivara's longest-edge splits, as far as the shape allows.
/// @throws InputError if that would take more than `most_triangles`.
void improve(Editor& editor, double least_stretch, double pitch, Progress& progress);

}  // namespace moldwright::lod::detail

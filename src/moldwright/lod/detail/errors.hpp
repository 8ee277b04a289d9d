#pragma once

#include "moldwright/lod/detail/history.hpp"

namespace moldwright::lod::detail {

/// Fills in the errors of a complete history. Each sample of the input follows the updates from
/// facet to nearest facet, and a facet's error is the distance of the farthest sample that passed
/// through. So in any extracted mesh, each sample lies within the error of one of its facets.
/// Probes on each facet go the other way.
void measure_errors(History& history, Progress& progress);

/// Fills in the grades, from the errors.
void grade_facets(History& history);

}  // namespace moldwright::lod::detail

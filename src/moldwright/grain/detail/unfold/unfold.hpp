#pragma once

#include "moldwright/grain/detail/mapping.hpp"

namespace moldwright::grain::detail {

/// The mapping `unfold`: maps of least stretch over sheets that are as large as can be, with whole
/// repeats around closed walls.
void unfold(const Ground& ground, Atlas& atlas, Progress& progress);

}  // namespace moldwright::grain::detail

#pragma once

#include "moldwright/grain/detail/placement.hpp"
#include "moldwright/grain/detail/unfold/sheet.hpp"

namespace moldwright::grain::detail {

/// Places a map that has periods in the texture, and scales it so that each is a whole number of
/// repeats. Returns a closure for each, or none if a period is under half a repeat.
std::vector<Closure> close_around(const Ground& ground, const Sheet& sheet,
                                  const std::optional<Anchor>& origin, FlatMap& map);

}  // namespace moldwright::grain::detail

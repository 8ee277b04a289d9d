#pragma once

#include <cstdint>
#include <vector>

#include "moldwright/mill/detail/setup.hpp"
#include "moldwright/mill/detail/tiled_part.hpp"

namespace moldwright::mill::detail {

/// Regions that cover every place from which the tool can touch the part. Each loads about
/// `triangles` or fewer, unless the tool's own width leaves little of such a region to cut.
/// @throws InputError if what lies within the tool's reach is too much to hold.
std::vector<Window> divide(const TiledPart& part, const Options& options, const Budget& budget,
                           std::uint64_t triangles);

}  // namespace moldwright::mill::detail

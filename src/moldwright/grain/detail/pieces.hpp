#pragma once

#include <functional>
#include <span>
#include "moldwright/grain/detail/layout.hpp"
#include "moldwright/grain/detail/plan.hpp"
#include "moldwright/grain/detail/swatch.hpp"
#include "moldwright/mesh/sink.hpp"

namespace moldwright::grain::detail {

/// Gives the sink for a tile, on which `begin` has been called. It is asked once for each, when
/// the tile before it has been finished.
using SinkForTile = std::function<mesh::Sink&(std::size_t tile)>;

/// Makes the pieces of these tiles side by side, writes them in order, and finishes each sink.
void write_tiles(const Plan& plan, const FineMesh& fine, const Layout& layout,
                 std::span<const std::size_t> tiles, const SinkForTile& sink_for,
                 Progress& progress);

}  // namespace moldwright::grain::detail

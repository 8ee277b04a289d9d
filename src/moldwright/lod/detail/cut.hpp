#pragma once

#include <optional>
#include <span>
#include <vector>

#include "moldwright/lod/detail/history.hpp"

namespace moldwright::lod::detail {

/// Facets that make one mesh, in rising order, and that mesh. The input itself keeps its own order.
struct Cut {
  std::vector<Index> facets;
  mesh::Mesh mesh;
  std::optional<Vec3> crossing;  ///< Where the finest facets cross, as no refining can mend.
};

/// The features must hold all that they need. Facets from levels that never met can clash, so each
/// cut is checked, and refined where they do.

/// With `improved`, after the updates that make the input fit for FEM.
Cut finest_cut(const History& history, std::span<const Id> kept, bool improved);

/// At most `count` facets, or else the fewest that do not clash.
Cut cut_to_count(const History& history, std::span<const Id> kept, std::size_t count,
                 Progress& progress);

Cut cut_to_error(const History& history, std::span<const Id> kept, double error,
                 Progress& progress);

}  // namespace moldwright::lod::detail

#pragma once

#include <vector>

#include "moldwright/mesh/detail/facets.hpp"

namespace moldwright::mesh::detail {

/// What the facets say about the surface that they were cut from.
struct Creases {
  /// For each side, whether the normal jumps there: an open border, a sharp edge, or a shallow
  /// crease that is no step of a tessellated curve.
  std::vector<char> at_side;
  /// For each facet, whether it is a real plane rather than a piece of a curve.
  std::vector<char> flat;
};

/// Sharp edges that enclose no face, and together span less than `speck` mm, count as noise.
Creases find_creases(const Facets& facets, double speck);

}  // namespace moldwright::mesh::detail

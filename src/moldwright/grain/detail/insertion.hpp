#pragma once

#include "moldwright/grain/detail/swatch.hpp"
#include "moldwright/grain/detail/target.hpp"

namespace moldwright::grain::detail {

struct FittedLattice {
  Lattice lattice;
  std::vector<Lowered> lowered;  ///< Those of its inner points that lie on ramps.
};

/// Few triangles that follow the relief over a carrier triangle, whose sides `fine` has cut. The
/// worst place gets a vertex until none is too far off, as in Garland and Heckbert, "Fast Polygonal
/// Approximation of Terrains and Height Fields". `mitered` says which sides need a strip.
FittedLattice fit_lattice(const Target& target, const FineMesh& fine, Index triangle,
                          std::array<bool, 3> mitered);

}  // namespace moldwright::grain::detail

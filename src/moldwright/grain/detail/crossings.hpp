#pragma once

#include <vector>

#include "moldwright/grain/detail/swatch.hpp"

namespace moldwright::grain::detail {

/// Carrier triangles on which fine triangles cross.
struct Crossings {
  std::vector<Index> lowered;  ///< Where the relief was the cause.
  std::vector<Index> own;      ///< Where sinking did not help: the part crosses itself.
};

/// Finds, exactly, the triangles that cross those on the swatch's first carrier triangles, `own`,
/// and lowers their relief by one step. The last step sinks them.
Crossings lower_crossings(Swatch& swatch, std::span<const Index> own, const FineMesh& fine,
                          double depth);

/// Rounds as STL does, so that a check holds for that file too. Far from the origin single
/// precision cannot hold relief of this depth at all, and the doubles are left.
void round_to_single(mesh::Mesh& mesh, double depth);

}  // namespace moldwright::grain::detail

#pragma once

#include <vector>

#include "moldwright/grain/detail/swatch.hpp"

namespace moldwright::grain::detail {

/// Carrier triangles on which fine triangles cross.
struct Crossings {
  std::vector<Index> lowered;  ///< Where the relief was the cause.
  std::vector<Index> own;      ///< Where sinking did not help: the part crosses itself.
};

/// Finds the triangles that cross, exactly, and lowers their relief by one step. The last step
/// sinks them.
Crossings lower_crossings(Swatch& swatch, const FineMesh& fine, double depth);

}  // namespace moldwright::grain::detail

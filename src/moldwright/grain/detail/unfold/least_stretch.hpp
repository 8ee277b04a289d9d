#pragma once

#include "moldwright/core/progress.hpp"
#include "moldwright/grain/detail/springs.hpp"
#include "moldwright/grain/detail/unfold/sheet.hpp"

namespace moldwright::grain::detail {

/// How far a map is from keeping lengths. 0.05 is 5%.
struct Distortion {
  double mean = 0;  ///< The root mean square by area.
  double high = 0;  ///< What all but a fiftieth of the area stays within.
  bool flips = false;
};

Distortion distortion_of(const Sheet& sheet, const FlatMap& map);

/// Lowers the symmetric Dirichlet energy (Smith and Schaefer, "Bijective Parameterization with Free
/// Boundaries") by L-BFGS, with the sheet's cotangent `springs` as the first guess of the Hessian.
/// The periods stay, and so does y if `keep_rows`. A map with no flipped triangle gets none.
void lessen_stretch(const Sheet& sheet, const Springs& springs, bool keep_rows, FlatMap& map,
                    const Progress& progress);

}  // namespace moldwright::grain::detail

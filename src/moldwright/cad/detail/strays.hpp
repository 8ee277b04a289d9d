#pragma once

#include <vector>

#include "moldwright/cad/detail/mend.hpp"
#include "moldwright/cad/detail/patch.hpp"

namespace moldwright::cad::detail {

/// A cubic triangle that lies farther from its surface than the tolerance and the gaps explain.
struct Stray {
  Index face = no_index;
  Box box;
  double error = 0;  ///< mm.
  /// Too far off to be returned.
  bool lost = false;
};

/// The worst comes first. A flat mesh has none.
std::vector<Stray> find_strays(const Whole& whole, const std::vector<FaceMesh>& meshes,
                               const Sizing& sizing);

/// Halves the border segments that pass by the strays of their own faces.
std::vector<Cut> cuts_for_strays(const std::vector<Stray>& strays,
                                 const std::vector<FaceMesh>& meshes, const Sizing& sizing);

}  // namespace moldwright::cad::detail

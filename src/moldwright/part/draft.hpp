#pragma once

#include <vector>

#include "moldwright/part/part.hpp"

namespace moldwright::part {

/// Draft is in degrees: 0 on an upright wall, 90 where the surface looks along the pull, and
/// below 0 where it looks toward the other mold half.
struct FaceDraft {
  double least = 0;
  double greatest = 0;
  double undercut_area = 0;  ///< mm².
  Box undercut;              ///< Where that area lies; empty if there is none.
};

/// The surface that is not undercut and has from `low` up to `high` degrees toward either half.
struct DraftBand {
  double low = 0;
  double high = 0;
  double area = 0;  ///< mm².
};

struct DraftAnalysis {
  std::vector<FaceDraft> faces;
  std::vector<DraftBand> bands;
  double undercut_area = 0;  ///< Of the surface that neither mold half sees, mm².
  double resolution = 0;     ///< An overhang of less than about this is not found, mm.
};

/// Draft and undercut in a two-part mold that opens along `pull`. Areas come from even samples.
/// @throws InputError if `pull` has no direction.
DraftAnalysis analyze_draft(const Part& part, Vec3 pull, Progress& progress);

}  // namespace moldwright::part

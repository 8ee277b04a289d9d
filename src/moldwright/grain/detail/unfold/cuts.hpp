#pragma once

#include <optional>

#include "moldwright/grain/detail/unfold/frames.hpp"

/// Where to cut what does not lie flat in one piece.
namespace moldwright::grain::detail {

/// The parts of `piece` that are connected through `joints`.
std::vector<Piece> connected_parts(const Carrier& carrier, const std::vector<Joint>& joints,
                                   const Piece& piece);

/// The axes that walls may stand around, the likeliest first: the pull, z, y and x, then the
/// commonest normals of the piece and the line across them.
std::vector<Vec3> likely_axes(const Carrier& carrier, const Piece& piece, std::optional<Vec3> pull);

struct Split {
  std::vector<Piece> pieces;  ///< At least two, unless the sheet is one triangle.
  double exposure = 1;        ///< Of the cuts: 0 in a tight fillet, and 1 on open ground.
};

/// Parts the walls around an axis from what faces along it, by the axis and the slope whose cuts
/// show least.
Split split(const Carrier& carrier, const Sheet& sheet, std::optional<Vec3> pull);

/// Slits a wall from one rim to the other, by the path that shows least.
void slit_wall(const Carrier& carrier, const Sheet& sheet, const Rims& rims,
               std::vector<Joint>& joints);

/// Slits a cone from its tip or small end to its border. Returns false if the sheet is no cone.
bool slit_cone(const Carrier& carrier, const Sheet& sheet, std::vector<Joint>& joints);

/// The unit normal at the middle of a triangle.
Vec3 middle_normal(const Carrier& carrier, Index triangle);

}  // namespace moldwright::grain::detail

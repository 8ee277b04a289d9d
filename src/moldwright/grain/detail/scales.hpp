#pragma once

#include <span>

#include "moldwright/grain/detail/coating.hpp"
#include "moldwright/grain/options.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::grain::detail {

/// The lengths that a job works at, mm.
struct Scales {
  double pitch = 0;
  double spacing = 0;            ///< Of the carrier.
  double size = 0;               ///< The diagonal of the part.
  bool pitch_held_back = false;  ///< The default pitch is coarser than the image deserves.
};

/// The edge of equilateral triangles, `count` of which cover `area`.
double edge_for(double area, double count);

/// The finest that any coat asks for.
/// @throws InputError if the pitch would give too many triangles, or a tile is out of all
/// proportion to the part.
Scales choose_scales(const part::Part& part, std::span<const Coating> coats);

/// @throws InputError if the depth is out of all proportion to the part.
void check_depth(const Options& options, const Scales& scales);

}  // namespace moldwright::grain::detail

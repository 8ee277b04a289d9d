#pragma once

#include "moldwright/grain/detail/texture.hpp"
#include "moldwright/grain/options.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::grain::detail {

/// The lengths that a job works at, mm.
struct Scales {
  double pitch = 0;
  double spacing = 0;            ///< Of the carrier.
  bool pitch_held_back = false;  ///< The default pitch is coarser than the image deserves.
};

/// @throws InputError if the pitch would give too many triangles, or the tile or the depth is out
/// of all proportion to the part.
Scales choose_scales(const part::Part& part, const Texture& texture, const Options& options);

}  // namespace moldwright::grain::detail

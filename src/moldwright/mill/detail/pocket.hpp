#pragma once

#include <vector>

#include "moldwright/mill/detail/region.hpp"
#include "moldwright/mill/detail/setup.hpp"
#include "moldwright/nc/toolpath.hpp"

namespace moldwright::mill::detail {

class Remains;

/// One level of roughing.
struct Slab {
  Region free;   ///< Where the tip may go.
  double z = 0;  ///< Of the tip.
  /// The tool meets no stock anywhere in `free` while its tip is at this height or above.
  double open_z = 0;
  const Remains* remains = nullptr;  ///< What earlier operations have left, if there were any.
};

struct Cleared {
  /// From a rapid at the safe height to one back up to it. Empty if there is nothing to cut.
  nc::Toolpath path;
  std::size_t passes = 0;
};

/// How roughing passes are laid.
struct Pocketing {
  Pocketing(const Setup& job, const Box& stock_box, double between);

  /// The connected pieces of `free` that are large enough to ramp into.
  std::vector<Region> pockets_of(const Region& free) const;

  /// The height of the ridges between passes, mm.
  double ridge() const;

  /// From the inside out, in climb cuts.
  Cleared clear(const Slab& slab) const;

  const Setup& setup;
  Box stock;
  double stepover;
  double covered;    ///< No free place is farther than this from a pass, mm.
  double precision;  ///< Of each offset, mm.
  Region window;     ///< From where the cutter reaches the stock.
};

}  // namespace moldwright::mill::detail

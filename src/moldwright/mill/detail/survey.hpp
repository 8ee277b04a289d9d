#pragma once

#include <vector>

#include "moldwright/mill/detail/setup.hpp"
#include "moldwright/mill/report.hpp"

namespace moldwright::mill::detail {

/// A point of a face to cut, and the place from which the tool touches it.
struct Spot {
  Vec3 point;
  Vec3 normal;
  Vec3 tip;
};

struct Survey {
  std::vector<Spot> reached;
  std::vector<Vec3> held_off;  ///< Places of the tip that only the shank or the holder forbids.
  Areas areas;
  /// Of `areas.below_bottom`, what has no stock over it if the block is as the options say, mm².
  double bare_foot = 0;
};

/// Tries the tool on `count` points spread evenly over the faces to cut. Another `series` gives
/// other points.
Survey survey(const Setup& setup, std::size_t count, int series);

}  // namespace moldwright::mill::detail

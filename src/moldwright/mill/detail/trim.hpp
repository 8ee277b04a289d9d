#pragma once

#include <functional>

#include "moldwright/mill/detail/pass.hpp"

namespace moldwright::mill::detail {

/// The unit vector from the part toward the tool at `tip`, where `contact` came from a slightly
/// wider `surface`. It is level where the tool's side touches a wall.
Vec3 away_from(const CutterSurface& surface, const Contact& contact, Vec3 tip);

/// Keeps the stretches of a pass on which the cutting end works on a face that is to be cut.
struct Trim {
  const Setup& setup;
  double spacing;  ///< Between neighboring passes, mm.
  /// Narrows that further, given the tip and the z of `away_from`.
  std::function<bool(Vec3 tip, double rise)> accepts = {};
  double bridged = 0;   ///< A shorter stretch that `accepts` refuses is cut all the same, mm.
  double shortest = 0;  ///< A shorter open stretch is left out, mm.

  std::vector<Pass> operator()(const Pass& pass) const;
};

}  // namespace moldwright::mill::detail

#pragma once

#include <cmath>

#include "moldwright/core/vec.hpp"

namespace moldwright {

/// A figure for a text with this many decimals. One that rounds to zero loses its sign.
inline double to_decimals(double value, int decimals) {
  const double scale = std::pow(10.0, decimals);
  return std::round(value * scale) / scale + 0.0;
}

inline Vec3 to_decimals(Vec3 p, int decimals) {
  return {to_decimals(p.x, decimals), to_decimals(p.y, decimals), to_decimals(p.z, decimals)};
}

}  // namespace moldwright

#pragma once

#include "moldwright/core/vec.hpp"

namespace moldwright::language::detail {

/// Of an angle in degrees. It is exact where the result is 0, a half or 1, so that what is turned
/// by a right angle lands where it is expected.
inline double sine(double angle) {
  double turn = std::remainder(angle, 360);
  turn = std::abs(turn) > 90 ? std::copysign(180, turn) - turn : turn;
  return std::abs(turn) == 30 ? std::copysign(0.5, turn) : std::sin(radians(turn));
}

inline double cosine(double angle) {
  return sine(90 - std::abs(std::remainder(angle, 360)));
}

}  // namespace moldwright::language::detail

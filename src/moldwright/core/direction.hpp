#pragma once

#include <string>
#include <string_view>

#include "moldwright/core/error.hpp"
#include "moldwright/core/vec.hpp"

namespace moldwright {

/// The unit vector along a direction that `option` gave.
/// @throws InputError if it is zero or not finite.
inline Vec3 require_direction(std::string_view option, Vec3 direction) {
  const Vec3 unit = normalized(direction);
  if (!is_finite(direction) || unit == Vec3{}) {
    throw InputError(std::string(option) + " has no direction; give one such as +z or 1,-1,0");
  }
  return unit;
}

}  // namespace moldwright

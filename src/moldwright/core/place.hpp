#pragma once

#include <fmt/core.h>

#include <string>

#include "moldwright/core/vec.hpp"

namespace moldwright {

/// A point as a message gives it, and as a model would write it: "[1.5, 0, -2.25]".
inline std::string place(Vec3 p) {
  const auto shown = [](double value) { return std::round(value * 1000) / 1000 + 0.0; };
  return fmt::format("[{}, {}, {}]", shown(p.x), shown(p.y), shown(p.z));
}

}  // namespace moldwright

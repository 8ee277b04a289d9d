#pragma once

#include <cmath>
#include <initializer_list>
#include <string>

#include "moldwright/drawing/detail/lettering.hpp"

namespace moldwright::drawing::detail {

/// The least of the `steps`, times a power of ten, that is not below `value`, which is above 0.
inline double rounded_up(double value, std::initializer_list<double> steps = {1, 2, 5}) {
  constexpr double rounding = 1 + 1e-9;
  const double power = std::pow(10, std::floor(std::log10(value)));
  for (const double step : steps) {
    if (value <= step * power * rounding) {
      return step * power;
    }
  }
  return 10 * power;
}

/// A figure on a scale whose marks are `step` apart.
inline std::string figure_on_scale(double value, double step) {
  return figure(value, std::max(1, 2 - static_cast<int>(std::floor(std::log10(step)))));
}

}  // namespace moldwright::drawing::detail

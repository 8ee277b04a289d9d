#pragma once

#include <array>

#include "moldwright/core/transform.hpp"

namespace moldwright::surfacing::detail {

template <std::size_t size>
using Unknowns = std::array<double, size>;

/// Drives three residuals toward 0 by Levenberg and Marquardt's method. Each step is the shortest
/// that does so, which copes with spare unknowns and with those that change nothing. Residuals and
/// unknowns are about 1 in size, and no trial is beyond `farthest`.
template <std::size_t size, class Residual>
Unknowns<size> least_residual(const Residual& residual, Unknowns<size> x,
                              const Unknowns<size>& farthest) {
  constexpr double settled = 1e-13;  // About the rounding of a residual.
  constexpr double difference = 1e-7;
  constexpr double least_gain = 0.003;  // A search that gains less in a step is stuck.
  constexpr int most_steps = 60;
  Vec3 miss = residual(x);
  double damping = 0;
  for (int count = 0; count < most_steps && norm(miss) > settled; ++count) {
    std::array<Vec3, size> slopes;
    for (std::size_t k = 0; k < size; ++k) {
      Unknowns<size> beside = x;
      beside[k] += difference;
      slopes[k] = (residual(beside) - miss) / difference;
    }
    const double before = norm(miss);
    while (damping < 1e3) {
      const Transform normal = Transform::about({}, [&](Vec3 v) {
        Vec3 sum = (damping + 1e-15) * v;
        for (const Vec3& slope : slopes) {
          sum += dot(slope, v) * slope;
        }
        return sum;
      });
      const Vec3 pull = normal.inverse().of_vector(miss);
      Unknowns<size> next = x;
      bool is_near = true;
      for (std::size_t k = 0; k < size; ++k) {
        next[k] -= dot(slopes[k], pull);
        is_near = is_near && std::abs(next[k]) < farthest[k];
      }
      const Vec3 next_miss = is_near ? residual(next) : miss;
      if (norm(next_miss) < before) {
        x = next;
        miss = next_miss;
        damping /= 10;
        break;
      }
      damping = std::max(10 * damping, 1e-4 * before);
    }
    if (!(norm(miss) < (1 - least_gain) * before)) {
      break;
    }
  }
  return x;
}

}  // namespace moldwright::surfacing::detail

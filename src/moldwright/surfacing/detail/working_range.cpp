#include "moldwright/surfacing/detail/working_range.hpp"

#include <algorithm>
#include <cmath>

namespace moldwright::surfacing::detail {
namespace {

constexpr int numbers_in_a_decade = 900;

// Beyond this factor from the guess, the search takes longer strides.
constexpr double near_factor = 10;
constexpr double far_stride = 1.7;

/// Counts the numbers of three digits, from 1.00.
int index_of(double value) {
  const double decade = std::floor(std::log10(value));
  return static_cast<int>(numbers_in_a_decade * decade +
                          std::round(value * std::pow(10, 2 - decade)) - 100);
}

/// Just the number that its digits are read as.
double number_at(int index) {
  const double decade = std::floor(1.0 * index / numbers_in_a_decade);
  const double digits = 100 + index - numbers_in_a_decade * decade;
  return decade < 2 ? digits / std::pow(10, 2 - decade) : digits * std::pow(10, decade - 2);
}

/// The last number that works, on the way from `good` to `limit`.
double last_toward(const std::function<bool(double)>& works, int good, int limit) {
  const int way = limit < good ? -1 : 1;
  int bad = limit + way;
  for (double factor = 2; good != limit; factor *= 2) {
    const int far = index_of(number_at(good) * std::pow(factor, way));
    const int next = way < 0 ? std::max(far, limit) : std::min(far, limit);
    if (!works(number_at(next))) {
      bad = next;
      break;
    }
    good = next;
  }
  while (std::abs(bad - good) > 1) {
    const int middle = good + (bad - good) / 2;
    (works(number_at(middle)) ? good : bad) = middle;
  }
  return number_at(good);
}

}  // namespace

double three_digits(double value) {
  return number_at(index_of(value));
}

std::optional<std::array<double, 2>> working_range(const std::function<bool(double)>& works,
                                                   double guess, double stride) {
  guess = std::clamp(guess, least_peak_radius, largest_peak_radius);
  for (double factor = stride; factor < largest_peak_radius / least_peak_radius;) {
    for (const double trial : {guess * stride / factor, guess * factor}) {
      if (trial >= least_peak_radius && trial <= largest_peak_radius &&
          works(three_digits(trial))) {
        return std::array{last_toward(works, index_of(trial), index_of(least_peak_radius)),
                          last_toward(works, index_of(trial), index_of(largest_peak_radius))};
      }
    }
    factor *= factor < near_factor ? stride : std::max(stride, far_stride);
  }
  return std::nullopt;
}

}  // namespace moldwright::surfacing::detail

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

using Works = std::function<bool(double)>;

/// An index that works, and one beyond it that fails or is out of bounds.
struct Bracket {
  int good = 0;
  int bad = 0;
};

Bracket walk(const Works& works, int good, int limit, const Strides& strides) {
  const int way = limit < good ? -1 : 1;
  double factor = strides.inside;
  for (double gone = 1; good != limit; gone *= factor) {
    factor = gone < strides.reach ? factor : 2 * factor;
    const int far = index_of(number_at(good) * std::pow(factor, way));
    const int next = way < 0 ? std::max(far, limit) : std::min(far, limit);
    if (!works(number_at(next))) {
      return {good, next};
    }
    good = next;
  }
  return {good, limit + way};
}

double last_that_works(const Works& works, Bracket ends) {
  while (std::abs(ends.bad - ends.good) > 1) {
    const int middle = ends.good + (ends.bad - ends.good) / 2;
    (works(number_at(middle)) ? ends.good : ends.bad) = middle;
  }
  return number_at(ends.good);
}

std::array<double, 2> range_around(const Works& works, int good, std::array<int, 2> limits,
                                   const Strides& strides) {
  const Bracket low = walk(works, good, limits[0], strides);
  const int below = index_of(number_at(low.bad) / strides.outside);
  if (strides.lowest && below >= limits[0] && works(number_at(below))) {
    return range_around(works, below, {limits[0], low.bad - 1}, strides);
  }
  return {last_that_works(works, low),
          last_that_works(works, walk(works, good, limits[1], strides))};
}

/// The least and the greatest index of a range that holds `value`.
std::array<int, 2> limits_around(double value, std::optional<double> refused) {
  std::array limits{index_of(least_peak_radius), index_of(largest_peak_radius)};
  if (refused && *refused >= least_peak_radius) {
    const int index = index_of(*refused);
    if (*refused < value) {
      limits[0] = number_at(index) > *refused ? index : index + 1;
    } else {
      limits[1] = number_at(index) < *refused ? index : index - 1;
    }
  }
  return limits;
}

}  // namespace

double three_digits(double value) {
  return number_at(index_of(value));
}

std::optional<std::array<double, 2>> working_range(const std::function<bool(double)>& works,
                                                   double guess, const Strides& strides,
                                                   std::optional<double> refused) {
  const double stride = strides.outside;
  guess = std::clamp(guess, least_peak_radius, largest_peak_radius);
  for (double factor = stride; factor < largest_peak_radius / least_peak_radius;) {
    for (const double trial : {guess * stride / factor, guess * factor}) {
      const double value = three_digits(trial);
      if (trial >= least_peak_radius && trial <= largest_peak_radius && value != refused &&
          works(value)) {
        return range_around(works, index_of(value), limits_around(value, refused), strides);
      }
    }
    factor *= factor < near_factor ? stride : std::max(stride, far_stride);
  }
  return std::nullopt;
}

}  // namespace moldwright::surfacing::detail

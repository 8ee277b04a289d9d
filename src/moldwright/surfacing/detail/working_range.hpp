#pragma once

#include <array>
#include <functional>
#include <optional>

namespace moldwright::surfacing::detail {

/// Of a blend's peak radius, mm.
inline constexpr double least_peak_radius = 0.01;
inline constexpr double largest_peak_radius = 1e5;

/// The nearest number of three digits.
double three_digits(double value);

/// How closely a range is searched, as factors between trials.
struct Strides {
  double outside = 2;   ///< Toward the range. A narrower one may be missed.
  double inside = 2;    ///< From its first value to its ends. A narrower gap may be missed.
  double reach = 1;     ///< Beyond this factor from that value, those strides grow.
  bool lowest = false;  ///< The least lengths should work, so a range below a gap is taken.
};

/// The range of lengths around the one nearest to `guess` that `works`, within the limits of a peak
/// radius. Both ends have three digits and have been seen to work, and the next such number beyond
/// each has been seen to fail. It never holds `refused`, which is known to fail.
std::optional<std::array<double, 2>> working_range(const std::function<bool(double)>& works,
                                                   double guess, const Strides& strides,
                                                   std::optional<double> refused = {});

}  // namespace moldwright::surfacing::detail

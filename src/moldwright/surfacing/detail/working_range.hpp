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

/// The range of lengths around the one nearest to `guess` that `works`, within the limits of a peak
/// radius. Both ends have three digits and have been seen to work, and the next such number beyond
/// each has been seen to fail. A range narrower than the factor `stride` may be missed.
std::optional<std::array<double, 2>> working_range(const std::function<bool(double)>& works,
                                                   double guess, double stride);

}  // namespace moldwright::surfacing::detail

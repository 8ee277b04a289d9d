#pragma once

#include <cstdint>
#include <string>

#include "moldwright/nc/post.hpp"

namespace moldwright::nc::detail {

/// The most that is read, mm. It is beyond the travel of any machine.
inline constexpr double largest_coordinate = 1e6;

/// The values that a word of a program can have. All arguments are in mm.
class Grid {
 public:
  Grid(int decimals, bool inches);

  /// Between neighboring values.
  double step() const { return step_; }

  /// The farthest that rounding moves a point.
  double slip() const { return std::numbers::sqrt3 / 2 * step_; }

  /// The largest value with `digits` digits.
  double largest(int digits) const { return (std::pow(10.0, digits) - 1) * step_; }

  std::int64_t count(double value) const { return std::llrint(value / step_); }
  double rounded(double value) const { return static_cast<double>(count(value)) * step_; }
  Vec3 rounded(Vec3 p) const { return {rounded(p.x), rounded(p.y), rounded(p.z)}; }

  /// Always with a decimal point, and never with a zero at the end.
  void append(std::string& text, double value) const;

 private:
  int decimals_;
  double step_;
};

/// How a program's numbers are written, and how the post's share of the tolerance is spent.
struct Numbers {
  Grid lengths;
  Grid feeds;
  double largest = 0;    ///< Of a length, mm.
  double deviation = 0;  ///< Of the written moves from the path, mm. Never below `lengths.slip()`.
  double blending = 0;   ///< Of the machine from the written moves at a corner, mm.
};

/// The fewest decimals that hold `tolerance`.
/// @throws InputError if the controller's numbers are too coarse.
Numbers choose_numbers(const PostOptions& options, double tolerance);

}  // namespace moldwright::nc::detail

#include "moldwright/nc/detail/numbers.hpp"

#include <fmt/core.h>

#include <array>

#include "moldwright/core/units.hpp"

namespace moldwright::nc::detail {
namespace {

/// Every controller reads this many in mm. Each count of decimals is one higher in inches.
constexpr int usual_decimals = 3;
constexpr int feed_decimals = 1;

/// Of the tolerance. Less would slow the machine at every corner, and more would cost blocks.
constexpr double most_blending = 0.1;

/// Of the tolerance. It keeps the P of G64 above 0, which would mean no bound at all.
constexpr double least_blending = 0.02;

struct Rules {
  int decimals;  ///< The most, in mm.
  int digits;    ///< Of a whole number.
  bool blends;   ///< Whether a program can bound the rounding of corners.
};

// In the order of `Controller`. GRBL computes in single precision, and a Fanuc with the usual
// increment drops a fourth decimal.
constexpr std::array<Rules, 3> all_rules{{{5, 12, true}, {4, 8, false}, {3, 8, false}}};

/// Up to two significant digits.
double rounded_up(double value) {
  const double unit = std::pow(10.0, std::floor(std::log10(value)) - 1);
  return std::ceil(value / unit) * unit;
}

}  // namespace

Grid::Grid(int decimals, bool inches)
    : decimals_(decimals + (inches ? 1 : 0)),
      step_(millimeters(inches ? Unit::in : Unit::mm) / std::pow(10.0, decimals_)) {}

void Grid::append(std::string& text, double value) const {
  const std::int64_t steps = count(value);
  std::array<char, 32> digits{};
  std::size_t first = digits.size();
  std::int64_t rest = std::abs(steps);
  for (int place = 0; place <= decimals_ || rest > 0; ++place, rest /= 10) {
    if (place == decimals_) {
      digits[--first] = '.';
    }
    if (rest % 10 != 0 || first < digits.size()) {
      digits[--first] = static_cast<char>('0' + rest % 10);
    }
  }
  if (steps < 0) {
    digits[--first] = '-';
  }
  text.append(&digits[first], digits.size() - first);
}

Numbers choose_numbers(const PostOptions& options, double tolerance) {
  const Rules& rules = all_rules.at(static_cast<std::size_t>(options.controller));
  const double usable = post_share - (rules.blends ? least_blending : 0);
  for (int decimals = usual_decimals; decimals <= rules.decimals; ++decimals) {
    const Grid grid(decimals, options.inches);
    if (grid.slip() <= usable * tolerance) {
      const double share = post_share * tolerance;
      const double blending =
          rules.blends ? std::min(most_blending * tolerance, share - grid.slip()) : 0;
      // What is written must be read back, and an arc's center can lie half as far again.
      const double largest = std::min(grid.largest(rules.digits), largest_coordinate / 2);
      return {grid, Grid(feed_decimals, options.inches), largest, share - blending, blending};
    }
  }
  const auto least = [&](bool inches) {
    return rounded_up(Grid(rules.decimals, inches).slip() / usable);
  };
  throw InputError(fmt::format(
      "--tolerance {} is finer than the numbers of --post {} can hold; give at least {:.2g}{}",
      tolerance, name_of(options.controller), least(options.inches),
      options.inches ? fmt::format(", or {:.2g} for a program in mm", least(false)) : ""));
}

}  // namespace moldwright::nc::detail

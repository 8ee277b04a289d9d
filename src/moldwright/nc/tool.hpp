#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace moldwright::nc {

/// An end mill in its holder, in mm. Lengths are measured up from the tip.
struct Tool {
  double diameter = 0;
  double corner_radius = 0;            ///< 0 on a flat cutter, and half the diameter on a ball.
  std::optional<double> flute_length;  ///< Unset, the cutter cuts at any height.
  std::optional<double> shank;         ///< The diameter above the flutes; by default the cutter's.
  std::optional<double> holder;        ///< The holder's diameter.
  std::optional<double> reach;         ///< Where the holder begins. Unset, it is out of the way.

  double radius() const { return diameter / 2; }
};

/// Sets the diameter and the corner radius from "ball:D", "flat:D" or "bull:D:R".
/// @throws InputError if `text` is anything else.
void parse_cutter(std::string_view text, Tool& tool);

/// The cutter as `parse_cutter` reads it.
std::string cutter_name(const Tool& tool);

/// @throws InputError if a size is not above 0, or the sizes contradict each other.
void check(const Tool& tool);

}  // namespace moldwright::nc

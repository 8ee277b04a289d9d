#pragma once

#include <optional>
#include <string_view>

#include "moldwright/core/vec.hpp"

namespace moldwright::nc {

/// The block that a part is cut from. It lies along the machine's axes.
struct Stock {
  double margin = 0;       ///< Added to the sides and the top of the part's bounds, mm.
  std::optional<Box> box;  ///< The block itself, instead.

  Box around(const Box& part) const {
    return box.value_or(
        Box{part.low - Vec3{margin, margin, 0}, part.high + Vec3{margin, margin, margin}});
  }
};

/// Reads a margin, or two opposite corners as "X,Y,Z:X,Y,Z".
/// @throws InputError if `text` is neither, or as `check` does.
Stock parse_stock(std::string_view text);

/// @throws InputError if the margin is below 0, the block is empty, or a number is not finite.
void check(const Stock& stock);

}  // namespace moldwright::nc

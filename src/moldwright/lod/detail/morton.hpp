#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <vector>

#include "moldwright/core/vec.hpp"

/// Orders things along Morton's curve, which keeps neighbors together.
namespace moldwright::lod::detail {

/// Thirty bits for a place from 0 to 1 each way, above the thirty-two of an item's number.
/// A place that is not a number, as in a box of no size, counts as 0.
inline std::uint64_t morton_code(Vec3 place, std::uint32_t item) {
  std::uint64_t code = item;
  for (int k = 0; k < 3; ++k) {
    // Two zeros go between each two of ten bits.
    auto bits = static_cast<std::uint64_t>(place[k] > 0 ? std::min(1024 * place[k], 1023.0) : 0);
    bits = (bits | bits << 16) & 0x030000FF;
    bits = (bits | bits << 8) & 0x0300F00F;
    bits = (bits | bits << 4) & 0x030C30C3;
    code |= ((bits | bits << 2) & 0x09249249) << (32 + k);
  }
  return code;
}

/// The codes must come in the order of their items.
inline void sort_codes(std::vector<std::uint64_t>& codes) {
  std::vector<std::uint64_t> sorted(codes.size());
  for (int shift = 32; shift < 62; shift += 10) {
    std::array<std::uint32_t, 1025> starts{};
    for (const std::uint64_t code : codes) {
      ++starts[(code >> shift & 1023) + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const std::uint64_t code : codes) {
      sorted[starts[code >> shift & 1023]++] = code;
    }
    codes.swap(sorted);
  }
}

}  // namespace moldwright::lod::detail

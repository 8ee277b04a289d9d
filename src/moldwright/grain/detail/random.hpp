#pragma once

#include <cstdint>

#include "moldwright/core/vec.hpp"

namespace moldwright::grain::detail {

/// Point number `index` of a random sequence in the unit square. Unlike the standard
/// distributions, it is the same with every compiler. The mixing is SplitMix64's.
inline Vec2 random_point(std::uint64_t seed, std::uint64_t index) {
  const auto mixed = [](std::uint64_t bits) {
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9ULL;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebULL;
    return bits ^ (bits >> 31U);
  };
  const std::uint64_t bits = mixed(mixed(seed) + (index + 1) * 0x9e3779b97f4a7c15ULL);
  return 0x1p-32 * Vec2{static_cast<double>(bits >> 32U), static_cast<double>(bits & 0xffffffffU)};
}

}  // namespace moldwright::grain::detail

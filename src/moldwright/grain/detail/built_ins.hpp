#pragma once

#include <cstdint>

#include "moldwright/io/image.hpp"

/// Each is square, tiles exactly, and runs from 0 to 1.
namespace moldwright::grain::detail {

/// The mean craters that would fit side by side across `spark_eroded`.
inline constexpr int craters_across = 32;

io::HeightImage pebbled_leather(std::uint64_t seed);
io::HeightImage sand(std::uint64_t seed);
io::HeightImage wood(std::uint64_t seed);
io::HeightImage stone(std::uint64_t seed);
io::HeightImage spark_eroded(std::uint64_t seed);

/// The regular patterns have nothing random. Their middle is that of a peak.
io::HeightImage knurl(std::uint64_t seed);
io::HeightImage hexagons(std::uint64_t seed);

}  // namespace moldwright::grain::detail

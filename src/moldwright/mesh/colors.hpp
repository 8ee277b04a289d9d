#pragma once

#include <array>
#include <cstdint>

#include "moldwright/mesh/sink.hpp"

namespace moldwright::mesh {

/// A share of full light, from 0 to 1, as a byte of sRGB.
std::uint8_t srgb(double linear);

/// Which of 256 equal steps of the scale is nearest to `value`. Beyond an end it is that end.
std::uint8_t step_on(const ColorScale& scale, double value);

/// The sRGB color of a step: from dark violet through blue and green to pale yellow. Its lightness
/// rises evenly, so equal steps look equal, also in gray and to the color-blind.
std::array<std::uint8_t, 3> color_of_step(std::uint8_t step);

}  // namespace moldwright::mesh

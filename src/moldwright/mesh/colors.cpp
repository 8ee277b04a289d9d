#include "moldwright/mesh/colors.hpp"

#include <algorithm>
#include <cmath>

namespace moldwright::mesh {
namespace {

using Color = std::array<std::uint8_t, 3>;

constexpr int last_step = 255;

/// A spiral in Ottosson's color space Oklab, narrow enough to stay inside sRGB.
Color spiral(double share) {
  const double lightness = std::lerp(0.32, 0.92, share);
  const double hue = radians(std::lerp(305, 102, share));
  const double chroma = 0.092 + 0.2 * (share - 0.42) * (share - 0.42);
  const double a = chroma * std::cos(hue);
  const double b = chroma * std::sin(hue);
  const auto cubed = [](double x) { return x * x * x; };
  const Vec3 cones{cubed(lightness + 0.39633778 * a + 0.21580376 * b),
                   cubed(lightness - 0.10556135 * a - 0.06385417 * b),
                   cubed(lightness - 0.08948418 * a - 1.29148555 * b)};
  return {srgb(dot(cones, {4.07674166, -3.30771159, 0.23096993})),
          srgb(dot(cones, {-1.26843800, 2.60975740, -0.34131940})),
          srgb(dot(cones, {-0.00419609, -0.70341861, 1.70761470}))};
}

}  // namespace

std::uint8_t srgb(double linear) {
  const double x = std::clamp(linear, 0.0, 1.0);
  const double value = x <= 0.0031308 ? 12.92 * x : 1.055 * std::pow(x, 1 / 2.4) - 0.055;
  return static_cast<std::uint8_t>(std::lround(255 * value));
}

std::uint8_t step_on(const ColorScale& scale, double value) {
  const double share = (value - scale.low) / (scale.high - scale.low);
  return static_cast<std::uint8_t>(share > 0 ? std::lround(last_step * std::min(share, 1.0)) : 0);
}

Color color_of_step(std::uint8_t step) {
  static const auto table = [] {
    std::array<Color, last_step + 1> colors{};
    for (int i = 0; i <= last_step; ++i) {
      colors[i] = spiral(1.0 * i / last_step);
    }
    return colors;
  }();
  return table[step];
}

}  // namespace moldwright::mesh

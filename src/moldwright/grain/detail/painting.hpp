#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include "moldwright/core/vec.hpp"
#include "moldwright/grain/detail/random.hpp"
#include "moldwright/io/image.hpp"

/// What the built-in textures are made with. All of it repeats over the unit square.
namespace moldwright::grain::detail {

/// From 0 at `from` to 1 at `to`, level at both ends.
inline double ease(double from, double to, double value) {
  const double t = std::clamp((value - from) / (to - from), 0.0, 1.0);
  return t * t * (3 - 2 * t);
}

inline int wrapped(int index, int count) {
  return (index % count + count) % count;
}

/// Random points, one in each cell of a grid that repeats over the unit square.
class Scatter {
 public:
  Scatter(int cells, std::uint64_t seed) : cells_(cells), points_(cells * cells) {
    for (std::size_t i = 0; i < points_.size(); ++i) {
      points_[i] = random_point(seed, i);
    }
  }

  /// Two smooth random values from -0.5 to 0.5.
  Vec2 noise(Vec2 at) const {
    const auto [x, y, inside] = locate(at);
    const auto mix = [](Vec2 a, Vec2 b, double t) { return a + t * t * (3 - 2 * t) * (b - a); };
    return mix(mix(point(x, y), point(x + 1, y), inside.x),
               mix(point(x, y + 1), point(x + 1, y + 1), inside.x), inside.y) -
           Vec2{0.5, 0.5};
  }

  /// A pebble around each point: 0 in the creases between them, rising toward 1 within `width`.
  double pebble(Vec2 at, double width) const {
    const auto [x, y, inside] = locate(at);
    // Keeps each point away from its cell's border, so that nine cells hold the nearest three.
    constexpr double spread = 0.85;
    std::array<double, 9> distances{};
    for (int i = 0; i < 9; ++i) {
      const int dx = i % 3 - 1;
      const int dy = i / 3 - 1;
      const Vec2 jitter = spread * (point(x + dx, y + dy) - Vec2{0.5, 0.5});
      distances[i] = norm(Vec2{dx + 0.5, dy + 0.5} + jitter - inside);
    }
    std::partial_sort(distances.begin(), distances.begin() + 3, distances.end());
    const auto rise = [&](double gap) { return gap / std::sqrt(gap * gap + width * width); };
    return rise(distances[1] - distances[0]) * rise(distances[2] - distances[0] + width / 2);
  }

 private:
  struct Place {
    int x;
    int y;
    Vec2 inside;
  };

  Place locate(Vec2 at) const {
    const Vec2 corner{std::floor(cells_ * at.x), std::floor(cells_ * at.y)};
    return {static_cast<int>(corner.x), static_cast<int>(corner.y), cells_ * at - corner};
  }

  Vec2 point(int x, int y) const {
    return points_[(y + cells_) % cells_ * cells_ + (x + cells_) % cells_];
  }

  int cells_;
  std::vector<Vec2> points_;
};

/// Gradient noise after Perlin, "Improving Noise": smooth values from about -1 to 1.
class Noise {
 public:
  /// Its waves are about one cell of this grid long.
  Noise(int columns, int rows, std::uint64_t seed);

  double operator()(Vec2 at) const;

 private:
  int columns_;
  int rows_;
  std::vector<Vec2> slopes_;
};

/// Noises of twice the cells each, and `falloff` times the height.
class Octaves {
 public:
  Octaves(int columns, int rows, int count, double falloff, std::uint64_t seed);

  double operator()(Vec2 at) const;

 private:
  std::vector<Noise> noises_;
  double falloff_;
};

/// A square image of `height` at the middle of each pixel, with x to the right and y down.
io::HeightImage paint(int size, const std::function<double(Vec2)>& height);

/// Stretches the heights to run from 0 to 1.
io::HeightImage full_range(io::HeightImage image);

/// Calls `change(height, offset from center)` for each pixel within `reach` of `center` along both
/// axes, on around the image's borders. Lengths are in pixels.
template <class Change>
void dab(io::HeightImage& image, Vec2 center, Vec2 reach, const Change& change) {
  const auto first = [](double at) { return static_cast<int>(std::ceil(at)); };
  for (int y = first(center.y - reach.y); y <= center.y + reach.y; ++y) {
    float* row = &image.values[static_cast<std::size_t>(wrapped(y, image.height)) * image.width];
    for (int x = first(center.x - reach.x); x <= center.x + reach.x; ++x) {
      float& height = row[wrapped(x, image.width)];
      height = static_cast<float>(change(double{height}, Vec2{x - center.x, y - center.y}));
    }
  }
}

}  // namespace moldwright::grain::detail

#include "moldwright/grain/detail/painting.hpp"

#include "moldwright/core/parallel.hpp"

namespace moldwright::grain::detail {

Noise::Noise(int columns, int rows, std::uint64_t seed) : columns_(columns), rows_(rows) {
  for (int i = 0; i < columns * rows; ++i) {
    slopes_.push_back(4 * (random_point(seed, i) - Vec2{0.5, 0.5}));
  }
}

double Noise::operator()(Vec2 at) const {
  const Vec2 grid{columns_ * (at.x - std::floor(at.x)), rows_ * (at.y - std::floor(at.y))};
  const int x = std::min(static_cast<int>(grid.x), columns_ - 1);
  const int y = std::min(static_cast<int>(grid.y), rows_ - 1);
  const Vec2 inside{grid.x - x, grid.y - y};
  const auto from = [&](int dx, int dy) {
    const int corner = (y + dy < rows_ ? y + dy : 0) * columns_ + (x + dx < columns_ ? x + dx : 0);
    return dot(slopes_[corner], {inside.x - dx, inside.y - dy});
  };
  const auto mix = [](double a, double b, double t) {
    return a + t * t * t * (t * (6 * t - 15) + 10) * (b - a);
  };
  return mix(mix(from(0, 0), from(1, 0), inside.x), mix(from(0, 1), from(1, 1), inside.x),
             inside.y);
}

Octaves::Octaves(int columns, int rows, int count, double falloff, std::uint64_t seed)
    : falloff_(falloff) {
  for (int i = 0; i < count; ++i) {
    noises_.emplace_back(columns << i, rows << i, seed * count + i);
  }
}

double Octaves::operator()(Vec2 at) const {
  double sum = 0;
  double weight = 1;
  for (const Noise& noise : noises_) {
    // Each is 0 at the corners of its cells, which would show if the grids shared them.
    at += {0.137, 0.291};
    sum += weight * noise(at);
    weight *= falloff_;
  }
  return sum;
}

io::HeightImage paint(int size, const std::function<double(Vec2)>& height) {
  io::HeightImage image{size, size, std::vector<float>(static_cast<std::size_t>(size) * size)};
  parallel_for(size, [&](std::size_t row) {
    for (int column = 0; column < size; ++column) {
      const Vec2 at{(column + 0.5) / size, (static_cast<double>(row) + 0.5) / size};
      image.values[row * size + column] = static_cast<float>(height(at));
    }
  });
  return image;
}

io::HeightImage full_range(io::HeightImage image) {
  const auto [low, high] = std::ranges::minmax(image.values);
  for (float& value : image.values) {
    value = (value - low) / (high - low);
  }
  return image;
}

}  // namespace moldwright::grain::detail

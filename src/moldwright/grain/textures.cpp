#include "moldwright/grain/textures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "moldwright/core/error.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/core/vec.hpp"
#include "moldwright/grain/detail/random.hpp"

namespace moldwright::grain {
namespace {

/// Random points, one in each cell of a grid that repeats over the unit square.
class Scatter {
 public:
  Scatter(int cells, std::uint64_t seed) : cells_(cells), points_(cells * cells) {
    for (std::size_t i = 0; i < points_.size(); ++i) {
      points_[i] = detail::random_point(seed, i);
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

}  // namespace

io::HeightImage leather(std::uint64_t seed) {
  constexpr int size = 768;
  const Scatter cells(28, 4 * seed);
  const Scatter wrinkles(61, 4 * seed + 1);
  const Scatter sway(17, 4 * seed + 2);
  const Scatter tremor(53, 4 * seed + 3);
  io::HeightImage image{size, size, std::vector<float>(size * size)};
  parallel_for(size, [&](std::size_t row) {
    for (int column = 0; column < size; ++column) {
      const Vec2 at{(column + 0.5) / size, (static_cast<double>(row) + 0.5) / size};
      const Vec2 slow = sway.noise(at);
      const Vec2 bent = at + 0.022 * slow + 0.007 * tremor.noise(at);
      const double height =
          0.72 * cells.pebble(bent, 0.3) + 0.16 * wrinkles.pebble(bent, 0.3) + 0.2 * slow.x;
      image.values[row * size + column] = static_cast<float>(height);
    }
  });
  const auto [low, high] = std::ranges::minmax(image.values);
  for (float& value : image.values) {
    value = (value - low) / (high - low);
  }
  return image;
}

io::HeightImage load_texture(const std::string& name_or_path, std::uint64_t seed) {
  std::error_code error;
  const auto status = std::filesystem::status(name_or_path, error);
  if (name_or_path == "leather" && !std::filesystem::is_regular_file(status)) {
    return leather(seed);
  }
  if (status.type() == std::filesystem::file_type::not_found) {
    throw InputError(fmt::format(
        "--texture '{}' is not a file; give a PNG, TIFF or JPEG, or the built-in 'leather'",
        name_or_path));
  }
  return io::read_height_image(name_or_path);
}

}  // namespace moldwright::grain

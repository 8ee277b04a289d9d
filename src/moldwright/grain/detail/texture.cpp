#include "moldwright/grain/detail/texture.hpp"

#include <algorithm>

#include "moldwright/core/error.hpp"
#include "moldwright/grain/detail/random.hpp"
#include "moldwright/grain/detail/tiling.hpp"

namespace moldwright::grain::detail {
namespace {

constexpr int samples = 4000;

/// The change of height over `distance`, at a random place and in a random direction.
double random_change(const Field& field, double distance, int index) {
  const Vec2 place = random_point(1, index);
  const Vec2 at{place.x * field.size().x, place.y * field.size().y};
  const Vec2 way = random_point(2, index) - Vec2{0.5, 0.5};
  return field.sample(at + distance / norm(way) * way) - field.sample(at);
}

}  // namespace

Texture lay_out(const io::HeightImage& image, double tile) {
  if (image.width < 1 || image.height < 1 ||
      image.values.size() != static_cast<std::size_t>(image.width) * image.height) {
    throw InputError("the texture needs one value for each pixel, and at least one pixel");
  }
  if (!std::ranges::all_of(image.values, [](float value) { return value >= 0 && value <= 1; })) {
    throw InputError("the texture's heights must lie from 0 to 1");
  }
  const double pixel = tile / image.width;
  Field field{image.width,
              image.height,
              {},
              -0.5 * pixel * Vec2{image.width - 1.0, image.height - 1.0},
              {pixel, pixel}};
  field.values.reserve(image.values.size());
  for (auto end = image.values.end(); end != image.values.begin(); end -= image.width) {
    field.values.insert(field.values.end(), end - image.width, end);
  }
  field.repeats_y = tiles_in_y(field);
  field.repeats_x = tiles_in_y(transposed(field));
  if (field.repeats_x && field.repeats_y) {
    return {std::move(field), std::nullopt};
  }
  return {tiled(field, feature_size(field)), std::move(field)};
}

Texture filtered(const Texture& texture, double pitch) {
  // Interpolating in a grid this much finer than the pitch adds next to no blur.
  const double step = pitch / 4;
  Texture result{filtered(texture.repeating, pitch, step), std::nullopt};
  if (texture.single) {
    result.single = filtered(*texture.single, pitch, step);
  }
  return result;
}

double feature_size(const Field& field) {
  const auto mean_square = [&](double distance) {
    double sum = 0;
    for (int i = 0; i < samples; ++i) {
      const double change = random_change(field, distance, i);
      sum += change * change;
    }
    return sum / samples;
  };
  const double far = std::max(field.size().x, field.size().y) / 2;
  const double unrelated = mean_square(far);
  double low = field.step.x / 4;
  double high = far;
  while (high > 1.05 * low) {
    const double middle = std::sqrt(low * high);
    (mean_square(middle) < unrelated / 2 ? low : high) = middle;
  }
  return high;
}

double contrast(const Field& field) {
  double sum = 0;
  double squares = 0;
  for (const double value : field.values) {
    sum += value - field.values[0];
    squares += (value - field.values[0]) * (value - field.values[0]);
  }
  const auto count = static_cast<double>(field.values.size());
  return std::sqrt(std::max(squares / count - sum * sum / (count * count), 0.0));
}

double steep_slope(const Field& field, double pitch) {
  // Each sample counts by its own rise, so that flat ground between the flanks counts for nothing.
  constexpr double share_below = 0.7;
  std::vector<double> slopes(4 * samples);
  double total = 0;
  for (int i = 0; i < 4 * samples; ++i) {
    total += slopes[i] = std::abs(random_change(field, pitch, i)) / pitch;
  }
  std::ranges::sort(slopes);
  double sum = 0;
  for (const double slope : slopes) {
    sum += slope;
    if (sum >= share_below * total) {
      return slope;
    }
  }
  return 0;
}

}  // namespace moldwright::grain::detail

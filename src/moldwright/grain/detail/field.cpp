#include "moldwright/grain/detail/field.hpp"

#include <algorithm>

#include "moldwright/core/parallel.hpp"

namespace moldwright::grain::detail {
namespace {

/// The Gaussian's standard deviation, in pitches. It leaves 4% of a wave one pitch long, which
/// would alias to the longest and most visible false wave, and 82% of one four pitches long.
constexpr double filter_width = 0.4;

int within(int index, int count, bool repeats) {
  return repeats ? (index % count + count) % count : std::clamp(index, 0, count - 1);
}

Field filtered_in_y(const Field& field, double pitch, double step) {
  // A pixel is already the mean over its own width.
  const double ratio = pitch / field.step.y;
  if (ratio <= 1) {
    return field;
  }
  const double sigma = std::min(filter_width * std::sqrt(ratio * ratio - 1), 1.0 * field.height);
  const double rows = std::clamp(std::round(field.size().y / step), 1.0, 1.0 * field.height);
  const double stride = field.height / rows;
  Field result{field.width,
               static_cast<int>(rows),
               std::vector<float>(field.width * static_cast<std::size_t>(rows)),
               field.origin + Vec2{0, (stride - 1) / 2 * field.step.y},
               {field.step.x, stride * field.step.y},
               field.repeats_x,
               field.repeats_y};
  parallel_for(result.height, [&](std::size_t row) {
    const double center = (static_cast<double>(row) + 0.5) * stride - 0.5;
    const int first = static_cast<int>(std::floor(center - 3 * sigma));
    const int last = static_cast<int>(std::ceil(center + 3 * sigma));
    std::vector<double> weights;
    double total = 0;
    for (int y = first; y <= last; ++y) {
      // The small constant keeps the nearest rows when the Gaussian is narrower than a row.
      const double offset = (y - center) / sigma;
      total += weights.emplace_back(std::exp(-offset * offset / 2) + 1e-30);
    }
    float* out = &result.values[row * field.width];
    for (int y = first; y <= last; ++y) {
      const auto weight = static_cast<float>(weights[y - first] / total);
      const std::size_t from = within(y, field.height, field.repeats_y);
      const float* in = &field.values[from * field.width];
      for (int x = 0; x < field.width; ++x) {
        out[x] += weight * in[x];
      }
    }
  });
  return result;
}

}  // namespace

Field transposed(const Field& field) {
  Field result{field.height,
               field.width,
               std::vector<float>(field.values.size()),
               {field.origin.y, field.origin.x},
               {field.step.y, field.step.x},
               field.repeats_y,
               field.repeats_x};
  constexpr int rows_in_cache = 16;
  for (int first = 0; first < field.height; first += rows_in_cache) {
    for (int x = 0; x < field.width; ++x) {
      for (int y = first; y < std::min(first + rows_in_cache, field.height); ++y) {
        result.at(y, x) = field.at(x, y);
      }
    }
  }
  return result;
}

Field filtered(const Field& field, double pitch, double step) {
  if (pitch <= std::min(field.step.x, field.step.y)) {
    return field;
  }
  return transposed(filtered_in_y(transposed(filtered_in_y(field, pitch, step)), pitch, step));
}

}  // namespace moldwright::grain::detail

#include "moldwright/grain/detail/offset_search.hpp"

#include <algorithm>
#include <tuple>

#include "moldwright/core/parallel.hpp"
#include "moldwright/grain/detail/kernels.hpp"

namespace moldwright::grain::detail {
namespace {

/// Steps along each side of the window. More offsets than this seldom hold a better one.
constexpr int window = 192;

int wrapped(double index, int count) {
  return static_cast<int>(index - count * std::floor(index / count));
}

/// The rows, each repeated until it has `stride` values.
std::vector<float> widened(const Field& image, std::size_t stride) {
  const std::size_t width = image.width;
  std::vector<float> wide(stride * image.height);
  for (std::size_t y = 0; y < static_cast<std::size_t>(image.height); ++y) {
    for (std::size_t x = 0; x < stride; x += width) {
      std::copy_n(&image.values[y * width], std::min(width, stride - x), &wide[y * stride + x]);
    }
  }
  return wide;
}

/// The sum of squared errors for each offset in the window.
Field errors_by_offset(const Field& image, std::span<const Wish> wishes) {
  const int width = static_cast<int>(padded(std::min(image.width, window)));
  const int height = std::min(image.height, window);
  const Vec2 first{-std::floor(width / 2.0), -std::floor(height / 2.0)};
  Field errors{width,
               height,
               std::vector<float>(static_cast<std::size_t>(width) * height),
               {first.x * image.step.x, first.y * image.step.y},
               image.step};
  std::vector<std::pair<int, int>> starts;
  std::vector<float> heights;
  for (const Wish& wish : wishes) {
    const Vec2 start = image.to_grid(wish.at) + first;
    starts.emplace_back(wrapped(std::round(start.x), image.width),
                        wrapped(std::round(start.y), image.height));
    heights.push_back(static_cast<float>(wish.height));
  }
  const std::size_t stride = image.width + width;
  const std::vector<float> wide = widened(image, stride);
  parallel_for(height, [&](std::size_t band) {
    const int y = static_cast<int>(band);
    std::vector<const float*> rows(starts.size());
    std::ranges::transform(starts, rows.begin(), [&](std::pair<int, int> start) {
      const auto [left, top] = start;
      return &wide[(top + y - (top + y < image.height ? 0 : image.height)) * stride + left];
    });
    sum_squared_differences(rows, heights, {&errors.at(0, y), stride - image.width});
  });
  return errors;
}

bool is_local_least(const Field& errors, int x, int y) {
  for (int j = std::max(y - 1, 0); j <= std::min(y + 1, errors.height - 1); ++j) {
    for (int i = std::max(x - 1, 0); i <= std::min(x + 1, errors.width - 1); ++i) {
      if (errors.at(i, j) < errors.at(x, y)) {
        return false;
      }
    }
  }
  return true;
}

/// Descends from `offset` by ever smaller parts of a step.
Vec2 refined(const Field& image, std::span<const Wish> wishes, Vec2 offset) {
  const auto error = [&](Vec2 trial) {
    double sum = 0;
    for (const Wish& wish : wishes) {
      const double difference = image.sample(wish.at + trial) - wish.height;
      sum += difference * difference;
    }
    return sum;
  };
  double least = error(offset);
  for (const double share : {0.4, 0.2, 0.1}) {
    for (const Vec2 way : {Vec2{1, 0}, Vec2{-1, 0}, Vec2{0, 1}, Vec2{0, -1}}) {
      const Vec2 trial = offset + share * image.step.x * way;
      if (const double value = error(trial); value < least) {
        least = value;
        offset = trial;
      }
    }
  }
  return offset;
}

}  // namespace

std::vector<Vec2> best_offsets(const Field& image, std::span<const Wish> wishes,
                               std::size_t count) {
  const Field errors = errors_by_offset(image, wishes);
  std::vector<std::tuple<float, int, int>> dips;
  for (int y = 0; y < errors.height; ++y) {
    for (int x = 0; x < std::min(errors.width, image.width); ++x) {
      const bool may_count = dips.size() < count || errors.at(x, y) <= std::get<0>(dips.back());
      if (may_count && is_local_least(errors, x, y)) {
        dips.emplace_back(errors.at(x, y), x, y);
        std::ranges::sort(dips);
        dips.resize(std::min(dips.size(), count));
      }
    }
  }
  std::vector<Vec2> offsets(dips.size());
  parallel_for(dips.size(), [&](std::size_t i) {
    const auto [error, x, y] = dips[i];
    offsets[i] = refined(image, wishes, errors.origin + Vec2{x * errors.step.x, y * errors.step.y});
  });
  return offsets;
}

}  // namespace moldwright::grain::detail

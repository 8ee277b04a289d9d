#include "moldwright/grain/detail/tiling.hpp"

#include <algorithm>

namespace moldwright::grain::detail {
namespace {

/// A step this many times the usual one between rows is a fault of the image, not chance.
constexpr double step_ratio = 1.5;
/// An image with fewer rows is a pattern of cells, and repeats as it is.
constexpr int least_rows = 16;

/// The mean difference between two rows, from every `stride`-th column.
double difference(const Field& field, int a, int b, int stride = 1) {
  double sum = 0;
  int count = 0;
  for (int x = 0; x < field.width; x += stride, ++count) {
    sum += std::abs(field.at(x, a) - field.at(x, b));
  }
  return sum / count;
}

/// The number of rows at each end that match best, which follows a regular pattern's period.
int best_overlap(const Field& field) {
  constexpr int rows_compared = 32;
  constexpr int columns_compared = 256;
  int best = 0;
  double least = infinity;
  for (int overlap = field.height / 7; overlap <= field.height / 5; ++overlap) {
    double sum = 0;
    for (int i = 0; i < rows_compared; ++i) {
      const int y = i * overlap / rows_compared;
      sum += difference(field, y, field.height - overlap + y, field.width / columns_compared + 1);
    }
    if (sum < least) {
      least = sum;
      best = overlap;
    }
  }
  return best;
}

/// For each column, the row of the cheapest path across `gap` that keeps `margin` rows clear.
std::vector<int> cheapest_path(const Field& gap, int margin) {
  const int first = margin;
  const int last = gap.height - 1 - margin;
  Field total = transposed(gap);
  const auto cheapest = [&](int column, int from, int to) {
    const float* costs = &total.at(0, column);
    return static_cast<int>(
        std::min_element(costs + std::max(from, first), costs + std::min(to, last) + 1) - costs);
  };
  // A field that repeats across needs a path that closes, so both ends are held at one row.
  const int start = cheapest(0, first, last);
  for (int y = first; y <= last && gap.repeats_x; ++y) {
    total.at(y, 0) += y == start ? 0 : static_cast<float>(infinity);
  }
  for (int x = 1; x < gap.width; ++x) {
    for (int y = first; y <= last; ++y) {
      total.at(y, x) += total.at(cheapest(x - 1, y - 2, y + 2), x - 1);
    }
  }
  std::vector<int> path(gap.width);
  path.back() = gap.repeats_x ? start : cheapest(gap.width - 1, first, last);
  for (int x = gap.width - 2; x >= 0; --x) {
    path[x] = cheapest(x, path[x + 1] - 2, path[x + 1] + 2);
  }
  return path;
}

Field tiled_in_y(Field field) {
  if (field.repeats_y) {
    return field;
  }
  const int overlap = best_overlap(field);
  const int period = field.height - overlap;
  Field gap{field.width, overlap, {}, {}, {1, 1}, field.repeats_x, false};
  gap.values.resize(static_cast<std::size_t>(field.width) * overlap);
  for (std::size_t i = 0; i < gap.values.size(); ++i) {
    gap.values[i] =
        field.values[i] - field.values[i + static_cast<std::size_t>(period) * gap.width];
  }
  // A difference in level between the ends is spread over the whole overlap. Only the detail
  // is cut.
  const Field level = filtered(gap, 1.5 * overlap, overlap / 4.0);
  const auto level_at = [&](int x, int y) { return level.sample({1.0 * x, 1.0 * y}); };
  Field cost = gap;
  for (int y = 0; y < overlap; ++y) {
    for (int x = 0; x < gap.width; ++x) {
      cost.at(x, y) = static_cast<float>(std::abs(gap.at(x, y) - level_at(x, y)));
    }
  }
  const int blend = std::min(std::max(overlap / 24, 2), (overlap - 1) / 2);
  const auto path = cheapest_path(cost, blend);
  const auto ease = [](double t) {
    t = std::clamp(t, 0.0, 1.0);
    return t * t * (3 - 2 * t);
  };
  for (int y = 0; y < overlap; ++y) {
    for (int x = 0; x < gap.width; ++x) {
      const double slow = level_at(x, y);
      const double change = ease((y + 0.5) / overlap) * slow +
                            ease(0.5 + (y - path[x]) / (2 * blend + 1.0)) * (gap.at(x, y) - slow);
      field.at(x, y) = static_cast<float>(std::clamp(field.at(x, period + y) + change, 0.0, 1.0));
    }
  }
  field.height = period;
  field.values.resize(static_cast<std::size_t>(period) * field.width);
  field.repeats_y = true;
  return field;
}

}  // namespace

bool tiles_in_y(const Field& field) {
  if (field.height < least_rows) {
    return true;
  }
  std::vector<double> steps;
  for (int y = 1; y < field.height; ++y) {
    steps.push_back(difference(field, y - 1, y));
  }
  const double nearby = std::max(steps.front(), steps.back());
  const double closing = difference(field, field.height - 1, 0);
  // A step as large as one inside may be an edge of the pattern, as in a checkerboard.
  return closing <= step_ratio * nearby || closing <= 1.01 * std::ranges::max(steps);
}

Field tiled(Field field) {
  field = tiled_in_y(std::move(field));
  return field.repeats_x ? field : transposed(tiled_in_y(transposed(field)));
}

}  // namespace moldwright::grain::detail

#include "moldwright/grain/detail/tiling.hpp"

#include <algorithm>
#include <numeric>

namespace moldwright::grain::detail {
namespace {

/// A step this many times the usual one between rows is a fault of the image, not chance.
constexpr double step_ratio = 1.5;
/// An image with fewer rows is a pattern of cells, and repeats as it is.
constexpr int least_rows = 8;
/// A cut needs this much room to find a way between the features.
constexpr double overlap_in_features = 14;

/// The mean difference between two rows, from every `stride`-th column.
double difference(const Field& field, int a, int b, int stride = 1) {
  double sum = 0;
  int count = 0;
  for (int x = 0; x < field.width; x += stride, ++count) {
    sum += std::abs(field.at(x, a) - field.at(x, b));
  }
  return sum / count;
}

double level(const Field& field, int row) {
  const auto first = field.values.begin() + static_cast<std::ptrdiff_t>(row) * field.width;
  return std::accumulate(first, first + field.width, 0.0) / field.width;
}

/// The number of rows at each end that match best, which follows a regular pattern's period.
int best_overlap(const Field& field, double feature) {
  constexpr int rows_compared = 32;
  constexpr int columns_compared = 256;
  int best = 0;
  double least = infinity;
  const int most = static_cast<int>(std::clamp(overlap_in_features * feature / field.step.y,
                                               field.height / 5.0, field.height / 2.5));
  for (int overlap = std::max(most * 3 / 4, 3); overlap <= std::max(most, 3); ++overlap) {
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

/// For each column, the row at which the cheapest path across `cost` leaves it. The path keeps
/// `margin` rows clear, and pays for every cell that it passes.
std::vector<int> cheapest_path(const Field& cost, int margin) {
  // What a cell costs even where the ends agree, so that the path stays short.
  constexpr float length_cost = 1e-3F;
  const Field columns = transposed(cost);
  const int rows = cost.height - 2 * margin;
  const auto least_of = [rows](const float* values) {
    return static_cast<int>(std::min_element(values, values + rows) - values);
  };
  // A field that repeats across needs a path that closes, so both ends are held at one row.
  const int start = least_of(&columns.values[margin]);
  std::vector<float> totals(rows, cost.repeats_x ? static_cast<float>(infinity) : 0);
  totals[start] = 0;
  std::vector<std::vector<int>> entered(cost.width, std::vector<int>(rows));
  for (int x = 0; x < cost.width; ++x) {
    const auto price = [&](int row) { return columns.at(margin + row, x) + length_cost; };
    const auto slide = [&](int from, int to) {
      if (totals[from] + price(to) < totals[to]) {
        totals[to] = totals[from] + price(to);
        entered[x][to] = entered[x][from];
      }
    };
    for (int row = 0; row < rows; ++row) {
      totals[row] += price(row);
      entered[x][row] = row;
    }
    for (int row = 1; row < rows; ++row) {
      slide(row - 1, row);
    }
    for (int row = rows - 1; row > 0; --row) {
      slide(row, row - 1);
    }
  }
  std::vector<int> path(cost.width);
  int row = cost.repeats_x ? start : least_of(totals.data());
  for (int x = cost.width - 1; x >= 0; row = entered[x--][row]) {
    path[x] = margin + row;
  }
  return path;
}

Field tiled_in_y(Field field, double feature) {
  if (field.repeats_y) {
    return field;
  }
  const int overlap = best_overlap(field, feature);
  const int period = field.height - overlap;
  Field gap{field.width, overlap, {}, {}, {1, 1}, field.repeats_x, false};
  gap.values.resize(static_cast<std::size_t>(field.width) * overlap);
  for (std::size_t i = 0; i < gap.values.size(); ++i) {
    gap.values[i] =
        field.values[i] - field.values[i + static_cast<std::size_t>(period) * gap.width];
  }
  Field cost = gap;
  const auto middle = cost.values.begin() + std::ssize(cost.values) / 2;
  std::ranges::nth_element(cost.values, middle);
  std::ranges::transform(gap.values, cost.values.begin(),
                         [usual = *middle](float value) { return std::abs(value - usual); });
  const int blend = std::min(std::max(overlap / 48, 2), (overlap - 1) / 2);
  const auto path = cheapest_path(cost, blend);
  // The difference in level that is left along the cut is spread over the whole overlap.
  Field level{gap.width, 1, {}, {}, {1, 1}, gap.repeats_x, false};
  for (int x = 0; x < gap.width; ++x) {
    level.values.push_back(gap.at(x, path[x]));
  }
  level = filtered(level, overlap / 2.0, 1);
  Field past = cost;
  for (int y = 0; y < overlap; ++y) {
    for (int x = 0; x < gap.width; ++x) {
      past.at(x, y) = y > path[x] ? 1 : 0;
    }
  }
  past = filtered(past, blend, 1);
  const auto ease = [](double t) { return t * t * (3 - 2 * t); };
  for (int y = 0; y < overlap; ++y) {
    for (int x = 0; x < gap.width; ++x) {
      const double slow = level.values[x];
      const double change =
          ease((y + 0.5) / overlap) * slow + past.at(x, y) * (gap.at(x, y) - slow);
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
  const int last = field.height - 1;
  const double closing = difference(field, last, 0);
  if (closing <=
      step_ratio * std::max(difference(field, 0, 1), difference(field, last - 1, last))) {
    return true;
  }
  // A step like one inside, between the same levels, is an edge of the pattern: a checkerboard's.
  const auto like = [&](double a, double b) { return std::abs(a - b) < 0.03 * closing; };
  const auto levels = [&](int a, int b) { return std::minmax({level(field, a), level(field, b)}); };
  const auto ends = levels(last, 0);
  for (int y = 1; y <= last; ++y) {
    if (like(difference(field, y - 1, y), closing) && like(levels(y - 1, y).first, ends.first) &&
        like(levels(y - 1, y).second, ends.second)) {
      return true;
    }
  }
  return false;
}

Field tiled(Field field, double feature) {
  field = tiled_in_y(std::move(field), feature);
  return field.repeats_x ? field : transposed(tiled_in_y(transposed(field), feature));
}

}  // namespace moldwright::grain::detail

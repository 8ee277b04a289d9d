#include "moldwright/fit/detail/grid.hpp"

#include "moldwright/fit/detail/algebra.hpp"
#include "moldwright/fit/detail/neighbors.hpp"

namespace moldwright::fit::detail {
namespace {

constexpr int shortest_row = 3;
constexpr std::size_t probes = 500;

/// Of the pitch: how far rounding and the machine may put a point off an even grid.
constexpr double lattice_slack = 0.05;

/// A step this many times the one before is a jump to another row.
constexpr double jump = 6;

/// Of the longest row: a row that is shorter is one point.
constexpr double pole_length = 1e-3;

/// The points as rows of `width`.
struct Rows {
  std::span<const Vec3> points;
  int width = 0;

  int height() const { return static_cast<int>(points.size()) / width; }
  Vec3 at(int column, int row) const { return points[std::size_t{1} * row * width + column]; }
};

/// The row length that puts the next row nearest.
int likely_width(std::span<const Vec3> points) {
  const auto count = static_cast<int>(points.size());
  int best = 0;
  double least = infinity;
  const auto consider = [&](int width) {
    double sum = 0;
    const auto starts = spread_choice(count - width, probes);
    for (const std::uint32_t i : starts) {
      sum += distance(points[i], points[i + width]) / static_cast<double>(starts.size());
    }
    // A row of the true length ends where the steps change, and a short false one does not.
    const Vec3 last = points[count - width - 1] - points[count - width - 2];
    const Vec3 down = points[count - 1] - points[count - width - 1];
    if (sum < least && (norm(cross(last, down)) > 0.5 * norm(last) * norm(down) || width > 30)) {
      least = sum;
      best = width;
    }
  };
  for (int divisor = shortest_row; divisor <= count / divisor; ++divisor) {
    if (count % divisor == 0) {
      consider(divisor);
      consider(count / divisor);
    }
  }
  return best;
}

/// The direction in which alone the points leave an even grid, if there is one.
std::optional<Vec3> lattice_view(const Rows& rows, Vec3 along, Vec3 down) {
  const auto offset = [&](int column, int row) {
    return rows.at(column, row) - rows.points[0] - column * along - row * down;
  };
  std::vector<Vec3> offsets;
  for (const std::uint32_t i : spread_choice(rows.points.size(), 4 * probes)) {
    offsets.push_back(offset(static_cast<int>(i) % rows.width, static_cast<int>(i) / rows.width));
  }
  const Spread spread = spread_of(offsets);
  const Vec3 normal = normalized(cross(along, down));
  const bool flat = spread.deviations[0] < lattice_slack * std::min(norm(along), norm(down));
  const Vec3 view = flat ? normal : spread.axes[0];
  const double slack = lattice_slack * std::min(norm(cross(along, view)), norm(cross(down, view)));
  if (!(std::abs(dot(view, normal)) > lattice_slack)) {
    return std::nullopt;
  }
  for (int row = 0; row < rows.height(); ++row) {
    for (int column = 0; column < rows.width; ++column) {
      if (squared_norm(cross(offset(column, row) - spread.center, view)) > slack * slack) {
        return std::nullopt;
      }
    }
  }
  return view;
}

struct Steps {
  std::vector<double> places{0};
  bool has_pole = false;
};

/// The mean steps along `lines` lines of `length` points, unless they jump or run backward.
template <class At>
std::optional<Steps> mean_steps(int length, int lines, const At& at) {
  std::vector<double> sums(length - 1);
  std::vector<double> lengths(lines);
  for (int line = 0; line < lines; ++line) {
    for (int i = 0; i + 1 < length; ++i) {
      const Vec3 step = at(i + 1, line) - at(i, line);
      const Vec3 before = i > 0 ? at(i, line) - at(i - 1, line) : step;
      const Vec3 beside = line > 0 ? at(i + 1, line - 1) - at(i, line - 1) : step;
      const bool at_end = line <= 1 || line + 1 == lines;
      // A probe that goes back and forth would make one row of two, folded on itself.
      const Vec3 earlier = i > 1 ? at(i - 1, line) - at(i - 2, line) : step;
      const bool turns_back = dot(step, earlier) < -0.8 * norm(step) * norm(earlier);
      if (!at_end && (dot(step, beside) <= 0 || norm(step) > jump * norm(before) || turns_back)) {
        return std::nullopt;
      }
      sums[i] += norm(step);
      lengths[line] += norm(step);
    }
  }
  Steps steps;
  for (const double sum : sums) {
    if (!(sum > 0)) {
      return std::nullopt;
    }
    steps.places.push_back(steps.places.back() + sum / lines);
  }
  steps.has_pole = std::ranges::min(lengths) < pole_length * std::ranges::max(lengths);
  return steps;
}

Steps even_steps(int count, double pitch) {
  Steps steps;
  for (int i = 1; i < count; ++i) {
    steps.places.push_back(i * pitch);
  }
  return steps;
}

/// Whether most cells have some area, as they have not if the rows are cut from one line.
bool has_area(const Rows& rows) {
  const auto starts = spread_choice(rows.points.size() - rows.width - 1, probes);
  const auto open = std::ranges::count_if(starts, [&](std::uint32_t i) {
    const Vec3 along = rows.points[i + 1] - rows.points[i];
    const Vec3 down = rows.points[i + rows.width] - rows.points[i];
    return norm(cross(along, down)) > 0.5 * norm(along) * norm(down);
  });
  return 2 * open > std::ssize(starts);
}

}  // namespace

std::optional<GridChart> grid_chart(std::span<const Vec3> points) {
  const Rows rows{points, likely_width(points)};
  if (rows.width == 0) {
    return std::nullopt;
  }
  const int height = rows.height();
  const Vec3 along = (rows.at(rows.width - 1, 0) - points[0]) / (rows.width - 1);
  const Vec3 down = (rows.at(0, height - 1) - points[0]) / (height - 1);
  GridChart result;
  Chart& chart = result.chart;
  chart.view = lattice_view(rows, along, down);
  std::optional<Steps> u;
  std::optional<Steps> v;
  if (chart.view) {
    u = even_steps(rows.width, norm(cross(along, *chart.view)));
    v = even_steps(height, norm(cross(down, *chart.view)));
  } else if (height > shortest_row && rows.width > shortest_row && has_area(rows)) {
    u = mean_steps(rows.width, height, [&](int i, int line) { return rows.at(i, line); });
    v = mean_steps(height, rows.width, [&](int i, int line) { return rows.at(line, i); });
  }
  if (!u || !v) {
    return std::nullopt;
  }
  result.has_pole = u->has_pole || v->has_pole;
  chart.layout = Layout::grid;
  chart.grid = {rows.width, height, 0, 1, rows.width};
  chart.uv.reserve(points.size());
  for (const double y : v->places) {
    for (const double x : u->places) {
      chart.uv.push_back({x, y});
    }
  }
  settle(chart, points);
  return result;
}

}  // namespace moldwright::fit::detail

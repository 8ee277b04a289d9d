#include "moldwright/fit/detail/curvature_knots.hpp"

#include <ranges>

#include "moldwright/fit/detail/coverage.hpp"
#include "moldwright/fit/detail/least_squares.hpp"
#include "moldwright/fit/detail/spacing.hpp"

namespace moldwright::fit::detail {
namespace {

/// Scattered points are resampled at most this many times each way.
constexpr int most_samples = 120;

/// Radians for each section: a sum below this is rounding, as on a plane.
constexpr double no_turn = 1e-9;

/// Sections both ways through the same points. A point that is not finite is missing.
struct Lattice {
  std::array<std::vector<double>, 2> places;
  std::vector<Vec3> points;  ///< v runs fastest.

  int count(int way) const { return static_cast<int>(places[way].size()); }
  Vec3 at(int way, int along, int section) const {
    return way == 0 ? points[along * count(1) + section] : points[section * count(1) + along];
  }
};

Lattice from_grid(std::span<const Vec3> points, const Chart& chart, const Grid& grid) {
  Lattice lattice;
  for (int i = 0; i < grid.along_u; ++i) {
    lattice.places[0].push_back(chart.uv[grid.point(i, 0)].x);
    for (int j = 0; j < grid.along_v; ++j) {
      lattice.points.push_back(points[grid.point(i, j)]);
    }
  }
  for (int j = 0; j < grid.along_v; ++j) {
    lattice.places[1].push_back(chart.uv[grid.point(0, j)].y);
  }
  return lattice;
}

/// From a close fit with a span for each two samples.
Lattice resampled(std::span<const Vec3> points, const Chart& chart) {
  const Coverage coverage(chart.uv, chart.size, 4 * most_samples * most_samples);
  const auto samples = [&](double length) {
    return std::clamp(static_cast<int>(length * std::sqrt(coverage.density())), 5, most_samples);
  };
  Lattice lattice;
  lattice.places = {Spans::uniform(1, samples(chart.size.x), chart.size.x).breaks(),
                    Spans::uniform(1, samples(chart.size.y), chart.size.y).breaks()};
  const Sheet close = least_squares(Spans::uniform(2, lattice.count(0) / 2 + 1, chart.size.x),
                                    Spans::uniform(2, lattice.count(1) / 2 + 1, chart.size.y),
                                    points, chart, 2 / std::sqrt(coverage.density()));
  for (const double u : lattice.places[0]) {
    for (const double v : lattice.places[1]) {
      const bool seen = coverage.distance({u, v}) <= 2 * coverage.gap();
      lattice.points.push_back(seen ? close.at({u, v}).point : Vec3{infinity, 0, 0});
    }
  }
  return lattice;
}

/// The change of direction between the chords to the second point before and the second after.
/// Next to an end the chords go to the first, and at an end it is 0.
double curvature_at(const Lattice& lattice, int way, int along, int section) {
  const int reach = std::min({2, along, lattice.count(way) - 1 - along});
  const Vec3 here = lattice.at(way, along, section);
  const Vec3 before = here - lattice.at(way, along - reach, section);
  const Vec3 after = lattice.at(way, along + reach, section) - here;
  const Vec3 across = lattice.at(way, along, std::min(section + 1, lattice.count(1 - way) - 1)) -
                      lattice.at(way, along, std::max(section - 1, 0));
  if (!is_finite(before + after + across) || before == Vec3{} || after == Vec3{}) {
    return 0;
  }
  const Vec3 change = normalized(after) - normalized(before);
  return std::copysign(norm(change), dot(change, cross(before + after, across)));
}

Accumulated accumulate(const Lattice& lattice, int way) {
  Accumulated result{lattice.places[way], std::vector<double>(lattice.count(way))};
  for (int along = 0; along < lattice.count(way); ++along) {
    double& sum = result.sums[along];
    for (int section = 0; section < lattice.count(1 - way); ++section) {
      sum += curvature_at(lattice, way, along, section);
    }
    sum = std::abs(sum) < no_turn * lattice.count(1 - way) ? 0 : sum;
  }
  return result;
}

/// The area under the size of the curvature, and how much of it lies before each zero.
struct Areas {
  Measure measure;
  std::vector<double> zeros;
};

Areas areas_of(const Accumulated& curvature) {
  Areas areas;
  double sign = 0;
  for (std::size_t i = 1; i < curvature.places.size(); ++i) {
    const double from = curvature.places[i - 1];
    const double to = curvature.places[i];
    const double a = curvature.sums[i - 1];
    const double b = curvature.sums[i];
    if (sign * b < 0) {
      const double zero = from + (to - from) * a / (a - b);
      areas.measure.add(zero, std::abs(a) * (zero - from) / 2);
      areas.zeros.push_back(areas.measure.total());
      areas.measure.add(to, std::abs(b) * (to - zero) / 2);
    } else {
      areas.measure.add(to, std::abs(a + b) * (to - from) / 2);
    }
    sign = b == 0 ? sign : b;
  }
  return areas;
}

/// Drops zeros, the one between the least areas first. The ends stay.
void hold_to(std::vector<double>& bounds, std::size_t zeros) {
  while (bounds.size() > zeros + 2) {
    std::size_t smallest = 0;
    for (std::size_t i = 1; i + 1 < bounds.size(); ++i) {
      if (bounds[i + 1] - bounds[i] < bounds[smallest + 1] - bounds[smallest]) {
        smallest = i;
      }
    }
    const bool join_next = smallest == 0 || (smallest + 2 < bounds.size() &&
                                             bounds[smallest + 2] - bounds[smallest + 1] <
                                                 bounds[smallest] - bounds[smallest - 1]);
    bounds.erase(bounds.begin() + static_cast<std::ptrdiff_t>(smallest + (join_next ? 1 : 0)));
  }
}

}  // namespace

std::array<Accumulated, 2> accumulate_curvature(std::span<const Vec3> points, const Chart& chart) {
  const Lattice lattice =
      chart.grid ? from_grid(points, chart, *chart.grid) : resampled(points, chart);
  return {accumulate(lattice, 0), accumulate(lattice, 1)};
}

Spans curvature_knots(const Accumulated& curvature, int degree, int control_points) {
  const Areas areas = areas_of(curvature);
  const double length = curvature.places.back();
  if (!(areas.measure.total() > 0)) {
    return Spans::uniform(degree, control_points, length);
  }
  const int spans = control_points - degree;
  std::vector<double> bounds{0};
  bounds.insert(bounds.end(), areas.zeros.begin(), areas.zeros.end());
  bounds.push_back(areas.measure.total());
  hold_to(bounds, (spans - 1) / 2);
  // Each further knot goes between the zeros whose pieces have the most area.
  std::vector<int> pieces(bounds.size() - 1, 1);
  const auto piece_area = [&](std::size_t i) { return (bounds[i + 1] - bounds[i]) / pieces[i]; };
  for (auto count = std::ssize(pieces); count < spans; ++count) {
    ++pieces[std::ranges::max(std::views::iota(std::size_t{0}, pieces.size()), {}, piece_area)];
  }
  std::vector<double> breaks;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    for (int k = 0; k < pieces[i]; ++k) {
      breaks.push_back(
          areas.measure.place_of(bounds[i] + k * (bounds[i + 1] - bounds[i]) / pieces[i]));
    }
  }
  breaks.push_back(length);
  // A span with no point in it would leave its control points free.
  keep_apart(breaks,
             length / std::max<double>(spans, static_cast<double>(curvature.places.size() - 1)));
  return {degree, std::move(breaks)};
}

}  // namespace moldwright::fit::detail

#include "moldwright/fit/detail/least_squares.hpp"

#include "moldwright/core/parallel.hpp"
#include "moldwright/fit/detail/stiffness.hpp"

namespace moldwright::fit::detail {
namespace {

constexpr int most_pairs = highest_order * (highest_order + 1) / 2;

/// Of a cell's size: the distance that the first solution assumes, and the least that any does.
constexpr double assumed_distance = 1e-3;
constexpr double least_distance = 1e-5;

/// The calming gives way, down to a share of itself, until it adds no more than this share to the
/// squared distances.
constexpr double calming_price = 0.07;
constexpr double least_calming = 0.05;

/// Below this many scattered points for each control point, the fit is held from swinging.
constexpr double plenty = 10;
constexpr int scarce_rounds = 2;
constexpr double stiff_distance = 0.05;  ///< Of a cell's size.

/// The normal equations, for the departure from the chart's plane.
struct Equations {
  Band matrix;
  std::vector<Vec3> right;
  double squares = 0;
};

/// What one cell adds. The product of four B-splines is that of a pair along u and one along v,
/// which saves a quarter of the work.
struct CellSums {
  std::vector<double> products;
  std::vector<Vec3> right;
  double squares = 0;
};

template <class Order>
void pair_up(const Weights& values, Order order, std::array<double, most_pairs>& pairs) {
  for (int i = 0, at = 0; i < order; ++i) {
    for (int k = 0; k <= i; ++k) {
      pairs[at++] = values[i] * values[k];
    }
  }
}

template <class Order>
CellSums sum_cell(const Sheet& sheet, int row, int column, std::span<const std::uint32_t> members,
                  std::span<const Vec3> points, const Chart& chart, Order order) {
  const int pairs = order * (order + 1) / 2;
  CellSums sums{std::vector<double>(std::size_t{1} * pairs * pairs),
                std::vector<Vec3>(std::size_t{1} * order * order)};
  double* const __restrict products = sums.products.data();
  Vec3* const __restrict right = sums.right.data();
  Weights u{};
  Weights v{};
  std::array<double, most_pairs> u_pairs{};
  std::array<double, most_pairs> v_pairs{};
  for (const std::uint32_t point : members) {
    const Vec2 uv = chart.uv[point];
    const Vec3 value = points[point] - chart.on_plane(uv);
    evaluate(sheet.u.values(row), order, uv.x - sheet.u.breaks()[row], u);
    evaluate(sheet.v.values(column), order, uv.y - sheet.v.breaks()[column], v);
    pair_up(u, order, u_pairs);
    pair_up(v, order, v_pairs);
    for (int a = 0; a < pairs; ++a) {
      for (int b = 0; b < pairs; ++b) {
        products[a * pairs + b] += u_pairs[a] * v_pairs[b];
      }
    }
    for (int i = 0; i < order; ++i) {
      for (int j = 0; j < order; ++j) {
        right[i * order + j] += u[i] * v[j] * value;
      }
    }
    sums.squares += squared_norm(value);
  }
  return sums;
}

void add_cell(const Sheet& sheet, int row, int column, const CellSums& sums, Equations& equations) {
  const int order = sheet.u.order();
  const auto pair = [](int a, int b) {
    return std::max(a, b) * (std::max(a, b) + 1) / 2 + std::min(a, b);
  };
  for (int a = 0; a < order * order; ++a) {
    const int at = sheet.index(row + a / order, column + a % order);
    equations.right[at] += sums.right[a];
    for (int b = 0; b <= a; ++b) {
      equations.matrix.at(at, sheet.index(row + b / order, column + b % order)) +=
          sums.products[pair(a / order, b / order) * pair(order, 0) + pair(a % order, b % order)];
    }
  }
  equations.squares += sums.squares;
}

Equations assemble(const Sheet& sheet, std::span<const Vec3> points, const Chart& chart) {
  const CellOrder cells(sheet, chart.uv);
  Equations equations{band_for(sheet), std::vector<Vec3>(sheet.control_points())};
  parallel_in_order(sheet.u.count(), [&](std::size_t at) -> std::function<void()> {
    const auto row = static_cast<int>(at);
    std::vector<CellSums> sums;
    sums.reserve(sheet.v.count());
    for (int column = 0; column < sheet.v.count(); ++column) {
      sums.push_back(with_order(sheet.u.order(), [&](auto order) {
        return sum_cell(sheet, row, column, cells.in(row * sheet.v.count() + column), points, chart,
                        order);
      }));
    }
    return [&, row, sums = std::move(sums)] {
      for (int column = 0; column < sheet.v.count(); ++column) {
        add_cell(sheet, row, column, sums[column], equations);
      }
    };
  });
  return equations;
}

std::vector<Vec3> solve(Band matrix, const Band& calm, double variance, std::vector<Vec3> right) {
  matrix.add(calm, variance);
  if (!matrix.factor()) {
    throw GeometryError(
        "the points leave some control points free; give a smaller net, or some smoothing");
  }
  matrix.solve(right);
  return right;
}

double squares_left(const Equations& equations, const std::vector<Vec3>& net) {
  const std::vector<Vec3> product = equations.matrix.times(net);
  double sum = equations.squares;
  for (std::size_t i = 0; i < net.size(); ++i) {
    sum += dot(net[i], product[i] - 2 * equations.right[i]);
  }
  return sum;
}

}  // namespace

Sheet least_squares(Spans u, Spans v, std::span<const Vec3> points, const Chart& chart,
                    std::optional<double> smooth) {
  Sheet sheet{std::move(u), std::move(v)};
  const Equations equations = assemble(sheet, points, chart);
  const Coverage coverage(chart.uv, chart.size, nodes_to_calm(sheet));
  Band matrix = equations.matrix;
  if (smooth) {
    matrix.add(smoothing(sheet, coverage.density(), *smooth), 1);
  }
  // The calming goes by the distances that are left, so a first solution measures them.
  const double cell_area = chart.size.x * chart.size.y / sheet.cells();
  const auto count = static_cast<double>(points.size());
  const std::vector<Vec3> rest = rest_net(sheet, chart);
  const auto solve_with = [&](const Band& calm, double variance) {
    sheet.net = solve(matrix, calm, variance, equations.right);
    const double left = squares_left(equations, sheet.net);
    std::ranges::transform(sheet.net, rest, sheet.net.begin(), std::plus());
    return left;
  };
  const Band calm = calming(sheet, chart, coverage);
  const double least = solve_with(calm, assumed_distance * assumed_distance * cell_area);
  const double variance = std::max(least / std::max(1.0, count - sheet.control_points()),
                                   least_distance * least_distance * cell_area);
  double share = 1;
  while (solve_with(calm, share * variance) > (1 + calming_price) * std::max(least, variance) &&
         share > least_calming) {
    share /= 3;
  }
  if (!chart.grid && telling_points(sheet, chart.uv) < plenty * sheet.control_points()) {
    // From a stiff start, as a swinging one would pass its swings off as the shape.
    solve_with(calming(sheet, chart, coverage, 1), stiff_distance * stiff_distance * cell_area);
    double left = least;
    for (int round = 0; round < scarce_rounds; ++round) {
      const double fairness = scarce_fairness(sheet, chart, sheet.control_points(), chart.uv);
      left = solve_with(calming(sheet, chart, coverage, fairness / share),
                        share * std::max(variance, left / count));
    }
  }
  return sheet;
}

}  // namespace moldwright::fit::detail

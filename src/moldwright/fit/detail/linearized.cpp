#include "moldwright/fit/detail/linearized.hpp"

#include "moldwright/core/parallel.hpp"
#include "moldwright/fit/detail/spacing.hpp"

namespace moldwright::fit::detail {
namespace {

/// The multiplications of one factoring, above which the net moves along its normals alone.
constexpr double affordable_factoring = 6e8;

/// Of an even span: knots that come closer make a crease, and the surface is to be fair.
constexpr double closest_knots = 0.15;

/// Points go into the sums four at a time, which reads and writes the sums a quarter as often.
constexpr int batch = 4;

double factoring_cost(const Sheet& sheet, int freedoms) {
  const double width = freedoms * sheet.index(sheet.u.degree(), sheet.v.degree());
  return freedoms * sheet.control_points() * width *
         (width / 2 + sheet.u.count() + sheet.v.count());
}

/// An inner break that shapes a span, and how the span's B-splines change with it.
struct Shaping {
  int index = 0;
  std::array<Polynomials, 2> changes;  ///< Of their values, and of their slopes.
};

std::vector<Shaping> shaping(const Spans& spans, int span) {
  std::vector<Shaping> result;
  const int last = std::min(span + spans.degree(), spans.count() - 1);
  for (int index = std::max(1, span - spans.degree() + 1); index <= last; ++index) {
    const Polynomials change = spans.by_break(span, index);
    result.push_back({index, {change, derivative(change)}});
  }
  return result;
}

double weighted(const Weights& weights, const Weights& values, int order) {
  double sum = 0;
  for (int i = 0; i < order; ++i) {
    sum += weights[i] * values[i];
  }
  return sum;
}

/// The lower half of the products of `batch` rows, added to `sums`.
void add_products(const std::vector<double>& rows, int size, double* __restrict sums) {
  const double* const __restrict a = rows.data();
  const double* const __restrict b = a + size;
  const double* const __restrict c = b + size;
  const double* const __restrict d = c + size;
  for (int i = 0; i < size; ++i, sums += i) {
    const std::array<double, batch> by{a[i], b[i], c[i], d[i]};
    for (int j = 0; j <= i; ++j) {
      sums[j] += (by[0] * a[j] + by[1] * b[j]) + (by[2] * c[j] + by[3] * d[j]);
    }
  }
}

/// Adds to `entry` how `weight` times a point (term 0), or its derivative by u (1) or v (2),
/// changes with each unknown of its cell.
template <class Order>
void add_term(const Sheet& sheet, std::array<int, 2> cell, Order order,
              const std::array<std::vector<Shaping>, 2>& breaks, std::span<const Vec3> directions,
              Vec2 uv, int term, Vec3 weight, double* entry) {
  const std::array within{uv.x - sheet.u.breaks()[cell[0]], uv.y - sheet.v.breaks()[cell[1]]};
  std::array<Weights, 2> values{};
  evaluate(term == 1 ? sheet.u.slopes(cell[0]) : sheet.u.values(cell[0]), order, within[0],
           values[0]);
  evaluate(term == 2 ? sheet.v.slopes(cell[1]) : sheet.v.values(cell[1]), order, within[1],
           values[1]);
  const bool is_free = directions.size() > sheet.net.size();
  const Vec3 near = sheet.net[sheet.index(cell[0], cell[1])];
  std::array<Weights, 2> heights{};  // Of the curves along u and along v through the place.
  for (int i = 0; i < order; ++i) {
    for (int j = 0; j < order; ++j) {
      const int control = sheet.index(cell[0] + i, cell[1] + j);
      const double height = dot(weight, sheet.net[control] - near);
      heights[0][i] += values[1][j] * height;
      heights[1][j] += values[0][i] * height;
      const Vec3 share = values[0][i] * values[1][j] * weight;
      if (is_free) {
        *entry++ += share.x;
        *entry++ += share.y;
        *entry++ += share.z;
      } else {
        *entry++ += dot(share, directions[control]);
      }
    }
  }
  for (int way = 0; way < 2; ++way) {
    for (const Shaping& knot : breaks[way]) {
      Weights change{};
      evaluate(knot.changes[term == way + 1 ? 1 : 0], order, within[way], change);
      *entry++ += weighted(change, heights[way], order);
    }
  }
}

Spans moved(const Spans& spans, const double* steps) {
  std::vector<double> breaks = spans.breaks();
  for (int i = 1; i < spans.count(); ++i) {
    breaks[i] += steps[i - 1];
  }
  keep_apart(breaks, closest_knots * spans.length() / spans.count());
  return {spans.degree(), std::move(breaks)};
}

}  // namespace

/// The products of a cell's unknowns, in rising order, and last of the distance.
struct Linearized::Cell {
  std::vector<int> unknowns;
  std::vector<double> products;
};

int Linearized::freedoms(const Sheet& sheet) {
  return factoring_cost(sheet, 3) <= affordable_factoring ? 3 : 1;
}

double Linearized::cost(const Sheet& sheet, std::size_t points) {
  constexpr double finding_a_foot = 1500;
  const double unknowns =
      freedoms(sheet) * sheet.u.order() * sheet.u.order() + 4 * sheet.u.degree();
  return factoring_cost(sheet, freedoms(sheet)) +
         static_cast<double>(points) * (unknowns * unknowns / 2 + finding_a_foot);
}

Linearized::Linearized(const Fitted& fitted, std::span<const Vec3> points,
                       std::span<const double> weights, const Stiffness& stiffness)
    : sheet_(fitted.sheet),
      freedoms_(freedoms(sheet_)),
      matrix_(freedoms_ * sheet_.control_points(),
              freedoms_ * (sheet_.index(sheet_.u.degree(), sheet_.v.degree()) + 1) - 1,
              sheet_.u.count() + sheet_.v.count() - 2),
      right_(matrix_.size()) {
  for (int i = 0; i < sheet_.u.control_points(); ++i) {
    for (int j = 0; j < sheet_.v.control_points(); ++j) {
      if (freedoms_ == 3) {
        directions_.insert(directions_.end(), {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
      } else {
        directions_.push_back(
            sheet_.at(sheet_.clamped({sheet_.u.greville(i), sheet_.v.greville(j)})).normal());
      }
    }
  }
  const CellOrder cells(sheet_, fitted.uv);
  const CellOrder probes(sheet_, stiffness.probes);
  parallel_in_order(sheet_.u.count(), [&](std::size_t at) -> std::function<void()> {
    const auto row = static_cast<int>(at);
    std::vector<Cell> sums;
    std::vector<Row> rows;
    for (int column = 0; column < sheet_.v.count(); ++column, rows.clear()) {
      for (const std::uint32_t i : cells.in(row * sheet_.v.count() + column)) {
        rows.push_back(distance_row(points[i], fitted.uv[i], weights[i]));
      }
      for (const std::uint32_t i : probes.in(row * sheet_.v.count() + column)) {
        if (const auto crowded = crowding_row(stiffness.probes[i], stiffness)) {
          rows.push_back(*crowded);
        }
      }
      if (!rows.empty()) {
        sums.push_back(sum_cell(row, column, rows));
      }
    }
    return [this, sums = std::move(sums)] {
      for (const Cell& cell : sums) {
        add(cell);
      }
    };
  });
  // A move along the surface changes no distance at first, so it is damped as one across it.
  const double usual = static_cast<double>(points.size()) / sheet_.control_points() / 4;
  scales_.assign(directions_.size(), usual);
  scales_.resize(matrix_.size(), usual * sheet_.u.count());
  add(stiffness);
}

int Linearized::unknown_of_break(int way, int index) const {
  return static_cast<int>(directions_.size()) + way * (sheet_.u.count() - 1) + index - 1;
}

Linearized::Row Linearized::distance_row(Vec3 point, Vec2 uv, double weight) const {
  const spline::SurfacePoint foot = sheet_.at(uv);
  const Vec3 gap = point - foot.point;
  // From a border, a point need not lie along the normal.
  const bool on_border =
      uv.x <= 0 || uv.y <= 0 || uv.x >= sheet_.u.length() || uv.y >= sheet_.v.length();
  const Vec3 toward =
      std::sqrt(weight) * (on_border && gap != Vec3{} ? normalized(gap) : foot.normal());
  return {uv, {toward}, dot(toward, gap)};
}

std::optional<Linearized::Row> Linearized::crowding_row(Vec2 uv, const Stiffness& stiffness) const {
  const spline::SurfacePoint at = sheet_.at(uv);
  const double lack = crowded_spread - spread_at(at, stiffness.view);
  if (lack <= 0) {
    return std::nullopt;
  }
  const double weight = std::sqrt(stiffness.crowding);
  const Vec3 front = weight * stiffness.view.value_or(at.normal());
  return Row{uv, {Vec3{}, cross(at.dv, front), cross(front, at.du)}, weight * lack};
}

Linearized::Cell Linearized::sum_cell(int row, int column, std::span<const Row> rows) const {
  const int order = sheet_.u.order();
  const std::array breaks{shaping(sheet_.u, row), shaping(sheet_.v, column)};
  Cell cell;
  for (int a = 0; a < order * order * freedoms_; ++a) {
    const int control = sheet_.index(row + a / freedoms_ / order, column + a / freedoms_ % order);
    cell.unknowns.push_back(control * freedoms_ + a % freedoms_);
  }
  for (int way = 0; way < 2; ++way) {
    for (const Shaping& knot : breaks[way]) {
      cell.unknowns.push_back(unknown_of_break(way, knot.index));
    }
  }
  const int size = static_cast<int>(cell.unknowns.size()) + 1;
  cell.products.resize(size * (size + 1) / 2);
  std::vector<double> entries(std::size_t{batch} * size);
  for (std::size_t at = 0; at < rows.size(); ++at) {
    double* const first = &entries[at % batch * size];
    for (int term = 0; term < 3; ++term) {
      if (rows[at].weights[term] != Vec3{}) {
        with_order(order, [&](auto known) {
          add_term(sheet_, {row, column}, known, breaks, directions_, rows[at].uv, term,
                   rows[at].weights[term], first);
        });
      }
    }
    first[size - 1] = rows[at].wanted;
    if (at % batch == batch - 1 || at + 1 == rows.size()) {
      add_products(entries, size, cell.products.data());
      std::ranges::fill(entries, 0.0);
    }
  }
  return cell;
}

void Linearized::add(const Cell& cell) {
  const double* product = cell.products.data();
  for (std::size_t i = 0; i < cell.unknowns.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      matrix_.at(cell.unknowns[i], cell.unknowns[j]) += *product++;
    }
  }
  for (const int unknown : cell.unknowns) {
    right_[unknown] += *product++;
  }
}

void Linearized::add(const Stiffness& stiffness) {
  const std::vector<Vec3> forces = stiffness.matrix.times(stiffness.departure(sheet_));
  for (int row = 0; row < std::ssize(directions_); ++row) {
    const int control = row / freedoms_;
    right_[row] -= dot(directions_[row], forces[control]);
    for (int other = stiffness.matrix.first(control); other <= control; ++other) {
      const int column = other * freedoms_ + row % freedoms_;
      matrix_.at(row, column) +=
          stiffness.matrix.at(control, other) * dot(directions_[row], directions_[column]);
    }
  }
}

std::optional<Sheet> Linearized::step(double damping) const {
  Band matrix = matrix_;
  for (int i = 0; i < matrix.size(); ++i) {
    matrix.at(i, i) += damping * scales_[i];
  }
  if (!matrix.factor()) {
    return std::nullopt;
  }
  std::vector<double> steps = right_;
  matrix.solve(steps);
  Sheet sheet{moved(sheet_.u, steps.data() + unknown_of_break(0, 1)),
              moved(sheet_.v, steps.data() + unknown_of_break(1, 1)), sheet_.net};
  for (std::size_t i = 0; i < directions_.size(); ++i) {
    sheet.net[i / freedoms_] += steps[i] * directions_[i];
  }
  return sheet;
}

}  // namespace moldwright::fit::detail

#pragma once

#include <optional>
#include <span>

#include "moldwright/fit/detail/band.hpp"
#include "moldwright/fit/detail/feet.hpp"

namespace moldwright::fit::detail {

/// The area of the sheet for each unit of its parameters', as seen along `view` if there is one.
inline double spread_at(const spline::SurfacePoint& at, const std::optional<Vec3>& view) {
  return view ? dot(cross(at.du, at.dv), *view) : norm(cross(at.du, at.dv));
}

/// Where the spread is below this, the parameters crowd, and the sheet may crease or fold.
inline constexpr double crowded_spread = 0.4;

/// An energy of the net: its departure from `rest` through `matrix`, and `crowding` times the
/// square of what the spread lacks at each probe.
struct Stiffness {
  Band matrix;
  std::vector<Vec3> rest;
  std::vector<Vec2> probes;
  double crowding = 0;
  std::optional<Vec3> view;

  std::vector<Vec3> departure(const Sheet& sheet) const;
  double energy(const Sheet& sheet) const;
};

/// How the weighted squared distances and the energy change as control points and knots move, by
/// Gauss and Newton. A foot slides freely along the surface, so only moves toward its point count.
class Linearized {
 public:
  /// In a large net each control point moves along the normal alone: 27 times less work.
  static int freedoms(const Sheet& sheet);
  /// About the multiplications of one step.
  static double cost(const Sheet& sheet, std::size_t points);

  Linearized(const Fitted& fitted, std::span<const Vec3> points, std::span<const double> weights,
             const Stiffness& stiffness);

  /// The sheet after Levenberg and Marquardt's step.
  std::optional<Sheet> step(double damping) const;

 private:
  struct Cell;

  /// One equation: a weighted sum of the sheet's point or derivatives should change by `wanted`.
  struct Row {
    Vec2 uv;
    std::array<Vec3, 3> weights;  ///< Of the point, and of its derivatives by u and by v.
    double wanted = 0;
  };

  Row distance_row(Vec3 point, Vec2 uv, double weight) const;
  std::optional<Row> crowding_row(Vec2 uv, const Stiffness& stiffness) const;
  Cell sum_cell(int row, int column, std::span<const Row> rows) const;
  void add(const Cell& cell);
  void add(const Stiffness& stiffness);
  /// The unknown of an inner break along u (way 0) or v.
  int unknown_of_break(int way, int index) const;

  Sheet sheet_;
  int freedoms_;
  std::vector<Vec3> directions_;  ///< For each unknown of the net.
  Band matrix_;
  std::vector<double> right_;
  std::vector<double> scales_;  ///< Of each unknown's damping.
};

}  // namespace moldwright::fit::detail

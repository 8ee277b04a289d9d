#pragma once

#include <optional>
#include <span>

#include "moldwright/fit/detail/feet.hpp"
#include "moldwright/fit/detail/stiffness.hpp"

namespace moldwright::fit::detail {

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

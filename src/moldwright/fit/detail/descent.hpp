#pragma once

#include <optional>
#include <span>

#include "moldwright/fit/detail/chart.hpp"
#include "moldwright/fit/detail/feet.hpp"
#include "moldwright/fit/detail/linearized.hpp"

namespace moldwright::fit::detail {

/// Keeps control points from wandering off sideways, as they would to gain knots along a strip.
class Fence {
 public:
  Fence(const Sheet& start, const Chart& chart);
  void hold(Sheet& sheet) const;

 private:
  std::array<Vec3, 2> axes_;
  std::array<std::array<double, 2>, 2> ranges_{};
};

/// Moves control points, knots and parameters toward the least true distances, while the sheet
/// stays fair and does not fold. The points and the chart must outlive it.
class Descent {
 public:
  Descent(Fitted start, std::span<const Vec3> points, const Chart& chart,
          std::optional<double> smooth);

  /// Takes at most this many steps, and fewer if they gain next to nothing.
  void run(int steps, Progress& progress);

  /// Carries on with other points of the same surface.
  void take(std::span<const Vec3> points);

  /// From now on, points near or beyond this distance weigh more than the others.
  void press(double tolerance);

  const Fitted& fitted() const { return fitted_; }
  const Chart& chart() const { return *chart_; }

 private:
  Stiffness stiffness() const;
  double objective(const Fitted& fitted, const Stiffness& stiffness) const;
  /// False if no step gained.
  bool step(const Stiffness& stiffness);

  Fitted fitted_;
  std::span<const Vec3> points_;
  const Chart* chart_;
  std::optional<double> smooth_;
  std::vector<double> weights_;
  Fence fence_;
  double least_variance_;
  double fairness_;
  double damping_;
};

}  // namespace moldwright::fit::detail

#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace moldwright::spline {

/// That of Open CASCADE, and of what STEP files bring.
inline constexpr int highest_degree = 25;

/// The B-splines that are not zero at one parameter.
struct Blend {
  std::size_t first = 0;  ///< The control point that the first of them weighs.
  /// Their values, and then their first, second and third derivatives.
  std::array<std::array<double, highest_degree + 1>, 4> weights;
};

/// The B-splines of one degree over rising knots. Each end knot is repeated `degree + 1` times.
struct Basis {
  int degree = 1;
  std::vector<double> knots;

  /// One polynomial from 0 to 1.
  static Basis bezier(int degree);

  /// The number of control points.
  std::size_t size() const { return knots.size() - degree - 1; }
  double start() const { return knots.front(); }
  double end() const { return knots.back(); }

  /// With `derivatives` from 0 to 3. Beyond an end, the last polynomial runs on.
  Blend at(double t, int derivatives) const;

  /// The knots, each once.
  std::vector<double> breaks() const;
};

}  // namespace moldwright::spline

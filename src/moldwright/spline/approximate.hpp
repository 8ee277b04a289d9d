#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "moldwright/spline/ruler.hpp"

namespace moldwright::spline {

/// Curves over one basis.
struct Bundle {
  Basis basis;
  std::vector<std::vector<Vec3>> points;  ///< The control points of each curve.
  double error = 0;                       ///< The largest that was found.
  double worst = 0;                       ///< The parameter at which it was.

  std::vector<Vec3> at(double t) const;
};

struct Approximation {
  /// The point of each curve at a parameter from 0 to 1. It is asked for each parameter once.
  std::function<std::vector<Vec3>(double t)> exact;
  /// How wrong the bundle is at a parameter at which `exact` has given `wanted`; 1 is just allowed.
  std::function<double(const Bundle& bundle, double t, const std::vector<Vec3>& wanted)> error;
  std::vector<Joint> joints = {};  ///< Where the exact curves are less than smooth.
  /// The derivatives at 0 and at 1, if they are to be exact.
  std::optional<std::array<std::vector<Vec3>, 2>> end_derivatives = {};
  std::size_t most_points = 500;  ///< Of each curve.
};

/// The largest distance between the bundle and the wanted points, over `tolerance`.
decltype(Approximation::error) within(double tolerance);

/// Quintics by least squares, exact at both ends. Spans are halved until the error is allowed, or
/// until there would be too many points: the caller must look at `error`.
Bundle approximate(const Approximation& what);

/// Curves of `degree` with just so many `points`, whose knots are moved until the error is even. It
/// is slower than halving, but needs a third fewer points. It starts from the errors of `bundle`,
/// and has no joints. The caller must look at `error`.
Bundle respaced(const Approximation& what, Bundle bundle, std::size_t points, int degree);

}  // namespace moldwright::spline

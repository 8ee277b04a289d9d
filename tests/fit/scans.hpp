#pragma once

#include <functional>
#include <random>
#include <vector>

#include "moldwright/core/transform.hpp"
#include "moldwright/fit/fit.hpp"

namespace moldwright::test {

/// A surface over the unit square.
using Form = std::function<Vec3(double, double)>;

inline Vec3 hills(double s, double t) {
  const double x = 60 * s;
  const double y = 40 * t;
  const double bump = 4 * std::exp(-((x - 20) * (x - 20) + (y - 25) * (y - 25)) / 25);
  return {x, y, 3 * std::sin(x / 11) * std::cos(y / 9) + bump};
}

inline std::vector<Vec3> gridded(const Form& form, int columns, int rows) {
  std::vector<Vec3> points;
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      points.push_back(form(column / (columns - 1.0), row / (rows - 1.0)));
    }
  }
  return points;
}

inline std::vector<Vec3> scattered(const Form& form, int count, double noise = 0) {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> share;
  std::normal_distribution<double> error;
  std::vector<Vec3> points;
  for (int i = 0; i < count; ++i) {
    const double s = share(random);
    const double t = share(random);
    points.push_back(form(s, t) + Vec3{0, 0, noise * error(random)});
  }
  return points;
}

inline std::vector<Vec3> moved(std::vector<Vec3> points, Vec3 axis, double angle, Vec3 shift) {
  for (Vec3& point : points) {
    point = turned(point, normalized(axis), angle) + shift;
  }
  return points;
}

inline fit::Options with(fit::Knots knots, fit::Net net) {
  fit::Options options;
  options.knots = knots;
  options.control = net;
  return options;
}

inline fit::Result fitted(const std::vector<Vec3>& points, const fit::Options& options) {
  Progress progress;
  return fit::fit(points, options, progress);
}

/// Points and derivatives on an even grid of the parameters.
inline std::vector<spline::SurfacePoint> samples(const spline::Surface& surface, int steps) {
  std::vector<spline::SurfacePoint> result;
  for (int i = 0; i <= steps; ++i) {
    for (int j = 0; j <= steps; ++j) {
      result.push_back(surface.at({surface.u.end() * i / steps, surface.v.end() * j / steps}));
    }
  }
  return result;
}

}  // namespace moldwright::test

#pragma once

#include <optional>
#include <span>

#include "moldwright/spline/curve.hpp"

/// The curves that a designer draws. Each function throws InputError, with a remedy, if what it is
/// given makes no such curve. Arcs, circles and ellipses are exact.
namespace moldwright::spline {

Curve line(Vec3 from, Vec3 to);

Curve arc(Vec3 from, Vec3 through, Vec3 to);

/// The points center + cos(a) `x` + sin(a) `y`, for a from 0 up to `angle` degrees, at most 360.
/// With `x` and `y` square to each other and equally long, it is a circle.
Curve ellipse(Vec3 center, Vec3 x, Vec3 y, double angle = 360);

struct Ends {
  /// Directions, both pointing the way that the curve runs. An end with none bends as the stretch
  /// before it does.
  std::optional<Vec3> start;
  std::optional<Vec3> end;
  bool closed = false;  ///< It runs on smoothly from the last point to the first.
};

/// A cubic through the points, with no jump in curvature. Three points give a parabola.
Curve through(std::span<const Vec3> points, const Ends& ends = {});

/// One path from paths that meet end to end, in any order and direction. It runs as the first does.
Path joined(std::span<const Path> paths);

}  // namespace moldwright::spline

#pragma once

#include <vector>

#include "moldwright/drawing/sheet.hpp"

namespace moldwright::drawing::detail {

inline double distance_to_segment(Vec2 p, Vec2 a, Vec2 b) {
  const Vec2 along = b - a;
  const double square = dot(along, along);
  const double t = square > 0 ? std::clamp(dot(p - a, along) / square, 0.0, 1.0) : 0;
  return norm(p - a - t * along);
}

double length_of(const Polyline& line);

/// Fewer of its points, within `tolerance` of it (Douglas and Peucker).
Polyline thinned(const Polyline& line, double tolerance);

/// Joins lines whose ends are within `reach`, the straightest joints first.
std::vector<Polyline> chained(const std::vector<Polyline>& lines, double reach);

}  // namespace moldwright::drawing::detail

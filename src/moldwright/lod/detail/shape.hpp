#pragma once

#include <array>

#include "moldwright/mesh/queries.hpp"

/// Measures of single triangles.
namespace moldwright::lod::detail {

using Corners = std::array<Vec3, 3>;

inline Vec3 doubled_area(const Corners& c) {
  return cross(c[1] - c[0], c[2] - c[0]);
}

inline std::array<double, 3> squared_sides(const Corners& c) {
  return {squared_norm(c[1] - c[0]), squared_norm(c[2] - c[1]), squared_norm(c[0] - c[2])};
}

inline double longest_side(const Corners& c) {
  return std::sqrt(std::ranges::max(squared_sides(c)));
}

/// sqrt(12) x inradius / longest side: 1 if equilateral, 0 if flat.
inline double stretch(const Corners& c) {
  const double a = distance(c[0], c[1]);
  const double b = distance(c[1], c[2]);
  const double d = distance(c[2], c[0]);
  const double sides = (a + b + d) * std::max({a, b, d});
  return sides > 0 ? std::sqrt(12 * squared_norm(doubled_area(c))) / sides : 0;
}

inline double squared_distance_to_segment(Vec3 point, Vec3 from, Vec3 to) {
  const double length = squared_norm(to - from);
  const double along = length > 0 ? std::clamp(dot(point - from, to - from) / length, 0.0, 1.0) : 0;
  return squared_norm(point - lerp(from, to, along));
}

inline double squared_distance(Vec3 point, const Corners& c) {
  return squared_norm(point - mesh::mix(c, mesh::nearest_weights(c, point)));
}

}  // namespace moldwright::lod::detail

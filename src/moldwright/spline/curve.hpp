#pragma once

#include <vector>

#include "moldwright/core/transform.hpp"
#include "moldwright/spline/basis.hpp"

namespace moldwright::spline {

struct CurvePoint {
  Vec3 point;
  Vec3 first;  ///< Derivatives by the parameter.
  Vec3 second;
};

/// A B-spline curve with no corner, in mm.
struct Curve {
  Basis basis;
  std::vector<Vec3> points;
  std::vector<double> weights;  ///< One above 0 for each point, or none if it is not rational.

  CurvePoint at(double t) const;
};

/// At least one curve, each starting where the last one ends. They may meet in corners.
using Path = std::vector<Curve>;

/// Ends that are closer than this are one point, mm.
inline constexpr double same_point = 5e-5;

inline Vec3 start_of(const Path& path) {
  return path.front().points.front();
}
inline Vec3 end_of(const Path& path) {
  return path.back().points.back();
}
inline bool is_closed(const Path& path) {
  return distance(start_of(path), end_of(path)) < same_point;
}

Path reversed(Path path);
Path transformed(Path path, const Transform& transform);

/// The stretch between two parameters, which must rise.
Curve between(const Curve& curve, double from, double to);

}  // namespace moldwright::spline

#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "moldwright/cad/shape.hpp"

namespace moldwright::fit {

/// What a surface and its scan do along one parameter. Places are shares of its range, from 0 to 1.
struct Profile {
  double length = 0;          ///< Of the parameter line through the middle, mm.
  std::vector<double> knots;  ///< Each once, with both ends.
  /// Nishio and Goto's accumulated curvature at each of `places`: the signed turns of all the
  /// scan's sections there, added up, in radians. Both are empty if the points are too few.
  std::vector<double> places;
  std::vector<double> curvature;
};

struct Inspection {
  /// For each point, its distance to the shape, mm; above 0 on the side that the shape faces.
  std::vector<double> distances;
  double rms = 0;
  double largest = 0;
  std::size_t farthest = 0;  ///< The point that has the largest distance.
  /// Along u and v. Only a shape of one face has them.
  std::optional<std::array<Profile, 2>> profiles;
  /// The parameter lines at the knots, inside the face: the ends of short segments, two by two.
  std::vector<Vec3> knot_lines;
};

/// Compares a scan with a shape, which may come from `fit` or from any file.
/// @throws InputError if there is no point; GeometryError if the shape cannot be meshed.
Inspection inspect(std::span<const Vec3> points, const cad::Shape& shape, Progress& progress);

}  // namespace moldwright::fit

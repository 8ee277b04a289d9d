#pragma once

#include "moldwright/core/vec.hpp"

namespace moldwright::cad::detail {

enum class Style { chord, even, curved };

/// How long the edges of a mesh should be. Lengths are in mm.
struct Sizing {
  Style style = Style::even;
  double spacing = 1;
  /// The usual turn of the normal or of a border along one edge, radians.
  double turn = 1;
  /// The largest distance from the surface.
  double tolerance = infinity;
  /// Turning alone makes no edge shorter than this, as a crease would be refined without end.
  double shortest = 0;
  /// Points nearer than this become one.
  double weld = 0;

  /// How much longer edges may get with each mm away from short ones.
  static constexpr double grade = 0.6;

  /// An edge may bend this many times as much as the usual one.
  static constexpr double most_bend = 1.25;

  /// How many usual edges it takes to follow the turn of a unit vector along `step`. `sag` is the
  /// distance between the step and the curve that it cuts short.
  double bend(Vec3 step, Vec3 from, Vec3 to, double sag) const {
    // The aim is so far below the tolerance that an edge with `most_bend` is still within it.
    const double by_sag = style == Style::chord ? std::sqrt(sag / (0.6 * tolerance)) : 0;
    return std::min(std::max(distance(from, to) / turn, by_sag), norm(step) / shortest);
  }

  /// The same for a step between two normals of a surface.
  double bend(Vec3 step, Vec3 from, Vec3 to) const {
    return bend(step, from, to, std::abs(dot(step, to - from)) / 8);
  }

  /// The longest edge where the larger curvature is `curvature`. Cubic triangles along a fillet
  /// are at most five times as long as wide, unless that would make them very many.
  double size(double curvature) const {
    return curvature > 0 ? std::clamp(4.5 * turn / curvature, spacing / 6, spacing) : spacing;
  }
};

}  // namespace moldwright::cad::detail

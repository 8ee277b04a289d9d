#pragma once

#include <array>
#include <optional>
#include <set>
#include <vector>

#include "moldwright/cad/shape.hpp"
#include "moldwright/spline/surface.hpp"

namespace moldwright::surfacing {

enum class Gauge {
  ball,  ///< The fillet is what a rolling ball sweeps.
  disc,  ///< Each cut through the fillet is an arc of the radius.
};

struct FilletOptions {
  /// One, or several spread evenly along the edge, mm. An open edge starts at the end that is lower
  /// along the axis in which its ends differ most. A closed one starts at its point nearest to
  /// `near`, runs counterclockwise about the axis that it is most square to, and returns to the
  /// first radius.
  std::vector<double> radius;
  /// Picks the nearest edge, and the one of its four corners that holds this point.
  Vec3 near;
  Gauge gauge = Gauge::ball;
  /// The normal of a disc's planes. Unset, they are square to the edge.
  std::optional<Vec3> direction;
};

/// @throws InputError if an option is out of range.
void check(const FilletOptions& options);

struct Fillet {
  /// One for each pair of faces that it touches, in order. v runs along the edge, and u from the
  /// first shape to the second. They look into the corner.
  std::vector<spline::Surface> surfaces;
  /// The faces of each shape that it touches or covers, counted from 0.
  std::array<std::set<std::size_t>, 2> faces;
  double step = 0;   ///< The largest distance of its sides from the two shapes, mm.
  double angle = 0;  ///< The largest angle to them there, degrees.
};

/// The fillet in a corner between two shapes that cross or meet. It runs on across tangent faces,
/// sewn or not, until it closes or reaches a border. Its step is at most 0.0001 mm and its angle
/// at most 0.01 degrees.
/// @throws InputError if an option is out of range, or `near` lies on a shape.
/// @throws GeometryError with the place, and for a radius that is too large, the largest that fits.
Fillet fillet(const cad::Shape& a, const cad::Shape& b, const FilletOptions& options,
              Progress& progress);

/// The fillet's surfaces, sewn.
cad::Shape shape_of(const Fillet& fillet);

/// Both shapes trimmed back to their fillet, and sewn to it. Two solids give their union, their
/// difference or their common part, as the corner says. One shape given twice has an edge of its
/// own rounded. Throws as `fillet` does.
cad::Shape round(const cad::Shape& a, const cad::Shape& b, const FilletOptions& options,
                 Progress& progress);

}  // namespace moldwright::surfacing

#pragma once

#include <vector>

#include "moldwright/cad/shape.hpp"
#include "moldwright/drawing/sheet.hpp"
#include "moldwright/nc/program.hpp"

namespace moldwright::drawing::detail {

/// A line in space that is drawn over the part. A closed one ends on its first point.
struct Curve {
  Layer layer = Layer::visible;
  std::vector<Vec3> points;
  std::vector<mesh::Index> triangles = {};  ///< Of a section: the one that each piece crosses.
  /// Of a comb: the place that each point belongs to. It shows where that place does.
  std::vector<Vec3> roots = {};
};

/// `count` lines along each parameter of each face, trimmed, and within `tolerance` of the truth.
std::vector<Curve> parameter_lines(const cad::Shape& shape, int count, double tolerance,
                                   Progress& progress);

/// The path of the tool's tip, without the moves to and from a place that is not known.
/// @throws InputError if it has more than `most_curve_points`.
std::vector<Curve> tool_path(const nc::Program& program, double tolerance);

}  // namespace moldwright::drawing::detail

#pragma once

#include <span>
#include <vector>

#include "moldwright/cad/shape.hpp"
#include "moldwright/spline/surface.hpp"

namespace moldwright::cad {

/// A closed line in a surface's parameters: the corners of a polygon, the first not repeated.
using Loop = std::vector<Vec2>;

/// The part of `surface` to the left of the loops: one runs counterclockwise around the face, and
/// any others clockwise around its holes. They lie within the surface's range, and neither cross
/// nor touch. The face keeps the surface's knots and control points just as they are, and faces
/// along cross(du, dv). A loop has few edges: it is broken only at its sharp corners.
/// @throws GeometryError if the face is not valid within `model_tolerance`.
Shape trimmed_face(const spline::Surface& surface, std::span<const Loop> loops);

}  // namespace moldwright::cad

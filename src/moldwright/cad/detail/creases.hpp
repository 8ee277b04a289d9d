#pragma once

#include <optional>

#include "moldwright/cad/shape.hpp"

namespace moldwright::cad::detail {

/// If the shape is one face on a spline of degree 1, as a fit may give: its smooth pieces.
/// Triangles crumple along a crease that is no edge.
std::optional<Shape> cut_at_creases(const Shape& shape);

}  // namespace moldwright::cad::detail

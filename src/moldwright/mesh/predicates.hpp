#pragma once

#include "moldwright/core/vec.hpp"

/// Signs that are exact for all finite input.
namespace moldwright::mesh {

/// 1 if the points run counterclockwise, -1 if clockwise, 0 if they lie on a line.
int orientation(Vec2 a, Vec2 b, Vec2 c);

/// 1 if `d` lies on the side that cross(b - a, c - a) points to, -1 if on the other, else 0.
int orientation(Vec3 a, Vec3 b, Vec3 c, Vec3 d);

/// 1 if `d` lies inside the circle through the counterclockwise `a`, `b` and `c`, -1 if outside,
/// 0 if on it.
int in_circle(Vec2 a, Vec2 b, Vec2 c, Vec2 d);

}  // namespace moldwright::mesh

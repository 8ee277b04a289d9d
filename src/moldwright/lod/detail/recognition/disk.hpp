#pragma once

#include <functional>
#include <span>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::lod::recognition {

/// Triangles that fill an outline. Its points come first.
struct Disk {
  std::vector<Vec2> points;
  std::vector<mesh::Triangle> triangles;
};

/// The inradius over the longest edge, scaled to 1 for an equilateral triangle. It is below 0 for a
/// clockwise one.
double stretch(Vec2 a, Vec2 b, Vec2 c);

/// The points at the ends of the outline's edges that touch or cross another.
std::vector<mesh::Index> tangled_points(std::span<const Vec2> outline);

/// Fills a counterclockwise outline that is not tangled, and splits none of its edges. Triangles
/// start as large as those edges and grow inward, up to `largest`. No inner edge joins two points
/// of the outline that are `barred`.
Disk filled(std::span<const Vec2> outline, double largest,
            const std::function<bool(mesh::Index, mesh::Index)>& barred);

}  // namespace moldwright::lod::recognition

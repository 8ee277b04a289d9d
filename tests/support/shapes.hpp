#pragma once

#include "moldwright/mesh/mesh.hpp"

/// Meshes with closed forms, all facing outward.
namespace moldwright::test {

/// Twelve triangles.
mesh::Mesh box(Vec3 low, Vec3 high);

/// Turns a profile of (radius, z) about the z axis. It runs from the bottom up, and an end with
/// radius 0 is closed.
mesh::Mesh revolve(const std::vector<Vec2>& profile, int segments);

/// Centered on the origin, with its poles on the z axis.
mesh::Mesh sphere(double radius, int segments);

/// Closed, standing on z = 0, with slivers that run its whole height.
mesh::Mesh cylinder(double radius, double height, int segments);

/// Both meshes as one, with nothing welded.
mesh::Mesh joined(mesh::Mesh first, const mesh::Mesh& second);

}  // namespace moldwright::test

#pragma once

#include <optional>

#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::grain::detail {

/// The plane of a projection, with right-handed axes.
struct Plane {
  Vec3 x_axis;
  Vec3 y_axis;
  Vec3 normal;

  /// The place in the plane, and the height over it.
  Vec3 local(Vec3 point) const {
    return {dot(point, x_axis), dot(point, y_axis), dot(point, normal)};
  }
};

constexpr Vec2 in_plane(Vec3 local) {
  return {local.x, local.y};
}

/// Finds the triangles of a mesh that lie over points of the x-y plane.
class Shadow {
 public:
  struct Hit {
    mesh::Index triangle = mesh::no_index;
    Vec3 weights;  ///< Of its corners. One is negative beside the triangle.
  };

  explicit Shadow(mesh::Mesh mesh);

  const mesh::Mesh& mesh() const { return mesh_; }

  /// The triangle over `point`, or else the nearest within `reach`. `guess` is tried first.
  std::optional<Hit> find(Vec2 point, double reach, mesh::Index guess = mesh::no_index) const;

 private:
  mesh::Mesh mesh_;
  mesh::BoxTree tree_;
};

}  // namespace moldwright::grain::detail

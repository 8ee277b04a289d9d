#pragma once

#include "moldwright/drawing/detail/camera.hpp"
#include "moldwright/drawing/detail/spans.hpp"
#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::drawing::detail {

/// A mesh as a camera sees it, which hides what lies behind either side of its triangles.
class Screen {
 public:
  Screen(const mesh::Mesh& mesh, const Camera& camera);

  Vec3 vertex(mesh::Index index) const { return seen_.vertices[index]; }

  /// The hidden stretches of a segment in the camera's space. A point is hidden if it is more
  /// than `slack` behind a triangle's plane, so a line on the surface shows at any slant.
  Cover hidden(Vec3 a, Vec3 b, double slack) const;

 private:
  Span behind(mesh::Index triangle, Vec3 a, Vec3 b, double slack) const;

  mesh::Mesh seen_;
  mesh::BoxTree tree_;
  double overlap_;  ///< Triangles are grown by this, so that nothing shows between two.
};

}  // namespace moldwright::drawing::detail

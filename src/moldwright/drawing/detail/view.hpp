#pragma once

#include <vector>

#include "moldwright/drawing/detail/camera.hpp"
#include "moldwright/drawing/detail/curves.hpp"
#include "moldwright/drawing/detail/edges.hpp"

namespace moldwright::drawing::detail {

/// What every view shows.
struct Scene {
  const mesh::Mesh& mesh;
  const Edges& edges;
  const std::vector<Curve>& curves;
  double size;  ///< The diagonal of the mesh's bounds.
  double tolerance;
  bool dashed;  ///< Whether hidden edges are drawn.
  bool tangents;
  bool of_cad;  ///< Whether the mesh only stands for smooth faces.
};

/// The lines that a camera sees, in its own coordinates.
std::vector<Stroke> view_of(const Scene& scene, const Camera& camera, Progress& progress);

}  // namespace moldwright::drawing::detail

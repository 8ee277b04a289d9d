#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "moldwright/cad/shape.hpp"
#include "moldwright/mesh/topology.hpp"

namespace moldwright::drawing::detail {

enum class EdgeKind : std::uint8_t {
  smooth,   ///< Drawn only where it is a silhouette.
  relief,   ///< Part of a grain: drawn only where it stands out against what is far behind.
  tangent,  ///< Between CAD faces that meet with no crease.
  sharp     ///< A crease or an open border.
};

/// What a mesh's edges are from any side.
struct Edges {
  /// `shape` is null unless the mesh is of its chords, within `tolerance`.
  Edges(const mesh::Mesh& mesh, const cad::Shape* shape, double tolerance);

  /// Whether an edge is listed under this side and not its twin.
  bool leads(mesh::Index side) const { return side < topology.twin(side); }

  /// The angle between the triangles at a side that has a twin, radians.
  double bend(mesh::Index side) const {
    return angle_between(normals[side / 3], normals[topology.twin(side) / 3]);
  }

  mesh::Topology topology;
  std::vector<Vec3> normals;                 ///< Of length 1. A hairline has that of a neighbor.
  std::vector<EdgeKind> kinds;               ///< For each side that leads.
  std::map<mesh::Index, Vec3> true_normals;  ///< Of the faces, at each tangent edge.
};

inline double length_of(const mesh::Mesh& mesh, mesh::Index side) {
  const auto [a, b] = ends_of(mesh, side);
  return distance(a, b);
}

inline mesh::Index longest_side(const mesh::Mesh& mesh, mesh::Index triangle) {
  return std::ranges::max({3 * triangle, 3 * triangle + 1, 3 * triangle + 2}, {},
                          [&](mesh::Index side) { return length_of(mesh, side); });
}

/// Marks the borders between faces by their true normals. One that only divides a surface, as
/// between the halves of a cylinder, is smooth.
void mark_borders(const mesh::Mesh& mesh, const cad::Shape& shape, double tolerance, Edges& edges);

/// Marks the edges of grain and of a scan's noise, whose lines would blacken a drawing.
/// Returns their area, mm².
double mark_relief(const mesh::Mesh& mesh, Edges& edges);

}  // namespace moldwright::drawing::detail

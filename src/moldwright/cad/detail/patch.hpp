#pragma once

#include <vector>

#include "moldwright/cad/detail/clashes.hpp"
#include "moldwright/cad/detail/outline.hpp"
#include "moldwright/mesh/linked_triangles.hpp"

namespace moldwright::cad::detail {

struct Vertex {
  Vec2 uv;
  Vec2 flat;
  Vec3 point;  ///< On the surface.
  /// Zero where the normal depends on the direction of approach, or the tangents do not give it.
  Vec3 normal;
  double size = 0;  ///< Of a usual edge here, mm.
  bool pole = false;
};

/// The triangles of one face while they are worked on. The first vertices are the outline's posts.
/// Shapes are judged in space, and each change keeps all triangles counterclockwise on the chart.
struct Patch {
  const Face& face;
  const Sizing& sizing;
  const Chart& chart;
  Outline outline;
  std::vector<Vertex> vertices;
  mesh::LinkedTriangles links;

  /// Fills the outline, through the chart points in `grid`.
  void start(const std::vector<Vec2>& grid);

  bool on_border(Index vertex) const { return vertex < outline.size(); }

  /// The post that a side leaves along the border, or null for an inner side.
  const Post* post_of(Index side) const {
    return links.twin(side) == no_index ? &outline[links.from(side)] : nullptr;
  }

  Vertex vertex_at(const SurfacePoint& at, Vec2 flat) const;

  /// The limit of the normal at `vertex`, coming from the parameters `from`.
  Vec3 normal(const Vertex& vertex, Vec2 from) const;
  std::array<Vec3, 3> normals(const mesh::Triangle& triangle) const;

  /// See `Sizing::bend`.
  double bend(const Vertex& a, const Vertex& b) const;

  /// Puts a vertex at about `goal` of the way along an inner edge. Returns whether there was room.
  bool split(Index side, double goal = 0.5);

  double length(Index side) const {
    return distance(vertices[links.from(side)].point, vertices[links.to(side)].point);
  }
};

/// The parameters at `share` of the way along an edge. An edge to a pole keeps its u.
Vec2 uv_between(const Vertex& a, const Vertex& b, double share);

/// The parameters at the point of a triangle whose weights for corners 1 and 2 are `u` and `v`.
Vec2 uv_inside(const Vertex& a, const Vertex& b, const Vertex& c, double u, double v);

/// Swaps, splits, collapses and smooths until the triangles are even.
void even_out(Patch& patch, Progress& progress);

/// Swaps edges toward equilateral, around the vertices from `first` on.
void swap_around(Patch& patch, Index first);

/// A finished face.
struct FaceMesh {
  /// The first ones are the outline's posts.
  std::vector<Vec3> points;
  Outline outline;
  std::vector<mesh::Triangle> triangles;
  std::vector<std::array<Vec3, 3>> normals;
  std::vector<mesh::CubicNodes> nodes;
  /// For each cubic triangle, its distance from the surface.
  std::vector<double> errors;
  /// The widest gap between the surface and the nodes on its edges, mm.
  double gap = 0;
  /// What it needs of the borders to be better.
  std::vector<Cut> cuts;
};

/// Refines the triangles that stray from the surface, lean or fold, and joins them to the borders.
/// It also refines where an earlier mesh of the face had `clashes`.
FaceMesh fit(Patch& patch, const std::vector<Clash>& clashes, Progress& progress);

}  // namespace moldwright::cad::detail

#pragma once

#include <vector>

#include "moldwright/mesh/curved_mesh.hpp"

namespace moldwright::cad::detail {

/// A mesh edge that runs into another part of the mesh, so that its face should be finer there.
struct Clash {
  mesh::Index face = 0;
  Vec3 middle;
  double length = 0;
  /// How far the worse of the two triangles lies from its surface, mm.
  double sag = 0;
  /// Another face has an inner edge between the same two vertices.
  bool doubled = false;
};

using Crossings = std::vector<std::array<mesh::Index, 2>>;

/// The pairs of triangles of one shell that cross, as on the two sides of a thin curved wall.
/// `shells` has the shell of each face.
Crossings crossing_triangles(const mesh::Mesh& mesh, const std::vector<mesh::Index>& shells);

/// The edges of the `crossing` triangles, and the doubled edges.
std::vector<Clash> find_clashes(const mesh::CurvedMesh& curved, const Crossings& crossing);

}  // namespace moldwright::cad::detail

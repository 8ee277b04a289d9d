#pragma once

#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::cad::detail {

/// A mesh edge that runs into another part of the mesh, so that its face should be finer there.
struct Clash {
  mesh::Index face = 0;
  Vec3 middle;
  double length = 0;
  /// Another face has an inner edge between the same two vertices.
  bool doubled = false;
};

/// The triangles that cross others of the same shell, as on the two sides of a thin curved wall.
/// `shells` has the shell of each face.
std::vector<mesh::Index> crossing_triangles(const mesh::Mesh& mesh,
                                            const std::vector<mesh::Index>& shells);

/// The edges of the `crossing` triangles, and the doubled edges.
std::vector<Clash> find_clashes(const mesh::Mesh& mesh, const std::vector<mesh::Index>& crossing);

}  // namespace moldwright::cad::detail

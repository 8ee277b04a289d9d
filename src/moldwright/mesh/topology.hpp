#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {

/// Corner k of triangle t has the number 3t + k. So has the side that leaves that corner.
constexpr Index next_corner(Index corner) {
  return corner % 3 == 2 ? corner - 2 : corner + 1;
}
constexpr Index previous_corner(Index corner) {
  return corner % 3 == 0 ? corner + 2 : corner - 1;
}

/// The vertex at a corner.
inline Index vertex_at(const Mesh& mesh, Index corner) {
  return mesh.triangles[corner / 3][corner % 3];
}

/// The corners at each vertex. It is several times quicker to make than a `Topology`.
class CornerIndex {
 public:
  CornerIndex(std::span<const Triangle> triangles, std::size_t vertex_count);

  /// In rising order.
  std::span<const Index> at(Index vertex) const {
    return {corners_.data() + starts_[vertex], corners_.data() + starts_[vertex + 1]};
  }

 private:
  std::vector<Index> starts_;
  std::vector<Index> corners_;
};

/// Which triangles meet at each vertex and along each side.
class Topology {
 public:
  explicit Topology(const Mesh& mesh);

  /// The side that runs the other way along the same edge. It is `no_index` on an open border,
  /// and where the edge is non-manifold or its two triangles disagree in orientation.
  Index twin(Index side) const { return twins_[side]; }

  /// The corners at a vertex, in rising order.
  std::span<const Index> corners_at(Index vertex) const { return corners_.at(vertex); }

 private:
  std::vector<Index> twins_;
  CornerIndex corners_;
};

struct EdgeCounts {
  std::size_t edges = 0;
  std::size_t open = 0;          ///< With one triangle.
  std::size_t non_manifold = 0;  ///< With more than two.
  std::size_t misoriented = 0;   ///< With two that run the same way along it.

  bool closed() const { return open == 0 && non_manifold == 0 && misoriented == 0; }
};

EdgeCounts count_edges(const Mesh& mesh);

/// The start and the end of the side that begins at a corner.
inline std::array<Vec3, 2> ends_of(const Mesh& mesh, Index side) {
  return {mesh.vertices[vertex_at(mesh, side)], mesh.vertices[vertex_at(mesh, next_corner(side))]};
}

}  // namespace moldwright::mesh

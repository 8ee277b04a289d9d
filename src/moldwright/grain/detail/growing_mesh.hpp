#pragma once

#include <cstdint>
#include <vector>
#include "moldwright/grain/detail/carrier.hpp"
#include "moldwright/mesh/linked_triangles.hpp"

namespace moldwright::grain::detail {

/// A place in a carrier triangle: its weights for corners 1 and 2, times a whole number. That keeps
/// the tests of sides exact.
struct Node {
  std::int64_t u = 0;
  std::int64_t v = 0;
};

/// Twice the signed area.
constexpr std::int64_t turn(Node a, Node b, Node c) {
  return (b.u - a.u) * (c.v - a.v) - (b.v - a.v) * (c.u - a.u);
}

/// Delaunay triangles inside a polygon, which take more vertices one at a time.
class GrowingMesh {
 public:
  /// `outline` runs counterclockwise through some of the `nodes`. `shape` is the carrier triangle,
  /// in whose own lengths the triangles are Delaunay.
  GrowingMesh(std::vector<Node> nodes, const std::vector<Index>& outline,
              const std::array<Vec3, 3>& shape);

  const mesh::LinkedTriangles& links() const { return links_; }
  const std::vector<Node>& nodes() const { return nodes_; }
  Index triangle_count() const { return links_.side_count() / 3; }

  /// Adds a vertex inside a triangle, or on one of its sides if that is `on_side`.
  /// Returns false, and adds none, if that would leave a triangle with no area or cut the outline.
  bool insert(Node node, Index triangle, Index on_side = no_index);

  /// The triangle that holds a node near `start`, or `no_index` if the outline is in the way.
  Index locate(Node node, Index start) const;

  /// The triangles that have changed since the last call.
  std::vector<Index> take_changed();

 private:
  bool should_flip(Index side) const;
  void restore_delaunay();
  void touch(Index side);

  std::vector<Node> nodes_;
  mesh::LinkedTriangles links_;
  Vec2 skew_;  ///< Corner 2, where corner 1 is (1, 0).
  std::vector<Index> unsure_;
  std::vector<Index> changed_;
};

}  // namespace moldwright::grain::detail

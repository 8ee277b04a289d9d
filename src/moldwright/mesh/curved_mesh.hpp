#pragma once

#include <array>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {

/// The ten points of the true surface that fix a cubic triangle. 0 to 2 are the corners. Side k,
/// from corner k to the next, has 3 + 2k at one third of the way and 4 + 2k at two thirds.
/// 9 is the middle.
using CubicNodes = std::array<Vec3, 10>;

/// A coarse mesh of cubic triangles that follows a part's true surface, so that it can be refined
/// to any pitch without the part. It is manifold and oriented, and has its `faces`.
struct CurvedMesh {
  Mesh mesh;
  /// For each triangle. Neighbors have exactly the same nodes along the side that they share.
  std::vector<CubicNodes> nodes;
  /// For each triangle, the unit outward normal of its own face at each corner.
  std::vector<std::array<Vec3, 3>> normals;
  /// The largest distance found between the cubic triangles and the true surface, mm.
  double deviation = 0;
  /// The farthest that the true surface lies from the facets of a mesh input, mm.
  double rounding = 0;
};

struct CurvedOptions {
  /// The usual length of an edge, mm. Edges are shorter where the surface needs it.
  double spacing = 1;
  /// The largest distance between the cubic triangles and the true surface, mm.
  double tolerance = 0.001;
  /// For each face, whether to mesh it evenly. Empty means all. The other faces of a mesh input
  /// keep their own flat triangles, split only where they border a chosen face.
  std::vector<bool> chosen;
  /// Take a mesh input's facets as samples of a smooth surface.
  bool round_facets = true;
};

/// The weight of each node at the point whose weights for corners 1 and 2 are `u` and `v`.
inline std::array<double, 10> cubic_weights(double u, double v) {
  const std::array<double, 3> at{1 - u - v, u, v};
  std::array<double, 10> weights{};
  for (int k = 0; k < 3; ++k) {
    const double a = at[k];
    const double b = at[(k + 1) % 3];
    weights[k] = 0.5 * a * (3 * a - 1) * (3 * a - 2);
    weights[3 + 2 * k] = 4.5 * a * b * (3 * a - 1);
    weights[4 + 2 * k] = 4.5 * a * b * (3 * b - 1);
  }
  weights[9] = 27 * at[0] * u * v;
  return weights;
}

/// The point of a cubic triangle whose weights for corners 1 and 2 are `u` and `v`.
inline Vec3 cubic_point(const CubicNodes& nodes, double u, double v) {
  const auto weights = cubic_weights(u, v);
  Vec3 offset;
  for (int i = 1; i < 10; ++i) {
    offset += weights[i] * (nodes[i] - nodes[0]);
  }
  return nodes[0] + offset;
}

/// The nodes of a flat triangle. A side's nodes do not depend on which way it runs.
inline CubicNodes flat_nodes(const std::array<Vec3, 3>& corners) {
  CubicNodes nodes;
  for (int k = 0; k < 3; ++k) {
    nodes[k] = corners[k];
    nodes[3 + 2 * k] = lerp(corners[k], corners[(k + 1) % 3], 1.0 / 3);
    nodes[4 + 2 * k] = lerp(corners[(k + 1) % 3], corners[k], 1.0 / 3);
  }
  nodes[9] = centroid(corners);
  return nodes;
}

/// The nine flat triangles between the nodes of a cubic one.
inline constexpr std::array<Triangle, 9> node_triangles{{{0, 3, 8},
                                                         {3, 4, 9},
                                                         {4, 1, 5},
                                                         {3, 9, 8},
                                                         {4, 5, 9},
                                                         {8, 9, 7},
                                                         {9, 5, 6},
                                                         {9, 6, 7},
                                                         {7, 6, 2}}};

}  // namespace moldwright::mesh

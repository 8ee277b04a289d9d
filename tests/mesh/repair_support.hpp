#pragma once

#include <algorithm>
#include <random>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/mesh/topology.hpp"

/// Ways to damage a mesh, and checks that share no code with the repair.
namespace moldwright::mesh::damage {

inline Mesh loose(const Mesh& mesh) {
  Mesh result{{}, {}, mesh.faces};
  for (Index t = 0; t < mesh.triangles.size(); ++t) {
    std::ranges::copy(mesh.corners(t), std::back_inserter(result.vertices));
    result.triangles.push_back({3 * t, 3 * t + 1, 3 * t + 2});
  }
  return result;
}

inline void flip(Triangle& triangle) {
  std::swap(triangle[0], triangle[1]);
}

inline Mesh flipped(Mesh mesh) {
  std::ranges::for_each(mesh.triangles, flip);
  return mesh;
}

inline Mesh scrambled(Mesh mesh, std::mt19937& random) {
  std::shuffle(mesh.triangles.begin(), mesh.triangles.end(), random);
  for (Triangle& triangle : mesh.triangles) {
    std::shuffle(triangle.begin(), triangle.end(), random);
  }
  return mesh;
}

/// Turned to no axis, and rounded as an STL would be.
inline Mesh tilted(Mesh mesh) {
  for (Vec3& p : mesh.vertices) {
    const Vec3 q = rotated(p, {0, 0, 1}, normalized({1, 2, 3}));
    p = {static_cast<float>(q.x), static_cast<float>(q.y), static_cast<float>(q.z)};
  }
  return mesh;
}

/// Cuts a triangle at a point of its first side, which leaves a T-junction. Returns the cap that
/// would close it.
inline Triangle cut_side(Mesh& mesh, std::size_t t, double along) {
  const auto [a, b, c] = mesh.triangles[t];
  const auto middle = static_cast<Index>(mesh.vertices.size());
  mesh.vertices.push_back(lerp(mesh.vertices[a], mesh.vertices[b], along));
  mesh.triangles[t] = {a, middle, c};
  mesh.triangles.push_back({middle, b, c});
  return {a, b, middle};
}

/// The volume of each set of triangles that share vertices.
inline std::vector<double> body_volumes(const Mesh& mesh) {
  DisjointSets sets(mesh.vertices.size());
  for (const auto& [a, b, c] : mesh.triangles) {
    sets.join(a, b);
    sets.join(a, c);
  }
  const auto labels = sets.labels();
  std::vector<double> volumes(std::ranges::max(labels) + 1, 0);
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto [a, b, c] = mesh.corners(t);
    volumes[labels[mesh.triangles[t][0]]] += dot(a, cross(b, c)) / 6;
  }
  return volumes;
}

/// Every edge has one triangle or two that agree, and every vertex has exactly one fan.
inline bool is_manifold(const Mesh& mesh) {
  const Topology topology(mesh);
  DisjointSets fans(3 * mesh.triangles.size());
  for (Index side = 0; side < 3 * mesh.triangles.size(); ++side) {
    if (topology.twin(side) != no_index) {
      fans.join(side, next_corner(topology.twin(side)));
    }
  }
  for (Index v = 0; v < mesh.vertices.size(); ++v) {
    const auto corners = topology.corners_at(v);
    const auto apart = [&](Index corner) { return fans.find(corner) != corners[0]; };
    if (corners.empty() || std::ranges::any_of(corners, apart)) {
      return false;
    }
  }
  const EdgeCounts counts = count_edges(mesh);
  return counts.non_manifold == 0 && counts.misoriented == 0;
}

inline bool is_solid(const Mesh& mesh) {
  return is_manifold(mesh) && count_edges(mesh).closed();
}

inline double least_area(const Mesh& mesh) {
  double least = infinity;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    least = std::min(least, norm(area_vector(mesh.corners(t))));
  }
  return least;
}

}  // namespace moldwright::mesh::damage

#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <set>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/lod/features.hpp"
#include "moldwright/mesh/intersections.hpp"
#include "moldwright/mesh/topology.hpp"

/// Checks of all that `find_features` promises, whatever the part.
namespace moldwright::test {

inline lod::Recognition features_of(const mesh::Mesh& mesh,
                                    const lod::FeatureOptions& options = {}) {
  Progress progress;
  return lod::find_features(mesh, options, progress);
}

/// Of a closed mesh.
inline long genus_of(const mesh::Mesh& mesh) {
  DisjointSets sets(mesh.vertices.size());
  for (const auto [a, b, c] : mesh.triangles) {
    sets.join(a, b);
    sets.join(a, c);
  }
  const long shells = std::ranges::max(sets.labels()) + 1;
  const auto euler = static_cast<long>(mesh.vertices.size() - mesh.triangles.size() / 2);
  return shells - euler / 2;
}

inline std::array<Vec3, 3> cap_corners(const mesh::Mesh& mesh, const lod::Recognition& found,
                                       const mesh::Triangle& triangle) {
  const auto at = [&](mesh::Index v) {
    return v < mesh.vertices.size() ? mesh.vertices[v]
                                    : found.cap_vertices.at(v - mesh.vertices.size());
  };
  return {at(triangle[0]), at(triangle[1]), at(triangle[2])};
}

inline double least_cap_stretch(const mesh::Mesh& mesh, const lod::Recognition& found) {
  double least = 1;
  for (const lod::Opening& opening : found.openings) {
    for (const mesh::Triangle& triangle : opening.cap) {
      const auto [a, b, c] = cap_corners(mesh, found, triangle);
      const double inradius =
          norm(cross(b - a, c - a)) / (distance(a, b) + distance(b, c) + distance(c, a));
      least = std::min(least, std::sqrt(12) * inradius /
                                  std::max({distance(a, b), distance(b, c), distance(c, a)}));
    }
  }
  return least;
}

inline void expect_sound_openings(const mesh::Mesh& mesh, const lod::Recognition& found) {
  const mesh::CornerIndex corners(mesh.triangles, mesh.vertices.size());
  const auto is_side = [&](mesh::Index a, mesh::Index b) {
    return a < mesh.vertices.size() && std::ranges::any_of(corners.at(a), [&](mesh::Index c) {
             return mesh::vertex_at(mesh, mesh::next_corner(c)) == b;
           });
  };
  std::set<mesh::Index> used;
  for (const lod::Opening& opening : found.openings) {
    const std::vector<lod::Id>& needs = found.features.at(opening.feature - 1).needs;
    ASSERT_TRUE(opening.host == lod::body || std::ranges::count(needs, opening.host) == 1);
    std::set<std::pair<mesh::Index, mesh::Index>> sides;
    for (const auto [a, b, c] : opening.cap) {
      sides.insert({{a, b}, {b, c}, {c, a}});
    }
    for (std::size_t i = 0; i < opening.outline.size(); ++i) {
      const mesh::Index vertex = opening.outline[i];
      const mesh::Index next = opening.outline[(i + 1) % opening.outline.size()];
      ASSERT_TRUE(used.insert(vertex).second && is_side(vertex, next));
      ASSERT_EQ(sides.erase({vertex, next}), 1);
      for (const mesh::Index corner : corners.at(vertex)) {
        const lod::Id owner = found.owners[corner / 3];
        ASSERT_TRUE(owner == opening.feature || owner == opening.host);
      }
    }
    for (const auto& [a, b] : sides) {
      ASSERT_TRUE(sides.contains({b, a}) && !is_side(a, b));
    }
  }
}

/// The mesh is closed. `choices` counts the random choices of features, besides none of them.
inline void expect_sound(const mesh::Mesh& mesh, const lod::Recognition& found, int choices = 3) {
  expect_sound_openings(mesh, found);
  EXPECT_EQ(found.handles, genus_of(mesh));
  const std::size_t crossings = mesh::self_intersections(mesh).size();
  std::mt19937 random(1);
  for (int choice = 0; choice <= choices; ++choice) {
    std::vector<bool> kept(found.features.size() + 1);
    for (const lod::Feature& feature : found.features) {
      ASSERT_TRUE(std::ranges::is_sorted(feature.needs));
      ASSERT_TRUE(feature.needs.empty() || feature.needs.back() < feature.id);
      kept[feature.id] = choice > 0 && random() % 3 > 0 &&
                         std::ranges::all_of(feature.needs, [&](lod::Id id) { return kept[id]; });
    }
    const mesh::Mesh result = lod::with_features(mesh, found, kept);
    std::size_t handles = found.unexplained.size();
    for (const lod::Feature& feature : found.features) {
      handles += kept[feature.id] ? feature.handles : 0;
    }
    ASSERT_TRUE(mesh::count_edges(result).closed());
    EXPECT_EQ(genus_of(result), handles);
    EXPECT_LE(mesh::self_intersections(result).size(), crossings);
  }
}

}  // namespace moldwright::test

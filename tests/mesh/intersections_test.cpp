#include "moldwright/mesh/intersections.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "support/shapes.hpp"

namespace moldwright::mesh {
namespace {

using Polygon = std::vector<Vec3>;

/// The separating axis test for flat convex polygons, which is exact for small whole numbers.
bool polygons_meet(const Polygon& a, const Polygon& b) {
  std::vector<Vec3> directions;
  for (const Polygon& polygon : {a, b}) {
    directions.push_back(cross(polygon[1] - polygon[0], polygon[2] - polygon[0]));
    for (std::size_t i = 0; i < polygon.size(); ++i) {
      directions.push_back(polygon[(i + 1) % polygon.size()] - polygon[i]);
    }
  }
  std::vector<Vec3> axes = directions;
  for (const Vec3& first : directions) {
    for (const Vec3& second : directions) {
      axes.push_back(cross(first, second));
    }
  }
  return std::ranges::none_of(axes, [&](Vec3 axis) {
    const auto along = [&](Vec3 point) { return dot(point, axis); };
    return along(std::ranges::max(a, {}, along)) < along(std::ranges::min(b, {}, along)) ||
           along(std::ranges::max(b, {}, along)) < along(std::ranges::min(a, {}, along));
  });
}

/// Scales both up, and cuts a sliver off the first at the corners that they share.
bool meet_elsewhere(const Mesh& mesh, int shared) {
  constexpr double scale = 64;
  const auto [p, q, r] = mesh.corners(0);
  Polygon first{scale * p, scale * q, scale * r};
  if (shared == 1) {
    first = {scale * p + (q - p), scale * q, scale * r, scale * p + (r - p)};
  } else if (shared == 2) {
    first = {scale * p + (r - p), scale * q + (r - q), scale * r};
  }
  const auto [u, v, w] = mesh.corners(1);
  return polygons_meet(first, {scale * u, scale * v, scale * w});
}

TEST(Intersections, AgreeWithSeparatingAxesOnALatticeFullOfTies) {
  std::mt19937 random(1);
  std::array<std::array<int, 2>, 3> outcomes{};
  for (int trial = 0; trial < 9000; ++trial) {
    const Index shared = trial % 3;
    const unsigned layers = trial % 2 == 0 ? 1 : 3;
    Mesh mesh;
    for (int i = 0; i < 6; ++i) {
      mesh.vertices.push_back(
          {1.0 * (random() % 4), 1.0 * (random() % 4), 1.0 * (random() % layers)});
    }
    mesh.triangles = {{0, 1, 2}, {shared > 0 ? 0U : 3U, shared > 1 ? 1U : 4U, 5}};
    if (area_vector(mesh.corners(0)) == Vec3{} || area_vector(mesh.corners(1)) == Vec3{}) {
      continue;
    }
    const bool expected = meet_elsewhere(mesh, shared);
    ++outcomes[shared][expected ? 1 : 0];
    for (Triangle& triangle : mesh.triangles) {
      std::ranges::shuffle(triangle, random);
    }
    ASSERT_EQ(triangles_intersect(mesh, 0, 1), expected) << "trial " << trial;
    ASSERT_EQ(triangles_intersect(mesh, 1, 0), expected) << "trial " << trial;
  }
  for (const auto& counts : outcomes) {
    EXPECT_GT(std::min(counts[0], counts[1]), 150);
  }
}

TEST(Intersections, TellATouchFromTheLeastGap) {
  Mesh mesh{{{0, 0, 0.1}, {1, 0, 0.1}, {0, 1, 0.1}, {0.3, 0.3, 0.1}, {1, 1, 2}, {0, 1, 2}},
            {{0, 1, 2}, {3, 4, 5}},
            {}};
  EXPECT_TRUE(triangles_intersect(mesh, 0, 1));
  mesh.vertices[3].z = std::nextafter(0.1, 1.0);
  EXPECT_FALSE(triangles_intersect(mesh, 0, 1));
}

TEST(Intersections, CountARepeatedTriangle) {
  const Mesh mesh{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {{0, 1, 2}, {2, 1, 0}}, {}};
  EXPECT_TRUE(triangles_intersect(mesh, 0, 1));
}

TEST(Intersections, FindThePairsThatBruteForceDoes) {
  EXPECT_TRUE(self_intersections(test::sphere(5, 40)).empty());
  EXPECT_TRUE(self_intersections(test::cylinder(3, 9, 50)).empty());
  const Mesh mesh = test::joined(test::sphere(5, 20), test::cylinder(3, 9, 17));
  std::vector<std::array<Index, 2>> expected;
  for (Index a = 0; a < mesh.triangles.size(); ++a) {
    for (Index b = a + 1; b < mesh.triangles.size(); ++b) {
      if (triangles_intersect(mesh, a, b)) {
        expected.push_back({a, b});
      }
    }
  }
  EXPECT_GT(expected.size(), 34U);
  EXPECT_EQ(self_intersections(mesh), expected);
}

}  // namespace
}  // namespace moldwright::mesh

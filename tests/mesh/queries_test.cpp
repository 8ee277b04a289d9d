#include "moldwright/mesh/queries.hpp"

#include <gtest/gtest.h>

#include <random>

#include "moldwright/mesh/topology.hpp"
#include "support/shapes.hpp"

namespace moldwright::mesh {
namespace {

TEST(Queries, DistanceToABoxMatchesTheClosedForm) {
  const Mesh box = test::box({-1, -2, -3}, {1, 2, 3});
  const Queries queries(box);
  std::mt19937 random(1);
  std::uniform_real_distribution<double> any(-5, 5);
  for (int i = 0; i < 500; ++i) {
    const Vec3 p{any(random), any(random), any(random)};
    const Vec3 q{std::abs(p.x) - 1, std::abs(p.y) - 2, std::abs(p.z) - 3};
    const double outside = norm({std::max(q.x, 0.0), std::max(q.y, 0.0), std::max(q.z, 0.0)});
    EXPECT_NEAR(queries.nearest(p).distance, outside > 0 ? outside : -std::max({q.x, q.y, q.z}),
                1e-12);
  }
}

TEST(Queries, RaysThroughVerticesDoNotSlipOutOfASphere) {
  const Mesh sphere = test::sphere(7, 24);
  const Queries queries(sphere);
  for (const Vec3& vertex : sphere.vertices) {
    EXPECT_NEAR(queries.cast({}, vertex).value_or(Hit{}).distance, 1, 1e-9);
    EXPECT_FALSE(queries.cast({}, vertex, infinity, Facing::toward_ray));
    EXPECT_FALSE(queries.cast({}, vertex, 0.9));
  }
}

TEST(BoxTree, PairsMatchBruteForce) {
  const Mesh sphere = test::sphere(7, 16);
  std::size_t expected = 0;
  for (std::size_t a = 0; a < sphere.triangles.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      expected += bounds(sphere.corners(a)).meets(bounds(sphere.corners(b))) ? 1 : 0;
    }
  }
  std::size_t found = 0;
  BoxTree::of_triangles(sphere).for_each_pair([&](Index, Index) { ++found; });
  EXPECT_EQ(found, expected);
}

TEST(Topology, CountsEachKindOfFaultyEdge) {
  Mesh box = test::box({0, 0, 0}, {1, 2, 3});
  EXPECT_TRUE(count_edges(box).closed());
  EXPECT_NEAR(volume(box), 6, 1e-12);
  std::swap(box.triangles[0][0], box.triangles[0][1]);
  EXPECT_EQ(count_edges(box).misoriented, 3U);
  box.triangles[0] = box.triangles[2];
  EXPECT_EQ(count_edges(box).open, 3U);
  EXPECT_EQ(count_edges(box).non_manifold, 3U);
}

}  // namespace
}  // namespace moldwright::mesh

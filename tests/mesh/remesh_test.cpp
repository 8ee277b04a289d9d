#include "moldwright/mesh/remesh.hpp"

#include <gtest/gtest.h>

#include "moldwright/mesh/intersections.hpp"
#include "moldwright/mesh/queries.hpp"
#include "moldwright/mesh/topology.hpp"
#include "remesh_shapes.hpp"

namespace moldwright::mesh {
namespace {

using test::greatest;
using test::with_faces;

Mesh even(const Mesh& input, double pitch) {
  Progress progress;
  return even_mesh(with_faces(input), pitch, progress);
}

double farthest(const Mesh& from, const Mesh& to) {
  const Queries queries(to);
  return greatest(from.vertices, [&](Vec3 point) { return queries.nearest(point).distance; });
}

long euler_number(const Mesh& mesh) {
  return static_cast<long>(mesh.vertices.size() + mesh.triangles.size()) -
         static_cast<long>(count_edges(mesh).edges);
}

Index region_count(const Mesh& mesh) {
  return std::ranges::max(smooth_regions(mesh)) + 1;
}

TEST(Regions, EndAtSharpEdges) {
  EXPECT_EQ(smooth_regions(test::box({0, 0, 0}, {1, 2, 3})),
            (std::vector<Index>{0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5}));
  EXPECT_EQ(region_count(test::sphere(3, 20)), 1U);
  EXPECT_EQ(region_count(test::cylinder(3, 5, 12)), 3U);
  EXPECT_EQ(region_count(test::cylinder(3, 5, 11)), 13U);
}

TEST(Regions, AHairlineIsNoFaceAndJoinsNone) {
  // The middle triangle has no area, and lies along the fold between the others.
  const Mesh mesh{{{0, 0, 0}, {2, 0, 0}, {1, 0, 0}, {1, 1, 0}, {1, 0, -1}},
                  {{0, 1, 3}, {1, 0, 2}, {2, 0, 4}, {1, 2, 4}},
                  {}};
  EXPECT_EQ(smooth_regions(mesh), (std::vector<Index>{0, 0, 1, 1}));
}

TEST(EvenMesh, KeepsABoxExactly) {
  const Mesh box = test::box({0, 0, 0}, {20, 13, 7});
  const Mesh result = even(box, 0.8);
  EXPECT_TRUE(count_edges(result).closed());
  EXPECT_NEAR(volume(result), 20 * 13 * 7, 1e-8);
  EXPECT_LT(farthest(box, result), 1e-12);
  std::array<double, 6> areas{};
  for (std::size_t t = 0; t < result.triangles.size(); ++t) {
    areas[result.faces[t]] += norm(area_vector(result.corners(t)));
  }
  EXPECT_NEAR(areas[0], 20 * 13, 1e-8);
  EXPECT_NEAR(areas[5], 13 * 7, 1e-8);
}

TEST(EvenMesh, IsEvenWhateverTheInputsTriangles) {
  for (const Mesh& input :
       {test::cylinder(6, 15, 700), test::sphere(8, 200), test::sphere(8, 30)}) {
    for (const double pitch : {0.25, 0.7, 0.9, 1.2}) {
      const Mesh result = even(input, pitch);
      const auto [mean_edge, longest_edge, least_angle] = test::evenness(result);
      EXPECT_NEAR(mean_edge / pitch, 1, 0.16);
      EXPECT_LT(longest_edge / pitch, 1.6);
      EXPECT_GT(least_angle, 20);
      EXPECT_LT(farthest(result, input), 1e-9);
      EXPECT_TRUE(count_edges(result).closed());
      EXPECT_EQ(euler_number(result), 2);
    }
  }
}

TEST(EvenMesh, KeepsAShallowCreaseAndAnOpenBorder) {
  const Mesh roof = test::extruded({{0, 0}, {10, 0}, {11, -std::tan(radians(15))}}, 9);
  const Mesh result = even(roof, 0.7);
  EXPECT_NEAR(area(result), area(roof), 1e-9);
  EXPECT_EQ(euler_number(result), 1);
}

TEST(EvenMesh, KeepsAHoleAndABumpSmallerThanThePitch) {
  const Mesh washer = test::revolve({{0.1, 0}, {9, 0}, {9, 2}, {0.1, 2}, {0.1, 0}}, 48);
  const Mesh pierced = even(washer, 2);
  EXPECT_LT(farthest(washer, pierced), 0.2);
  EXPECT_FALSE(Queries(pierced).cast({0.07, 0, -1}, {0, 0, 1}));
  const Mesh bump = test::sheet(100, 100, [](int i, int j) {
    const Vec2 at{0.1 * i - 5, 0.1 * j - 5};
    return Vec3{at.x, at.y, 0.5 * std::exp(-dot(at, at) / 0.3)};
  });
  EXPECT_GT(bounds(even(bump, 2)).high.z, 0.35);
}

TEST(EvenMesh, KeepsTheTipOfACone) {
  const Mesh cone = test::revolve({{0, 0}, {5, 0}, {0, 12}}, 40);
  const Mesh result = even(cone, 1);
  EXPECT_EQ(bounds(result).high.z, 12);
  EXPECT_LT(farthest(cone, result), 1.0 / (4 * 5));  // Twice the sag of an edge on the rim.
  EXPECT_TRUE(self_intersections(result).empty());
}

TEST(EvenMesh, KeepsTheWallsOfAThinShellApart) {
  Mesh inner = test::sphere(4.96, 120);
  for (Triangle& triangle : inner.triangles) {
    std::swap(triangle[0], triangle[1]);
  }
  EXPECT_TRUE(self_intersections(even(test::joined(test::sphere(5, 120), inner), 2)).empty());
}

TEST(EvenMesh, KeepsBothSidesOfARidgeThatEndsWithinAFace) {
  const std::array<double, 7> xs{-6, -1, -0.3, 0, 0.3, 1, 6};
  const std::array<double, 4> ys{-3, 0, 30, 33};
  for (const int way : {1, -1}) {
    const Mesh input = test::sheet(6, 3, [&](int i, int j) {
      const double drop = j == 1 || j == 2 ? 0.5 * std::min(std::abs(xs[i]), 0.3) : 0;
      return Vec3{way * xs[i], way * ys[j], -drop};
    });
    const Mesh result = even(input, 0.9);
    EXPECT_TRUE(self_intersections(result).empty());
    for (std::size_t t = 0; t < result.triangles.size(); ++t) {
      ASSERT_GT(area_vector(result.corners(t)).z, 0);
    }
  }
}

TEST(EvenMesh, KeepsATinyBodySolid) {
  const Mesh result = even(test::sphere(0.05, 24), 5);
  EXPECT_TRUE(count_edges(result).closed());
  EXPECT_GT(volume(result), 0.3 * volume(test::sphere(0.05, 24)));
}

TEST(EvenMesh, RefusesBadInputAndStopsWhenCancelled) {
  const Mesh box = test::box({0, 0, 0}, {100, 100, 100});
  EXPECT_THROW(even(box, 0), InputError);
  EXPECT_THROW(even(box, 1e-3), InputError);
  Progress progress;
  EXPECT_THROW(even_mesh(box, 1, progress), InputError);
  EXPECT_THROW(curved_mesh(with_faces(box), {5, 0.01, {true}, true}, progress), InputError);
  progress.cancel();
  EXPECT_THROW(even_mesh(with_faces(box), 5, progress), Cancelled);
}

}  // namespace
}  // namespace moldwright::mesh

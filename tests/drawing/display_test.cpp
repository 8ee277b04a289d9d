#include "moldwright/drawing/display.hpp"

#include <gtest/gtest.h>

#include <set>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/mesh/regions.hpp"
#include "support/shapes.hpp"

namespace moldwright::drawing {
namespace {

TEST(Display, GivesTheTrueNormalsAndCurvaturesOfABoredBlock) {
  Progress progress;
  const std::array bore{cad::cylinder({0, 0, -1}, {0, 0, 12}, 4, 4)};
  const Display display =
      display_of(cad::subtracted(cad::box({{-9, -9, 0}, {9, 9, 10}}), bore), 0.05, progress);
  std::size_t in_bore = 0;
  for (std::size_t v = 0; v < display.normals.size(); ++v) {
    const Vec3 at = display.mesh.vertices[v];
    const bool is_bore = std::hypot(at.x, at.y) < 4.01 && std::abs(display.normals[v].z) < 0.5;
    in_bore += is_bore ? 1 : 0;
    EXPECT_NEAR(display.curvatures[v].mean, is_bore ? -1.0 / 8 : 0, 1e-6);
    EXPECT_NEAR(display.curvatures[v].gaussian, 0, 1e-6);
    EXPECT_TRUE(!is_bore || distance(display.normals[v], Vec3{-at.x, -at.y, 0} / 4) < 1e-6);
  }
  EXPECT_GT(in_bore, 20);
  EXPECT_NEAR(usual_curvature(display).mean, 1.0 / 8, 1e-6);
  EXPECT_EQ(usual_curvature(display).gaussian, 0);
}

TEST(Display, EstimatesASpheresCurvatureFromItsFacets) {
  const Display display = display_of(test::sphere(5, 96));
  for (std::size_t v = 0; v < display.normals.size(); ++v) {
    if (std::abs(display.mesh.vertices[v].z) < 4.5) {
      EXPECT_NEAR(display.curvatures[v].mean, 0.2, 0.002);
      EXPECT_NEAR(display.curvatures[v].gaussian, 0.04, 0.001);
    }
  }
}

TEST(Display, KeepsABoxSharpAndOutlinesEachFace) {
  mesh::Mesh box = test::box({0, 0, 0}, {1, 2, 3});
  EXPECT_EQ(display_of(box).mesh.vertices.size(), 24);
  box.faces = mesh::smooth_regions(box);
  const std::vector<Vec3> ends = face_borders(display_of(box, 180));
  double length = 0;
  for (std::size_t i = 0; i < ends.size(); i += 2) {
    length += distance(ends[i], ends[i + 1]);
  }
  EXPECT_DOUBLE_EQ(length, 2 * 4 * (1 + 2 + 3));
}

TEST(Display, OrdersEveryTriangleOnceAndMakesACloseLikeness) {
  const mesh::Mesh sphere = test::sphere(5, 200);
  const std::vector<mesh::Index> order = spatial_order(sphere);
  EXPECT_EQ(order.size(), sphere.triangles.size());
  EXPECT_EQ(std::set(order.begin(), order.end()).size(), order.size());
  Box first;
  for (std::size_t i = 0; i < order.size() / 10; ++i) {
    first.add(mesh::centroid(sphere.corners(order[i])));
  }
  EXPECT_LT(first.diagonal(), 5.2 * std::sqrt(3.0)) << "a tenth stays in one octant";

  const mesh::Mesh rough = likeness(sphere, 2000);
  EXPECT_NEAR(static_cast<double>(rough.triangles.size()), 2000, 400);
  EXPECT_NEAR(mesh::volume(rough) / mesh::volume(sphere), 1, 0.02);
}

}  // namespace
}  // namespace moldwright::drawing

#include <gmock/gmock.h>

#include "moldwright/core/parallel.hpp"
#include "moldwright/grain/textures.hpp"
#include "relief_support.hpp"
#include "support/distances.hpp"
#include "support/shapes.hpp"

namespace moldwright::grain {
namespace {

using namespace test;

Options within(double tolerance, double tile, double depth) {
  Options options;
  options.tile = tile;
  options.depth = depth;
  options.tolerance = tolerance;
  return options;
}

TEST(Tolerance, WavesOnAPlateFollowTheirFormula) {
  constexpr double tile = 10;
  constexpr double depth = 0.5;
  const auto height = [](double x, double y) { return depth * waves(x / tile, y / tile); };
  const auto error = [&](Vec3 p) {
    constexpr double step = 1e-4;
    const double here = height(p.x, p.y);
    const Vec3 normal{height(p.x + step, p.y) - here, height(p.x, p.y + step) - here, step};
    const bool on_top = p.z > -1 && std::abs(p.x) < 8 && std::abs(p.y) < 8;
    return on_top ? std::abs(p.z - here) * normalized(normal).z : 0;
  };
  std::size_t triangles = 0;
  for (const double tolerance : {0.02, 0.005}) {
    const mesh::Mesh mesh = grained(box({-10, -10, -3}, {10, 10, 0}), image_of(512, waves),
                                    within(tolerance, tile, depth))
                                .mesh;
    const double worst = largest_over(mesh, error);
    EXPECT_LE(worst, tolerance);
    EXPECT_GT(worst, tolerance / 2);
    EXPECT_GT(mesh.triangles.size(), 2 * triangles);
    triangles = mesh.triangles.size();
    expect_sound(mesh);
  }
}

TEST(Tolerance, AnEvenCoatOnASphereIsASphere) {
  const mesh::Mesh mesh = grained(sphere(10, 200), white(), within(0.005, 40, 0.3)).mesh;
  EXPECT_LE(largest_over(mesh, [](Vec3 p) { return std::abs(norm(p) - 10.3); }), 0.005);
  expect_sound(mesh);
}

TEST(Tolerance, DiscsTakeAThirdOfTheTrianglesOfAnEvenMeshThatIsNoBetter) {
  const io::HeightImage image = discs();
  const auto mesh_by = [&](const Options& options) {
    return grained(sphere(6, 96), image, options).mesh;
  };
  const mesh::Mesh truth = mesh_by(options_with(40, 0.3, 0.025));
  const mesh::Mesh uneven = mesh_by(within(0.01, 40, 0.3));
  const mesh::Mesh even = mesh_by(options_with(40, 0.3, 0.12));
  const double error = farthest_vertex(truth, uneven);
  EXPECT_LE(error, 0.01);
  EXPECT_GT(farthest_vertex(truth, even), error);
  EXPECT_LT(3 * uneven.triangles.size(), even.triangles.size());
  expect_sound(uneven);
}

TEST(Tolerance, NoTriangleFacesAwayFromItsMoldHalf) {
  for (const io::HeightImage& image : {discs(), leather()}) {
    Options options = within(0.01, 40, 0.3);
    options.pull = Vec3{0, 0, 1};
    const auto [mesh, report] = grained(sphere(6, 96), image, options);
    expect_sound(mesh);
    double caught = 0;
    for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
      const auto corners = mesh.corners(t);
      const double side = corners[0].z + corners[1].z + corners[2].z > 0 ? 1 : -1;
      caught += std::max(-side * mesh::area_vector(corners).z, 0.0);
    }
    EXPECT_LT(caught, 0.002);
    EXPECT_GT(largest_over(mesh, [](Vec3 p) { return norm(p) - 6; }), 0.25);
    EXPECT_LT(report.undercut.value().depth, 0.001);
  }
}

TEST(Tolerance, OneThreadGivesTheSameMesh) {
  Options options = within(0.02, 10, 0.2);
  options.pull = Vec3{0, 0, 1};
  const auto run = [&] { return grained(sphere(5, 48), image_of(64, waves), options).mesh; };
  const mesh::Mesh shared = run();
  const ThreadLimit limit(1);
  const mesh::Mesh alone = run();
  EXPECT_TRUE(shared.vertices == alone.vertices);
  EXPECT_TRUE(shared.triangles == alone.triangles);
}

TEST(Tolerance, OneThatIsNotPositiveIsRefused) {
  EXPECT_THAT([] { grained(sphere(5, 24), white(), within(0, 10, 0.2)); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("--tolerance")));
}

}  // namespace
}  // namespace moldwright::grain

#include "moldwright/drawing/renderer.hpp"

#include <gtest/gtest.h>

#include "moldwright/core/error.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/mesh/colors.hpp"
#include "support/shapes.hpp"

namespace moldwright::drawing {
namespace {

View view_from(Vec3 from) {
  View view;
  view.from = from;
  view.size = 200;
  return view;
}

io::ColorImage render(const mesh::Mesh& mesh, const View& view) {
  Renderer renderer(view);
  mesh::send(mesh, renderer);
  return renderer.image();
}

/// The red of the pixel at shares of the width and the height.
int red(const io::ColorImage& image, double x, double y) {
  return image.values[3 * (static_cast<int>(y * image.height) * image.width +
                           static_cast<int>(x * image.width))];
}

double covered_share(const io::ColorImage& image) {
  double covered = 0;
  for (std::size_t i = 0; i < image.values.size(); i += 3) {
    covered += image.values[i] < 200 ? 1 : 0;
  }
  return covered / (image.width * image.height);
}

TEST(Renderer, FitsASphereTightlyFromAnyDirection) {
  for (const Vec3 from : {Vec3{0, 0, 1}, Vec3{1, 1, 1}, Vec3{0, -1, 0}}) {
    const io::ColorImage image = render(test::sphere(30, 96), view_from(from));
    EXPECT_NEAR(image.width, 200, 1);
    EXPECT_NEAR(image.height, 200, 1);
    EXPECT_NEAR(covered_share(image), std::numbers::pi / 4 / (1.06 * 1.06), 0.01);
  }
}

TEST(Renderer, IsNeitherMirroredNorUpsideDown) {
  const mesh::Mesh ell =
      test::joined(test::box({0, 0, 0}, {10, 1, 2}), test::box({0, 0, 0}, {2, 1, 10}));
  const io::ColorImage image = render(ell, view_from({0, -1, 0}));
  EXPECT_LT(red(image, 0.1, 0.1), 200);
  EXPECT_LT(red(image, 0.9, 0.9), 200);
  EXPECT_LT(red(image, 0.1, 0.9), 200);
  EXPECT_EQ(red(image, 0.9, 0.1), 255);
}

TEST(Renderer, ACloseUpHasTheWidthAskedFor) {
  View view = view_from({0, 0, 1});
  view.width = 8;
  view.center = Vec3{1e6 + 2, 0, 0};
  const io::ColorImage image = render(test::box({1e6 - 50, -50, 0}, {1e6, 50, 1}), view);
  EXPECT_EQ(image.height, 150);
  EXPECT_NEAR(covered_share(image), 0.25, 0.006);
  EXPECT_LT(red(image, 0.2, 0.5), 200);
}

TEST(Renderer, ShowsOnlyTheNearestSurfaceWithNoCracks) {
  View view = view_from({0, 0, 1});
  view.width = 10;
  const mesh::Mesh ball = test::sphere(3, 16);
  const mesh::Mesh lid = test::revolve({{20, 5}, {2, 5}, {0, 5}}, 500);
  for (const mesh::Mesh& both : {test::joined(ball, lid), test::joined(lid, ball)}) {
    const io::ColorImage image = render(both, view);
    for (std::size_t i = 0; i < image.values.size(); ++i) {
      ASSERT_EQ(image.values[i], image.values[i % 3]) << "at byte " << i;
    }
  }
}

TEST(Renderer, GentleSlopesDifferClearlyInBrightness) {
  // A cone 0.1 mm high on a radius of 1 mm.
  const io::ColorImage image = render(test::revolve({{1, 0}, {0, 0.1}}, 64), view_from({0, 0, 1}));
  EXPECT_GT(red(image, 0.3, 0.35) - red(image, 0.7, 0.65), 10);
}

TEST(Renderer, PiecesAndThreadsMakeNoDifference) {
  const mesh::Mesh ball = test::sphere(5, 24);
  const View view = view_from({1, 2, 3});
  const io::ColorImage whole = render(ball, view);
  const ThreadLimit limit(1);
  Renderer renderer(view);
  renderer.begin({3 * ball.triangles.size(), ball.triangles.size(), mesh::bounds(ball)});
  for (std::size_t t = 0; t < ball.triangles.size(); ++t) {
    const auto corners = ball.corners(t);
    renderer.write({{{corners.begin(), corners.end()}, {{0, 1, 2}}, {}}, {}});
  }
  renderer.finish();
  EXPECT_TRUE(renderer.image().values == whole.values);
}

TEST(Renderer, RefusesViewsThatShowNothing) {
  EXPECT_THROW(Renderer{view_from({})}, InputError);
  View view = view_from({0, 0, 1});
  view.up = Vec3{0, 0, -2};
  EXPECT_THROW(Renderer{view}, InputError);
  view.up.reset();
  view.center = Vec3{100, 0, 0};
  EXPECT_THROW(Renderer{view}, InputError);
  view.width = 1;
  EXPECT_THROW(render(test::sphere(1, 8), view), InputError);
}

TEST(Renderer, AFigureColorsTheMeshAsTheLegendSays) {
  View view = view_from({0, 0, 1});
  view.size = 500;
  Renderer renderer(view);
  mesh::Piece piece{test::box({0, 0, 0}, {10, 10, 1}), {}};
  for (const Vec3 vertex : piece.mesh.vertices) {
    piece.values.push_back(static_cast<float>(2 + vertex.y));
  }
  renderer.begin({8, 12, mesh::bounds(piece.mesh), mesh::ColorScale{"Depth", "mm", 2, 12}});
  renderer.write(piece);
  renderer.finish();
  const io::ColorImage& image = renderer.image();
  EXPECT_EQ(image.width, 500);
  const auto red_of = [](double share) { return mesh::color_of_step(std::lround(255 * share))[0]; };
  for (const double share : {0.1, 0.5, 0.9}) {
    EXPECT_NEAR(red(image, 0.4, (1.03 - share) / 1.06), red_of(share), 6);
    EXPECT_NEAR(red(image, 0.865, 0.5 + (22 - 38 * share) / 84), red_of(share), 6);
  }
}

TEST(Renderer, TheColorsGrowEvenlyLighter) {
  const auto lightness = [](int step) {
    const auto [r, g, b] = mesh::color_of_step(static_cast<std::uint8_t>(step));
    const auto light = [](double x) { return std::pow((x / 255 + 0.055) / 1.055, 2.4); };
    return 116 * std::cbrt(0.2126 * light(r) + 0.7152 * light(g) + 0.0722 * light(b)) - 16;
  };
  const double mean = (lightness(255) - lightness(0)) / 15;
  EXPECT_GT(mean, 4);
  for (int step = 0; step < 255; step += 17) {
    EXPECT_NEAR(lightness(step + 17) - lightness(step), mean, 0.25 * mean);
  }
}

}  // namespace
}  // namespace moldwright::drawing

#include "moldwright/grain/preview.hpp"

#include <gtest/gtest.h>

#include "moldwright/grain/textures.hpp"
#include "relief_support.hpp"
#include "support/distances.hpp"
#include "support/shapes.hpp"

namespace moldwright::grain {
namespace {

using namespace test;

class Previews : public testing::Test {
 protected:
  Look look(const PreviewOptions& detail) { return preview.look(image, options, detail, progress); }

  part::Part part{sphere(8, 64)};
  Preview preview{part};
  io::HeightImage image = image_of(128, waves);
  Options options = options_with(12, 0.4, 0.1);
  Progress progress;
};

TEST_F(Previews, TheReliefLiesWhereTheJobPutsItWithFewerTriangles) {
  const Look coarse = look({.triangles = 30'000});
  const mesh::Mesh full = apply(part, image, options, progress).mesh;
  EXPECT_NEAR(static_cast<double>(coarse.mesh.triangles.size()), 30'000, 6000);
  EXPECT_TRUE(mesh::count_edges(coarse.mesh).closed());
  EXPECT_LT(farthest_vertex(coarse.mesh, full), options.depth / 10);
}

TEST_F(Previews, TheFocusGetsMostOfTheTriangles) {
  const Look near = look({.triangles = 30'000, .focus = Box{{-2, -2, 7}, {2, 2, 9}}});
  const auto on_top = std::ranges::count_if(near.mesh.vertices, [](Vec3 p) { return p.z > 6; });
  EXPECT_GT(2 * on_top, std::ssize(near.mesh.vertices));
  EXPECT_EQ(near.report.pitch, 0.1);
}

TEST_F(Previews, WhatIsKeptNeverOutlivesAChange) {
  const PreviewOptions detail{.triangles = 5000};
  look(detail);
  for (const auto& change : std::vector<std::function<void()>>{
           [&] { options.depth = 0.2; }, [&] { options.tile = 14; }, [&] { options.seed = 5; },
           [&] { options.invert = true; }, [&] { options.mapping = Mapping::march; },
           [&] {
             options.origin = Vec3{8, 0, 0};
           },
           [&] {
             options.pull = Vec3{0, 0, 1};
           },
           [&] { std::ranges::reverse(image.values); }}) {
    change();
    EXPECT_TRUE(look(detail).mesh.vertices ==
                Preview(part).look(image, options, detail, progress).mesh.vertices);
  }
}

}  // namespace
}  // namespace moldwright::grain

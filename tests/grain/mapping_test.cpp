#include <gtest/gtest.h>

#include <map>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/grain/textures.hpp"
#include "moldwright/mesh/queries.hpp"
#include "relief_support.hpp"
#include "support/shapes.hpp"

namespace moldwright::grain {
namespace {

using namespace test;

constexpr double not_judged = std::numeric_limits<double>::quiet_NaN();

mesh::Mesh plate(double half) {
  return box({-half, -half, -4}, {half, half, 0});
}

/// The height over the top of `plate(half)`, away from its edges.
std::vector<double> top_heights(const mesh::Mesh& mesh, double half) {
  return measure(mesh, [&](Vec3 p) {
    return p.z > -0.01 && std::max(std::abs(p.x), std::abs(p.y)) < half - 0.01 ? p.z : not_judged;
  });
}

/// The largest error of the plate's top against `height(x, y)`.
double top_error(const mesh::Mesh& mesh, double half,
                 const std::function<double(double, double)>& height) {
  const auto heights = top_heights(mesh, half);
  double most = not_judged;
  for (std::size_t i = 0; i < heights.size(); ++i) {
    most = std::fmax(most, std::abs(heights[i] - height(mesh.vertices[i].x, mesh.vertices[i].y)));
  }
  return most;
}

struct DiscCount {
  int all = 0;
  int round = 0;  ///< With an outline, at half of a depth of 0.3, that is a circle 3 mm wide.
};

DiscCount count_discs(const mesh::Mesh& mesh, const std::vector<double>& heights,
                      const std::function<bool(Vec3)>& is_judged) {
  DisjointSets sets(mesh.vertices.size());
  for (mesh::Index side = 0; side < 3 * mesh.triangles.size(); ++side) {
    const mesh::Index a = mesh::vertex_at(mesh, side);
    const mesh::Index b = mesh::vertex_at(mesh, mesh::next_corner(side));
    if (heights[a] > 0.15 && heights[b] > 0.15) {
      sets.join(a, b);
    }
  }
  std::map<mesh::Index, std::vector<Vec3>> outlines;
  for (mesh::Index side = 0; side < 3 * mesh.triangles.size(); ++side) {
    const mesh::Index a = mesh::vertex_at(mesh, side);
    const mesh::Index b = mesh::vertex_at(mesh, mesh::next_corner(side));
    if (heights[a] > 0.15 && heights[b] <= 0.15) {
      const double t = (heights[a] - 0.15) / (heights[a] - heights[b]);
      outlines[sets.find(a)].push_back(lerp(mesh.vertices[a], mesh.vertices[b], t));
    }
  }
  DiscCount count;
  for (const auto& [disc, outline] : outlines) {
    Vec3 center;
    for (const Vec3& point : outline) {
      center += point / static_cast<double>(outline.size());
    }
    const auto on_circle = [&](Vec3 point) {
      return std::abs(distance(point, center) - 1.5) < 0.2;
    };
    count.all += is_judged(center) ? 1 : 0;
    count.round += is_judged(center) && std::ranges::all_of(outline, on_circle) ? 1 : 0;
  }
  return count;
}

class EitherMapping : public testing::TestWithParam<Mapping> {};
INSTANTIATE_TEST_SUITE_P(Grain, EitherMapping, testing::Values(Mapping::patches, Mapping::march));

TEST_P(EitherMapping, APlateCarriesTheImageCenteredUprightAndToScale) {
  Options options = options_with(24, 0.3, 0.2);
  options.mapping = GetParam();
  const auto [mesh, report] = grained(plate(20), image_of(256, waves), options);
  EXPECT_LT(top_error(mesh, 20, [](double x, double y) { return 0.3 * waves(x / 24, y / 24); }),
            0.003);
  EXPECT_LT(report.stretch.p999, 1e-3);
  EXPECT_EQ(report.triangles, mesh.triangles.size());
  EXPECT_EQ(report.vertices, mesh.vertices.size());
  expect_sound(mesh);
}

TEST_P(EitherMapping, ThePatternClosesAroundACylinder) {
  Options options = options_with(40, 0.3, 0.15);
  options.mapping = GetParam();
  const auto result = grained(cylinder(11, 20, 180), image_of(256, waves), options);
  const auto heights = measure(result.mesh, [](Vec3 p) {
    return p.z > 1 && p.z < 19 ? std::hypot(p.x, p.y) - 11 : not_judged;
  });
  // The waves' own steepest slope is 0.043. A step would be up to 2.
  EXPECT_LT(steepest(result.mesh, heights), 0.12);
  EXPECT_GT(steepest(result.mesh, heights), 0.035);
}

TEST(Mapping, DiscsStayWholeOnASphere) {
  const auto [mesh, report] = grained(sphere(30, 120), discs(), options_with(40, 0.3, 0.2));
  const auto heights = measure(mesh, [](Vec3 p) { return norm(p) - 30; });
  const auto [all, round] = count_discs(mesh, heights, [](Vec3) { return true; });
  EXPECT_GT(all, 380);
  EXPECT_GT(round, 0.94 * all);
  EXPECT_LT(report.stretch.p95, 0.05);
  expect_sound(mesh);
}

TEST(Mapping, TheMarchKeepsTrueDistancesFromTheCenterOfADome) {
  // Rings around the image's middle become parallels, 30 mm times their angle from the pole.
  const auto rings = [](double radius) { return 0.5 + 0.5 * std::cos(radians(360 * radius / 20)); };
  std::vector<Vec2> profile;
  for (int angle = 70; angle >= 0; angle -= 2) {
    profile.push_back({30 * std::sin(radians(angle)), 30 * std::cos(radians(angle))});
  }
  Options options = options_with(100, 0.2, 0.3);
  options.mapping = Mapping::march;
  const auto image =
      image_of(400, [&](double x, double y) { return rings(100 * std::hypot(x, y)); });
  const auto [mesh, report] = grained(revolve(profile, 120), image, options);
  const auto errors = measure(mesh, [&](Vec3 p) {
    return std::abs(norm(p) - 30 - 0.2 * rings(30 * angle_between(p, {0, 0, 1})));
  });
  // The center vertex may lie a millimeter from the pole, where the rings' slope is 0.03.
  EXPECT_LT(std::ranges::max(errors), 0.04);
  EXPECT_EQ(report.charts, 1U);
  // Around the pole, this map stretches by angle / sin(angle). Half of the area is within 47.9°.
  EXPECT_NEAR(report.stretch.median, radians(47.9) / std::sin(radians(47.9)) - 1, 0.015);
  EXPECT_GT(report.edges.open, 0U);
  EXPECT_EQ(report.edges.open, mesh::count_edges(mesh).open);
}

TEST(Mapping, ThePitchDoesNotChangeThePattern) {
  const auto coarse = grained(sphere(12, 60), discs(), options_with(40, 0.3, 0.2));
  const auto fine = grained(sphere(12, 60), discs(), options_with(40, 0.3, 0.1));
  EXPECT_EQ(coarse.report.charts, fine.report.charts);
  const mesh::Queries queries(fine.mesh);
  const auto gaps = measure(coarse.mesh, [&](Vec3 p) { return queries.nearest(p).distance; });
  EXPECT_LT(std::ranges::max(gaps), 0.06);
}

TEST(Mapping, ThePatternRunsOnOverAStraightSharpEdge) {
  const auto result =
      grained(box({-20, -20, -15}, {20, 20, 0}), image_of(256, waves), options_with(24, 0.3, 0.2));
  double most = not_judged;
  for (const Vec3& p : result.mesh.vertices) {
    if (p.x >= 20 && std::abs(p.y) < 19.9 && p.z < -0.01 && p.z > -14.9) {
      most = std::fmax(most, std::abs(p.x - 20 - 0.3 * waves((20 - p.z) / 24, p.y / 24)));
    }
  }
  EXPECT_LT(most, 0.003);
}

TEST(Texture, AnImageThatDoesNotTileShowsNoStep) {
  const auto ramp = [](double x, double y) { return 0.5 + 0.4 * x + 0.4 * y; };
  const auto [mesh, report] = grained(plate(30), image_of(200, ramp), options_with(25, 0.3, 0.1));
  // Repeated as it is, it would fall by 0.12 mm within a pitch or two.
  EXPECT_LT(steepest(mesh, top_heights(mesh, 30)), 0.1);
  EXPECT_EQ(report.notes.size(), 1U);
}

TEST(Texture, AHardLineDoesNotPassForTilingButACheckerboardDoes) {
  const auto tiles = [](int size, const std::function<double(double, double)>& height) {
    return grained(plate(5), image_of(size, height), options_with(10, 0.2, 0.5))
        .report.notes.empty();
  };
  EXPECT_FALSE(
      tiles(64, [](double, double y) { return std::abs(y - 0.3) < 0.02 ? 0 : 0.6 + 0.6 * y; }));
  EXPECT_FALSE(tiles(8, [](double x, double) { return 0.5 + x; }));
  EXPECT_TRUE(tiles(64, [](double x, double y) { return x * y > 0; }));
}

TEST(Texture, TheCutBetweenRepeatsGoesAroundFeatures) {
  const io::HeightImage whole = discs();
  io::HeightImage cropped{448, 400, {}};
  for (auto row = whole.values.begin(); cropped.values.size() < 448UL * 400; row += whole.width) {
    cropped.values.insert(cropped.values.end(), row, row + cropped.width);
  }
  const auto result = grained(plate(35), cropped, options_with(35, 0.3, 0.25));
  const auto [all, round] = count_discs(result.mesh, top_heights(result.mesh, 35), [](Vec3 p) {
    return std::max(std::abs(p.x), std::abs(p.y)) < 32;
  });
  EXPECT_GT(all, 120);
  EXPECT_GT(round, 0.94 * all);
}

TEST(Texture, AnImageThatCoversTheFaceIsLeftWhole) {
  const auto ramp = [](double x, double y) { return 0.5 + 0.6 * x + 0.3 * y; };
  const auto result = grained(plate(15), image_of(300, ramp), options_with(30, 0.5, 0.2));
  EXPECT_LT(
      top_error(result.mesh, 15, [&](double x, double y) { return 0.5 * ramp(x / 30, y / 30); }),
      0.001);
}

TEST(Texture, AnImageOfFewPixelsIsJoinedSmoothly) {
  const auto result = grained(sphere(15, 60), image_of(6, waves), options_with(90, 0.3, 0.15));
  // Its own slopes are under 0.015.
  EXPECT_LT(steepest(result.mesh, measure(result.mesh, [](Vec3 p) { return norm(p); })), 0.06);
}

TEST(Texture, DetailFinerThanThePitchAveragesOut) {
  const auto stripes = [](double x, double) { return 0.5 + 0.5 * std::sin(radians(360 * 64 * x)); };
  const auto result = grained(plate(10), image_of(512, stripes), options_with(19, 0.2, 0.4));
  EXPECT_LT(top_error(result.mesh, 10, [](double, double) { return 0.1; }), 0.002);
  ASSERT_EQ(result.report.notes.size(), 1U);
  EXPECT_TRUE(result.report.notes[0].starts_with("The pitch averages out"));
}

TEST(Texture, TheBuiltInLeatherTilesAndFollowsItsSeed) {
  const io::HeightImage image = leather();
  EXPECT_TRUE(grained(plate(10), image, options_with(40, 0.2, 0.2)).report.notes.empty());
  EXPECT_EQ(load_texture("leather").values, image.values);
  EXPECT_NE(leather(2).values, image.values);
  EXPECT_THROW(load_texture("lether"), InputError);
}

}  // namespace
}  // namespace moldwright::grain

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "moldwright/core/parallel.hpp"
#include "moldwright/grain/textures.hpp"
#include "moldwright/mesh/intersections.hpp"
#include "relief_support.hpp"
#include "support/scratch.hpp"
#include "support/shapes.hpp"

namespace moldwright::grain {
namespace {

using namespace test;

bool has_cause(const Report& report, Limited::Cause cause) {
  return std::ranges::count(report.limited, cause, &Limited::cause) > 0;
}

/// For each face of the part, whether its center passes `test`.
std::vector<bool> faces_where(const mesh::Mesh& mesh, const std::function<bool(Vec3)>& test) {
  std::vector<bool> chosen;
  for (const part::FaceInfo& face : part::Part(mesh).faces()) {
    chosen.push_back(test(face.center));
  }
  return chosen;
}

TEST(Relief, WhiteMakesABoxLargerByTheDepthWithItsEdgesSharp) {
  const auto [mesh, report] =
      grained(box({0, 0, 0}, {10, 8, 6}), white(), options_with(40, 0.3, 0.2));
  EXPECT_NEAR(mesh::volume(mesh), 10.6 * 8.6 * 6.6, 0.02);
  EXPECT_TRUE(report.limited.empty());
  expect_sound(mesh);
}

TEST(Relief, EachFaceKeepsItsOwnHeightUpToASharpEdge) {
  // The image is black all over the top of this plate, and white on parts of its walls.
  const auto frame = [](double x, double y) { return std::max(std::abs(x), std::abs(y)) > 0.3; };
  const auto result =
      grained(box({-10, -10, -5}, {10, 10, 0}), image_of(200, frame), options_with(34.5, 0.3, 0.1));
  EXPECT_GT(mesh::bounds(result.mesh).high.x, 10.29);
  EXPECT_LT(mesh::bounds(result.mesh).high.z, 0.002);
  expect_sound(result.mesh);
}

TEST(Relief, WhiteFillsAHollowEdgeWithAMiter) {
  const auto stepped = revolve({{0, 0}, {10, 0}, {10, 4}, {5, 4}, {5, 8}, {0, 8}}, 120);
  const auto [mesh, report] = grained(stepped, white(), options_with(40, 0.4, 0.2));
  EXPECT_NEAR(mesh::volume(mesh), std::numbers::pi * (10.4 * 10.4 * 4.8 + 5.4 * 5.4 * 4), 1);
  EXPECT_TRUE(report.limited.empty());
  expect_sound(mesh);
}

TEST(Relief, VerticesAreEvenlySpacedWhateverTheInputsSlivers) {
  const auto result = grained(cylinder(8, 40, 200), {1, 1, {0}}, options_with(40, 0.2, 0.25));
  std::vector<double> lengths;
  for (std::size_t t = 0; t < result.mesh.triangles.size(); ++t) {
    lengths.push_back(distance(result.mesh.corners(t)[0], result.mesh.corners(t)[1]));
  }
  std::ranges::sort(lengths);
  EXPECT_NEAR(lengths[lengths.size() / 2], 0.25, 0.015);
  EXPECT_GT(lengths[lengths.size() / 100], 0.15);
  EXPECT_LT(lengths.back(), 0.45);
}

TEST(Relief, FacetsAreRoundedUnlessKept) {
  const auto least_radius = [](bool round) {
    Options options = options_with(40, 0.2, 0.25);
    options.round_facets = round;
    return std::ranges::min(
        measure(grained(cylinder(15, 10, 36), white(), options).mesh,
                [](Vec3 p) { return p.z > 1 && p.z < 9 ? std::hypot(p.x, p.y) : infinity; }));
  };
  EXPECT_NEAR(least_radius(true), 15.2, 0.004);
  EXPECT_NEAR(least_radius(false), 15 * std::cos(radians(5)) + 0.2, 0.01);
}

TEST(Relief, ItLeavesANarrowGapOpenAndSaysWhere) {
  const auto pair = joined(box({-8, 0, 0}, {-0.15, 8, 8}), box({0.15, 0, 0}, {8, 8, 8}));
  const auto [mesh, report] = grained(pair, white(), options_with(40, 0.4, 0.2));
  expect_sound(mesh);
  EXPECT_GT(std::ranges::min(measure(mesh, [](Vec3 p) { return std::abs(p.x); })), 0.03);
  EXPECT_NEAR(mesh::bounds(mesh).high.x, 8.4, 0.001);
  ASSERT_EQ(report.limited.size(), 2U);
  EXPECT_EQ(report.limited[0].cause, Limited::Cause::gap);
  EXPECT_NEAR(std::abs(report.limited[0].place.x), 0.15, 1e-6);
  EXPECT_NEAR(report.limited[0].area, 64, 1e-6);
}

TEST(Relief, ItDoesNotRunIntoItselfInHolesAndGrooves) {
  // A bore narrower than the depth, a V groove of 14°, and a slot.
  const auto part = revolve({{0.25, 0},
                             {8, 0},
                             {8, 2},
                             {4, 2.5},
                             {8, 3},
                             {8, 5},
                             {6, 5},
                             {6, 5.3},
                             {8, 5.3},
                             {8, 7},
                             {0.25, 7},
                             {0.25, 0}},
                            72);
  for (const io::HeightImage& image : {white(), leather()}) {
    const auto [mesh, report] = grained(part, image, options_with(20, 0.5, 0.15));
    expect_sound(mesh);
    EXPECT_TRUE(has_cause(report, Limited::Cause::gap));
    EXPECT_GT(mesh::bounds(mesh).high.z, 7.4);
  }
}

TEST(Relief, AKnifeEdgeIsNoGap) {
  const auto [mesh, report] =
      grained(revolve({{0, 0}, {10, 0}, {0, 1}}, 4), white(), options_with(40, 0.3, 0.2));
  EXPECT_FALSE(has_cause(report, Limited::Cause::gap));
  expect_sound(mesh);
}

TEST(Relief, BodiesThatOverlapAreReportedAndLeftSmoothThere) {
  const auto pair = joined(box({0, 0, 0}, {8, 8, 8}), box({5.1, 2.3, 3.2}, {12, 11, 10}));
  const auto [mesh, report] = grained(pair, white(), options_with(40, 0.3, 0.3));
  ASSERT_EQ(report.notes.size(), 1U);
  EXPECT_NE(report.notes[0].find("crosses itself"), std::string::npos);
  EXPECT_TRUE(mesh::count_edges(mesh).closed());
}

TEST(Relief, BodiesThatTouchStayApart) {
  const auto pair = joined(box({-8, 0, 0}, {0, 8, 8}), box({0, 0, 0}, {8, 8, 8}));
  const auto [mesh, report] = grained(pair, white(), options_with(40, 0.3, 0.3));
  expect_sound(mesh);
  EXPECT_TRUE(report.notes.empty());
  EXPECT_LT(std::ranges::min(measure(mesh, [](Vec3 p) { return std::abs(p.x); })), 0.001);
  // The outer faces keep their grain up to the joint.
  EXPECT_LT(std::ranges::min(measure(mesh, [](Vec3 p) { return p.z > 8.29 ? std::abs(p.x) : 9; })),
            0.35);
}

TEST(Faces, OthersKeepTheirShapeAndTheGrainFadesByDistance) {
  const auto part = box({-10, -10, -5}, {10, 10, 0});
  Options options = options_with(40, 0.3, 0.2);
  options.faces = faces_where(part, [](Vec3 center) { return center.z > -0.1; });
  options.border = 3;
  const auto result = grained(part, white(), options);
  expect_sound(result.mesh);
  int below = 0;
  for (const Vec3& p : result.mesh.vertices) {
    const double t = std::min((10 - std::max(std::abs(p.x), std::abs(p.y))) / 3, 1.0);
    below += p.z < -1e-6 ? 1 : 0;
    ASSERT_NEAR(p.z, p.z < -1e-6 ? -5 : 0.3 * t * t * (3 - 2 * t), 1e-4);
  }
  EXPECT_EQ(below, 4);
}

TEST(Faces, GrainDoesNotSpillOverToATouchingBody) {
  const auto part = joined(box({-10, -10, -5}, {10, 10, 0}), box({-3, -3, 0}, {3, 3, 6}));
  Options options = options_with(40, 0.3, 0.2);
  options.faces = faces_where(part, [](Vec3) { return false; });
  const auto faces = part::Part(part).faces();
  for (std::size_t i = 0; i < faces.size(); ++i) {
    options.faces[i] = std::abs(faces[i].center.z) < 1e-9 && faces[i].area > 100;
  }
  const auto result = grained(part, white(), options);
  int upper_corners = 0;
  for (const Vec3& p : result.mesh.vertices) {
    if (p.z > 1) {
      ++upper_corners;
      EXPECT_EQ((Vec3{std::abs(p.x), std::abs(p.y), p.z}), (Vec3{3, 3, 6}));
    } else if (std::max(std::abs(p.x), std::abs(p.y)) <= 3) {
      ASSERT_LT(p.z, 1e-6);
    }
  }
  EXPECT_EQ(upper_corners, 4);
  EXPECT_NEAR(mesh::bounds(result.mesh).low.z, -5, 1e-9);
}

TEST(Grain, ThreadsAndVectorWidthsGiveTheSameBits) {
  Options options = options_with(30, 0.3, 0.2);
  options.pull = {0.2, 0, 1};
  const auto part = joined(sphere(10, 40), box({10.2, -3, -3}, {14, 3, 3}));
  const io::HeightImage image = leather();
  const auto usual = grained(part, image, options).mesh;
  const ThreadLimit one(1);
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    const auto other = grained(part, image, options).mesh;
    EXPECT_TRUE(other.vertices == usual.vertices) << hwy::TargetName(target);
    EXPECT_TRUE(other.triangles == usual.triangles);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Grain, AFinePitchComesInSmallPieces) {
  struct Counter : mesh::Sink {
    void begin(const mesh::Extent& given) override { extent = given; }
    void write(const mesh::Piece& piece) override {
      triangles += piece.mesh.triangles.size();
      largest = std::max(largest, piece.mesh.triangles.size());
    }
    void finish() override {}

    mesh::Extent extent;
    std::size_t triangles = 0;
    std::size_t largest = 0;
  } counter;
  Progress progress;
  apply(part::Part(sphere(10, 60)), leather(), options_with(40, 0.1, 0.015), counter, progress);
  const double expected = 4 * std::numbers::pi * 100 / (std::sqrt(3.0) / 4 * 0.015 * 0.015);
  EXPECT_NEAR(static_cast<double>(counter.triangles) / expected, 1, 0.05);
  EXPECT_EQ(counter.extent.triangles, counter.triangles);
  EXPECT_LT(counter.largest, 100000U);
}

TEST(Grain, BadOptionsAreRefused) {
  const auto cube = box({0, 0, 0}, {10, 10, 10});
  EXPECT_THROW(grained(cube, white(), options_with(0, 0.2, 0.2)), InputError);
  EXPECT_THROW(grained(cube, white(), options_with(40, 200, 0.2)), InputError);
  EXPECT_THROW(grained(cube, white(), options_with(40, 0.2, 1e-6)), InputError);
  EXPECT_THROW(grained(cube, {2, 2, {0, 1}}, options_with(40, 0.2, 0.2)), InputError);
  EXPECT_THROW(grained(cube, {1, 1, {2}}, options_with(40, 0.2, 0.2)), InputError);
  Options options;
  options.faces = {true};
  EXPECT_THROW(grained(cube, white(), options), InputError);
}

TEST(Grain, ARealHousingComesOutSoundAndFreeToRelease) {
  Progress progress;
  const part::Part housing = part::read_part(sample_part("Top.brep"), Unit::mm, progress);
  Options options = options_with(80, 0.3, 0.6);
  options.pull = {0, 1, 0};
  const auto [mesh, report] = apply(housing, leather(), options, progress);
  expect_sound(mesh);
  EXPECT_LT(report.stretch.p95, 0.07);
  EXPECT_LT(report.undercut->depth, 0.001);
}

}  // namespace
}  // namespace moldwright::grain

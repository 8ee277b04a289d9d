#include <gtest/gtest.h>

#include "moldwright/grain/textures.hpp"
#include "moldwright/mesh/queries.hpp"
#include "relief_support.hpp"
#include "support/scratch.hpp"
#include "support/shapes.hpp"

namespace moldwright::grain {
namespace {

using namespace test;

/// A frustum 12 mm high whose wall has `draft` degrees toward +z.
mesh::Mesh drafted(double draft) {
  return revolve({{0, 0}, {15, 0}, {15 - 12 * std::tan(radians(draft)), 12}, {0, 12}}, 180);
}

Options pulled(Fade law, double pitch = 0.2) {
  Options options = options_with(40, 0.3, pitch);
  options.pull = {0, 0, 2};
  options.fade.law = law;
  return options;
}

/// The highest relief on the middle of the wall of `drafted(draft)`.
double wall_depth(const mesh::Mesh& mesh, double draft) {
  return std::ranges::max(measure(mesh, [&](Vec3 p) {
    const double height =
        (std::hypot(p.x, p.y) - 15) * std::cos(radians(draft)) + p.z * std::sin(radians(draft));
    return p.z > 2 && p.z < 10 ? height : 0;
  }));
}

/// By brute force, for a shape that is round about z: the farthest that a vertex must move away
/// from the axis to see the mold half on its side of `parting_z`.
double undercut_of(const mesh::Mesh& mesh, double parting_z) {
  const mesh::Queries queries(mesh);
  constexpr double step = 0.0005;
  double most = step;
  for (const Vec3& p : mesh.vertices) {
    const Vec3 leaves{0, 0, p.z > parting_z ? 1.0 : -1.0};
    while (most < 1 && std::hypot(p.x, p.y) > 1 &&
           queries.cast(p + most * normalized({p.x, p.y, 0}) + step * leaves, leaves, infinity,
                        mesh::Facing::toward_ray)) {
      most += step;
    }
  }
  return most - step;
}

TEST(Fade, EachLawGivesItsDepthOnADraftedWall) {
  const auto depth_by = [](Fade law, double draft) {
    Options options = pulled(law, 0.5);
    options.fade.table = {{0, 0}, {4, 0.5}, {20, 0.9}};
    return wall_depth(grained(drafted(draft), white(), options).mesh, draft);
  };
  EXPECT_NEAR(depth_by(Fade::linear, 0), 0.03, 0.002);
  EXPECT_NEAR(depth_by(Fade::linear, 10), 0.3 * (0.1 + 0.9 * 0.4), 0.002);
  EXPECT_NEAR(depth_by(Fade::linear, 30), 0.3, 0.002);
  EXPECT_NEAR(depth_by(Fade::smooth, 5), 0.3 * (0.1 + 0.9 * 0.104), 0.002);
  EXPECT_NEAR(depth_by(Fade::steps, 10), 0.3 * (0.1 + 0.9 * 0.25), 0.002);
  EXPECT_NEAR(depth_by(Fade::table, 12), 0.3 * 0.7, 0.002);
  EXPECT_NEAR(depth_by(Fade::rule, 6), 0.1, 0.002);
  EXPECT_NEAR(depth_by(Fade::none, 0), 0.3, 0.002);
}

TEST(Fade, FacesThatLookAwayBelongToTheOtherHalf) {
  Options options = pulled(Fade::linear, 0.5);
  options.pull = {0, 0, -1};
  EXPECT_NEAR(wall_depth(grained(drafted(10), white(), options).mesh, 10), 0.138, 0.002);
}

TEST(Fade, TablesAreReadAndChecked) {
  const auto table = parse_fade_table("0:10, 5:40%,+25:100");
  ASSERT_EQ(table.size(), 3U);
  EXPECT_EQ(table[1].draft, 5);
  EXPECT_EQ(table[1].share, 0.4);
  for (const char* text : {"", "5", "0:10,5", "a:b", "0:10;5:20"}) {
    EXPECT_THROW(parse_fade_table(text), InputError) << text;
  }
  FadeOptions options;
  for (const char* text : {"5:10,5:20", "0:120", "nan:5", "-1:5"}) {
    options.table = parse_fade_table(text);
    EXPECT_THROW(check(options), InputError) << text;
  }
}

TEST(Release, ASphereLeavesBothHalvesAndKeepsItsDepthWhereItCan) {
  const auto [mesh, report] = grained(sphere(15, 90), discs(), pulled(Fade::release));
  EXPECT_LE(undercut_of(mesh, 0), 0.001);
  EXPECT_EQ(report.undercut->depth, 0);
  const auto depth_between = [&](const mesh::Mesh& ball, double low, double high) {
    return std::ranges::max(measure(ball, [&](Vec3 p) {
      const double draft = degrees(std::asin(p.z / norm(p)));
      return draft > low && draft < high ? norm(p) - 15 : 0;
    }));
  };
  EXPECT_NEAR(depth_between(mesh, 40, 90), 0.3, 0.003);
  EXPECT_NEAR(depth_between(mesh, -90, -40), 0.3, 0.003);
  EXPECT_GT(depth_between(mesh, 12, 20), 0.1);
  EXPECT_LT(depth_between(mesh, -1, 1), 0.015);
  expect_sound(mesh);
}

TEST(Release, ItFreesAWallThatTheTradesRuleLeavesStuck) {
  const auto by_rule = grained(drafted(2), discs(), pulled(Fade::rule));
  const double stuck = undercut_of(by_rule.mesh, 0.01);
  EXPECT_GT(stuck, 0.008);
  EXPECT_NEAR(by_rule.report.undercut->depth, stuck, 0.003);
  const auto released = grained(drafted(2), discs(), pulled(Fade::release));
  EXPECT_LE(undercut_of(released.mesh, 0.01), 0.001);
  EXPECT_GT(wall_depth(released.mesh, 2), 0.01);
}

TEST(Release, ItTakesNothingFromReliefThatWouldNotCatch) {
  // Gentle enough that its flanks, and the seam where it closes, lean by under 10°.
  const auto image = image_of(256, [](double x, double y) { return 0.5 + 0.3 * waves(x, y); });
  const auto released = grained(drafted(10), image, pulled(Fade::release, 0.4)).mesh;
  const auto whole = grained(drafted(10), image, pulled(Fade::none, 0.4)).mesh;
  ASSERT_EQ(released.vertices.size(), whole.vertices.size());
  for (std::size_t i = 0; i < whole.vertices.size(); ++i) {
    if (whole.vertices[i].z > 3) {
      ASSERT_LT(distance(released.vertices[i], whole.vertices[i]), 1e-4);
    }
  }
}

TEST(Release, TheClearanceIsUsedAndNotExceeded) {
  Options options = pulled(Fade::release);
  options.fade.clearance = 0.04;
  const auto [mesh, report] = grained(drafted(0), discs(), options);
  const double undercut = undercut_of(mesh, 6);
  EXPECT_GT(undercut, 0.035);
  EXPECT_LT(undercut, 0.0415);
  EXPECT_NEAR(report.undercut->depth, 0.04, 0.002);
}

TEST(Release, TheReliefOfAFloorIsNotTakenForAnUndercut) {
  const auto boss = revolve({{0, 0}, {14, 0}, {14, 2}, {8, 2}, {8, 8}, {0, 8}}, 120);
  Options options = pulled(Fade::release);
  options.fade.clearance = 0.01;
  const double undercut = grained(boss, discs(), options).report.undercut->depth;
  EXPECT_GT(undercut, 0.009);
  EXPECT_LE(undercut, 0.0101);
}

TEST(Release, ANoteSaysHowMuchHasNoDraft) {
  const auto notes =
      grained(box({0, 0, 0}, {10, 10, 5}), white(), pulled(Fade::release)).report.notes;
  ASSERT_EQ(notes.size(), 1U);
  EXPECT_TRUE(notes[0].starts_with("50% of the area has no draft"));
}

TEST(Release, WhatThePartItselfHidesIsLeftSmoothAndReported) {
  const auto spool =
      revolve({{0, 0}, {12, 0}, {12, 2}, {3, 5}, {3, 8}, {8, 8}, {8, 10}, {0, 10}}, 90);
  const auto [mesh, report] = grained(spool, leather(), pulled(Fade::release, 0.25));
  const auto over_slope = [](double from, double to) {
    return [=](Vec3 p) {
      const double radius = std::hypot(p.x, p.y);
      return radius > from && radius < to && p.z > 1 && p.z < 6 ? p.z - (6 - radius / 3) : 0;
    };
  };
  EXPECT_LT(std::ranges::max(measure(mesh, over_slope(3.1, 8))), 0.003);
  EXPECT_GT(std::ranges::max(measure(mesh, over_slope(9, 11.5))), 0.2);
  ASSERT_FALSE(report.limited.empty());
  EXPECT_EQ(report.limited[0].cause, Limited::Cause::hidden);
}

TEST(Room, AnEdgeWithNoneDoesNotSinkByRounding) {
  // Along some of this part's edges, the room that is left rounds to just under 0.
  Progress progress;
  const part::Part motor = part::read_part(sample_part("motor.stl"), Unit::mm, progress);
  Options options = options_with(140, 0.86, 7.2);
  options.mapping = Mapping::march;
  options.tolerance = 0.14;
  EXPECT_TRUE(mesh::count_edges(grained(*motor.facets(), leather(), options).mesh).closed());
}

}  // namespace
}  // namespace moldwright::grain

#include "jobs.hpp"

namespace moldwright::test {
namespace {

using mill::Strategy;
constexpr double pi = std::numbers::pi;

TEST(Reach, TheAreaOutOfReachIsThatOfTheClosedForm) {
  const mill::Areas areas = plan(cup(15, 9, 8), job("ball:4", Strategy::pencil)).report.areas;
  // This far beyond its contact, the ball is still within the tolerance of a plane.
  const double w = std::sqrt(2 * 2 * 0.005);
  EXPECT_NEAR(areas.too_tight, pi * (9 * 9 - (7 + w) * (7 + w)) + 2 * pi * 9 * (2 - w), 8);
  EXPECT_NEAR(areas.below_bottom, 2 * pi * 15 * 2, 8);
  EXPECT_NEAR(areas.hidden, pi * 15 * 15, 1);
  EXPECT_EQ(areas.held_off, 0);
  EXPECT_LT(plan(cup(15, 9, 8), job("flat:4", Strategy::pencil)).report.areas.unreachable(), 3);
}

TEST(Reach, TheHolderStaysOutOfADeepHoleAndTheReportedReachGetsToItsFloor) {
  const part::Part part = cup(9, 6, 30);
  mill::Options options = job("flat:4", Strategy::finish);
  options.faces = faces_at(part, 4);
  const std::vector<bool> wall = faces_at(part, 19);
  options.faces[std::ranges::find(wall, true) - wall.begin()] = true;
  options.tool.holder = 20;
  options.tool.reach = 12;
  mill::Result result = plan(part, options);
  EXPECT_TRUE(simulate(part, options, result.program).passed());
  EXPECT_GE(result.report.totals.bounds.low.z, 34 - 12 + 0.25 - 0.005);
  EXPECT_NEAR(result.report.areas.held_off, pi * 36 + 2 * pi * 6 * 18.25, 10);
  EXPECT_NEAR(result.report.reach_needed, 30.3, 1e-9);

  options.tool.reach = result.report.reach_needed;
  result = plan(part, options);
  EXPECT_EQ(result.report.areas.held_off, 0);
  EXPECT_NEAR(result.report.totals.bounds.low.z, 4, 0.002);
}

TEST(Reach, TheShankKeepsOffTheWallOfADeepHole) {
  const part::Part part = cup(9, 6, 20);
  mill::Options options = job("ball:3", Strategy::raster);
  options.stepover = 1;
  options.tool.flute_length = 6;
  options.tool.shank = 6;
  const mill::Result result = plan(part, options);
  EXPECT_TRUE(simulate(part, options, result.program).passed());
  const auto deep_within = [](double radius) {
    return [radius](Vec3 p) { return p.z < 18 && radius_of(p) < radius; };
  };
  EXPECT_GT(length_where(result.program, deep_within(6)), 15);
  EXPECT_EQ(length_where(result.program, deep_within(6)),
            length_where(result.program, deep_within(6 - 3 - 0.25 + 0.005)));
  EXPECT_GE(*result.report.flute_length_needed, 20.25);
}

TEST(Reach, ThatOfALongPassIsNeededBesideItsMiddle) {
  const part::Part part(joined(box({0, 0, 0}, {100, 20, 2}), box({48, 24, 0}, {52, 28, 30})));
  mill::Options options = job("ball:4", Strategy::raster);
  options.stepover = 2;
  options.faces = faces_at(part, 2);
  options.tool.holder = 20;
  const mill::Result result = plan(part, options);
  options.tool.reach = result.report.reach_needed;
  EXPECT_NEAR(*options.tool.reach, 30 - 2 + 0.25, 0.6);
  EXPECT_TRUE(simulate(part, options, result.program).passed());
}

TEST(Reach, ATightBoreAndAFilletOfTheToolsOwnRadiusAreReachedAndFinished) {
  const mill::Report bore = plan(cup(9, 6, 8), job("flat:11", Strategy::finish)).report;
  EXPECT_LT(bore.areas.too_tight, 1);
  std::vector<Vec2> profile{{14, 8}, {10, 8}};
  for (int k = 0; k <= 30; ++k) {
    profile.push_back({7 + 3 * std::cos(radians(3.0 * k)), 3 - 3 * std::sin(radians(3.0 * k))});
  }
  profile.push_back({0, 0});
  const part::Part bowl(revolve(profile, 240));
  const mill::Options options = job("ball:6", Strategy::finish);
  const mill::Result result = plan(bowl, options);
  EXPECT_LT(result.report.areas.too_tight, 2);
  EXPECT_LT(simulate(bowl, options, result.program).leftover.percentile_99, 0.015);
}

TEST(Reach, ASlotWithNoPlayIsNamedAsLeft) {
  const part::Part part(joined(joined(box({0, 0, 0}, {60, 24, 2}), box({0, 0, 1}, {60, 8, 10})),
                               box({0, 14, 1}, {60, 24, 10})));
  for (const Strategy strategy : {Strategy::finish, Strategy::rough}) {
    mill::Options options = job("flat:6", strategy);
    options.stock = nc::Stock{1, {}};
    const mill::Report report = plan(part, options).report;
    ASSERT_TRUE(report.missed);
    EXPECT_NEAR(report.missed->place.y, 11, 3.001);
    EXPECT_THAT(report.notes, testing::Contains(testing::HasSubstr("left uncut")));
  }
}

}  // namespace
}  // namespace moldwright::test

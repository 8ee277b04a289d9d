#include "jobs.hpp"

namespace moldwright::test {
namespace {

using mill::Strategy;
constexpr double pi = std::numbers::pi;

void expect_gentle(const verify::Report& found) {
  EXPECT_TRUE(found.passed());
  EXPECT_FALSE(found.stock_hits.rapid) << "line " << found.stock_hits.rapid->line;
  EXPECT_FALSE(found.stock_hits.plunge) << "line " << found.stock_hits.plunge->line;
}

TEST(Rough, TakesAllButWhatIsToBeLeftAtAnyStepover) {
  const part::Part part = cup(16, 12, 7);
  for (const double stepover : {0.8, 1.6, 3.6}) {
    mill::Options options = job("flat:4", Strategy::rough);
    options.stock = nc::Stock{2, {}};
    options.leave = 0.3;
    options.stepover = stepover;
    options.stepdown = 2.5;
    const mill::Result result = plan(part, options);
    EXPECT_FALSE(result.report.missed);
    const verify::Report found = simulate(part, options, result.program, 0.06);
    expect_gentle(found);
    const double left = pi * (16.3 * 16.3 * 11.3 - 11.7 * 11.7 * 7);
    EXPECT_NEAR(found.volume_cut, 36 * 36 * 13 - left, 25) << stepover;
    EXPECT_LT(found.leftover.percentile_99, 0.15) << stepover;
  }
}

TEST(Rough, GoesIntoTheStockNoSteeperThanTheRampAngle) {
  // The narrow pocket has no room for a helix.
  for (const double inner : {12.0, 2.6}) {
    for (const char* tool : {"flat:4", "ball:4"}) {
      const part::Part part = cup(16, inner, 7);
      mill::Options options = job(tool, Strategy::rough);
      options.stock = nc::Stock{0, Box{{-10, -10, 0}, {10, 10, 11}}};
      options.ramp_angle = 4;
      const mill::Result result = plan(part, options);
      expect_gentle(simulate(part, options, result.program, 0.1));
      EXPECT_NEAR(result.report.totals.bounds.low.z, 4, 0.002);
      double fall = 0;
      double run = 0;
      for (const Cut& cut : cuts_of(result.program)) {
        if (cut.motion == nc::Motion::plunge && cut.to.z < cut.from.z) {
          fall += cut.from.z - cut.to.z;
          run += cut.run();
        }
      }
      EXPECT_GT(fall, 7);
      EXPECT_NEAR(degrees(std::atan2(fall, run)), 4, 0.05);
    }
  }
}

TEST(Rough, AHoleWithNoRoomToRampIsLeftAndNamed) {
  mill::Options options = job("flat:4", Strategy::rough);
  options.stock = nc::Stock{0, {}};
  const mill::Result result = plan(cup(10, 2.25, 7), options);
  EXPECT_EQ(length_where(result.program, [](Vec3 p) { return radius_of(p) < 5 && p.z < 11; }), 0);
  ASSERT_TRUE(result.report.missed);
  EXPECT_LT(radius_of(result.report.missed->place), 2.26);
}

TEST(Rough, WhatStockKeepsTheHolderFromIsNamedAndTheReportedReachCutsIt) {
  const part::Part part = cup(30, 14, 10);
  mill::Options options = job("flat:6", Strategy::rough);
  options.stock = nc::Stock{0, Box{{-30, -30, 0}, {30, 30, 34}}};
  options.faces = faces_at(part, 4);
  options.tool.holder = 50;
  options.tool.reach = 16;
  const mill::Report short_tool = plan(part, options).report;
  EXPECT_GT(short_tool.totals.bounds.low.z, 18);
  EXPECT_NEAR(short_tool.missed.value_or(mill::Missed{}).area, pi * 14 * 14, 10);
  options.tool.reach = short_tool.reach_needed;
  const mill::Report long_tool = plan(part, options).report;
  EXPECT_NEAR(long_tool.totals.bounds.low.z, 4, 0.002);
  EXPECT_FALSE(long_tool.missed);
}

// Each reach of depth leaves a ledge, which is in the holder's way further down.
TEST(Rough, TheShankAndTheHolderKeepOffTheStockThatTheyLeaveStanding) {
  const part::Part part = cup(24, 20, 22);
  mill::Options options = job("bull:4:0.5", Strategy::rough);
  options.stock = nc::Stock{0, {}};
  options.tool.flute_length = 5;
  options.tool.shank = 5;
  options.tool.holder = 10;
  options.tool.reach = 8;
  options.stepdown = 2;
  const mill::Result result = plan(part, options);
  expect_gentle(simulate(part, options, result.program, 0.15));
  EXPECT_GT(length_where(result.program, [](Vec3 p) { return p.z < 4.01 && radius_of(p) < 20; }),
            20);
  options.stepdown = 4.5;
  EXPECT_THAT([&] { plan(part, options); }, refuses<InputError>("at most 4.25"));
}

TEST(Rough, ChosenFacesLimitWhereItCuts) {
  const part::Part part = cup(16, 12, 7);
  mill::Options options = job("flat:4", Strategy::rough);
  options.stock = nc::Stock{0, {}};
  options.faces = faces_at(part, 4);
  const verify::Report found = simulate(part, options, plan(part, options).program, 0.08);
  expect_gentle(found);
  EXPECT_NEAR(found.volume_cut, pi * 12 * 12 * 7, 10);
}

}  // namespace
}  // namespace moldwright::test

#include "jobs.hpp"

namespace moldwright::test {
namespace {

using mill::Strategy;
constexpr double pi = std::numbers::pi;

/// Two walls on a base, with a slot between them that is open at both ends.
part::Part slotted(double width) {
  return part::Part(joined(joined(box({0, 0, 0}, {30, 24, 2}), box({0, 0, 1}, {30, 8, 10})),
                           box({0, 8 + width, 1}, {30, 24, 10})));
}

TEST(Raster, UprightWallsStayUpright) {
  const part::Part part = cup(15, 9, 8);
  for (const char* tool : {"flat:4", "ball:4"}) {
    mill::Options options = job(tool, Strategy::raster);
    options.stepover = 1;
    options.angle = 20;
    int descents = 0;
    for (const Cut& cut : cuts_of(plan(part, options).program)) {
      if (cut.motion != nc::Motion::rapid && radius_of(cut.to) < 8 &&
          std::abs(cut.to.z - cut.from.z) > 5) {
        ++descents;
        EXPECT_EQ(cut.motion, cut.to.z < cut.from.z ? nc::Motion::plunge : nc::Motion::feed);
        EXPECT_LT(cut.run(), 0.003);
        EXPECT_NEAR(radius_of(cut.to), 7, 0.005);
      }
    }
    EXPECT_GE(descents, 26);
  }
}

TEST(Raster, PassesLieAtTheAngleAndAsFarApartAsTheScallopAllows) {
  mill::Options options = job("ball:6", Strategy::raster);
  options.scallop = 0.02;
  options.angle = 30;
  options.one_way = true;
  const mill::Result result = plan(part::Part(box({0, 0, 0}, {30, 30, 1})), options);
  EXPECT_NEAR(*result.report.stepover, 2 * std::sqrt(2 * 3 * 0.02 - 0.02 * 0.02), 1e-9);
  EXPECT_NEAR(result.report.leftover->p99, 0.02, 0.003);
  int passes = 0;
  for (const Cut& cut : cuts_of(result.program)) {
    if (cut.run() > 10 && std::abs(cut.to.z - 1) < 0.005) {
      ++passes;
      EXPECT_NEAR(degrees(std::atan2(cut.to.y - cut.from.y, cut.to.x - cut.from.x)), 30, 0.02);
    }
  }
  EXPECT_GT(passes, 40);
}

TEST(Waterline, APlainBoxGetsAClimbingLoopOnEachLevel) {
  mill::Options options = job("flat:4", Strategy::waterline);
  options.stepdown = 2;
  const mill::Result result = plan(part::Part(box({-10, -5, 0}, {10, 5, 10})), options);
  EXPECT_EQ(result.report.passes, 5);
  for (const double z : {8.0, 6.0, 4.0, 2.0, 0.0}) {
    EXPECT_NEAR(length_where(result.program, [z](Vec3 p) { return std::abs(p.z - z) < 0.002; }),
                60 + 2 * pi * 2, 0.2);
  }
  double swept = 0;
  for (const Cut& cut : cuts_of(result.program)) {
    swept += cut.motion == nc::Motion::feed ? cross(cut.from, cut.to).z / 2 : 0;
  }
  EXPECT_LT(swept, -5 * 200) << "clockwise, with the part on the right";
  EXPECT_LT(result.report.totals.rapid_length, 20) << "the tool stays down between levels";
}

TEST(Waterline, FindsAnOpenSidedSlotThatIsBarelyWiderThanTheTool) {
  for (const char* tool : {"flat:6", "ball:6", "bull:6:1"}) {
    mill::Options options = job(tool, Strategy::waterline);
    options.stepdown = 3;
    const auto on_slot_floor = [](Vec3 p) {
      return std::abs(p.z - 2) < 0.005 && std::abs(p.y - 11.02) < 0.025;
    };
    EXPECT_GT(length_where(plan(slotted(6.04), options).program, on_slot_floor), 2 * 28) << tool;
  }
}

TEST(Waterline, FinishesOnePeakFromTheTopDownBeforeTheNextAndCutsNeither) {
  const part::Part part(joined(box({0, 0, 0}, {5, 5, 12}), box({20, 0, 0}, {25, 5, 12})));
  mill::Options options = job("ball:4", Strategy::waterline);
  options.stepdown = 1;
  const nc::Program program = plan(part, options).program;
  std::array<double, 2> lowest{infinity, infinity};
  int changes = 0;
  for (const Cut& cut : cuts_of(program)) {
    const std::size_t peak = cut.to.x > 12.5 ? 1 : 0;
    changes += peak != (cut.from.x > 12.5 ? 1U : 0U) ? 1 : 0;
    if (cut.run() > 4 && cut.to.z == cut.from.z && cut.to.z < 12) {
      EXPECT_LE(cut.to.z, lowest[peak]);
      lowest[peak] = cut.to.z;
    }
  }
  EXPECT_EQ(changes, 1);
  EXPECT_TRUE(simulate(part, options, program).passed());
}

TEST(Waterline, APassAroundOnePeakKeepsOffItsCloseNeighbor) {
  const part::Part part(joined(box({0, 0, 0}, {5, 5, 6}), box({8.9, 0, 0}, {14, 5, 12})));
  mill::Options options = job("flat:4", Strategy::waterline);
  options.stepdown = 1;
  options.faces = faces_at(part, 3);
  EXPECT_TRUE(simulate(part, options, plan(part, options).program).passed());
}

TEST(Finish, HoldsTheScallopOnADomeItsSteepWallAndATightFillet) {
  std::vector<Vec2> profile{{20, 0}};
  for (int k = 0; k <= 28; ++k) {
    profile.push_back({14 - 4 * std::sin(radians(3.0 * k)), 4 - 4 * std::cos(radians(3.0 * k))});
  }
  for (int k = 2; k <= 30; ++k) {
    profile.push_back(
        {k == 30 ? 0 : 9.5 * std::cos(radians(3.0 * k)), 8 + 9.5 * std::sin(radians(3.0 * k))});
  }
  const part::Part part(revolve(profile, 120));
  mill::Options options = job("ball:6", Strategy::finish);
  options.scallop = 0.02;
  const mill::Result result = plan(part, options);
  const double left = simulate(part, options, result.program, 0.05).leftover.percentile_99;
  EXPECT_LT(left, 0.025);
  EXPECT_NEAR(result.report.leftover->p99, left, 0.004);

  // The same spacing with no touch-ups leaves far more in the fillet.
  options.scallop.reset();
  options.stepover = result.report.stepover;
  const mill::Report plain = plan(part, options).report;
  EXPECT_GT(plain.leftover->p99, 0.03);
  EXPECT_LT(result.report.totals.feed_length, 1.3 * plain.totals.feed_length);
}

TEST(Pencil, FollowsTheCreaseAroundAPocketsFloor) {
  for (const char* tool : {"ball:4", "flat:4", "bull:4:1"}) {
    const mill::Result result = plan(cup(15, 9, 8), job(tool, Strategy::pencil));
    EXPECT_EQ(result.report.passes, 1) << tool;
    const auto in_crease = [](Vec3 p) { return std::hypot(radius_of(p) - 7, p.z - 4) < 0.005; };
    EXPECT_NEAR(length_where(result.program, in_crease), 2 * pi * 7, 0.05) << tool;
  }
}

TEST(Pencil, FollowsAVeeAndAFilletOfTheToolsOwnRadius) {
  const mill::Options options = job("ball:4", Strategy::pencil);
  const part::Part vee(revolve({{20, 5}, {12, 0}, {4, 5}}, 360));
  const double z = 2 / std::cos(std::atan2(5, 8)) - 2;
  EXPECT_NEAR(length_where(plan(vee, options).program,
                           [z](Vec3 p) { return std::hypot(radius_of(p) - 12, p.z - z) < 0.01; }),
              2 * pi * 12, 0.1);
  std::vector<Vec2> profile{{10, 8}};
  for (int k = 0; k <= 45; ++k) {
    profile.push_back({8 + 2 * std::cos(radians(2.0 * k)), 2 - 2 * std::sin(radians(2.0 * k))});
  }
  profile.push_back({0, 0});
  EXPECT_NEAR(length_where(plan(part::Part(revolve(profile, 360)), options).program,
                           [](Vec3 p) { return std::hypot(radius_of(p) - 8, p.z) < 0.02; }),
              2 * pi * 8, 0.2);
}

TEST(Faces, ARingIsCutAndWhatItEnclosesIsNot) {
  const part::Part part = cup(15, 9, 0.5);
  for (const Strategy strategy : {Strategy::raster, Strategy::finish}) {
    mill::Options options = job("ball:3", strategy);
    options.faces = faces_at(part, 4.5);
    const mill::Result result = plan(part, options);
    EXPECT_NEAR(result.report.areas.reached, pi * (15 * 15 - 9 * 9), 1);
    EXPECT_LT(result.report.leftover->most, 0.015);
    for (const Cut& cut : cuts_of(result.program)) {
      const Vec3 middle = lerp(cut.from, cut.to, 0.5);
      EXPECT_GT(middle.z, radius_of(middle) < 8.5 ? 4.6 : 4.4);
    }
  }
}

TEST(Faces, AWallIsCutToItsFootAndNoOtherIs) {
  const part::Part part = cup(15, 9, 8);
  mill::Options options = job("flat:4", Strategy::finish);
  options.faces = faces_at(part, 8);
  const mill::Report report = plan(part, options).report;
  EXPECT_LT(report.leftover->most, 0.005);
  EXPECT_NEAR(report.totals.bounds.low.z, 4, 0.002);
  EXPECT_NEAR(report.totals.bounds.high.x, 7, 0.01);
}

TEST(Bottom, TheTipStaysAboveASolidsBaseButFinishesAnOpenWallToItsRim) {
  mill::Options options = job("ball:4", Strategy::finish);
  options.scallop = 0.05;
  EXPECT_EQ(plan(part::Part(cylinder(5, 6, 90)), options).report.totals.bounds.low.z, 0);
  const part::Part open(revolve({{5, 0}, {5, 6}, {0, 6}}, 90));
  const mill::Report report = plan(open, options).report;
  EXPECT_NEAR(report.totals.bounds.low.z, -2, 0.002);
  EXPECT_LT(report.leftover->most, 0.055);
  options.bottom = 3;
  EXPECT_EQ(plan(open, options).report.totals.bounds.low.z, 3);
}

TEST(Links, RapidsKeepTheirClearanceAndStayOutOfAGivenStock) {
  const part::Part part = slotted(9);
  mill::Options options = job("ball:4", Strategy::raster);
  options.stepover = 2;
  options.one_way = true;
  nc::Program program = plan(part, options).program;
  options.leave = 2;
  EXPECT_FALSE(simulate(part, options, program).cutter.in_rapids);
  options.leave = 0;
  options.stock = nc::Stock{5, {}};
  EXPECT_FALSE(simulate(part, options, plan(part, options).program).stock_hits.rapid);
}

TEST(NoCuts, SayWhy) {
  const part::Part part = cup(15, 3, 8);
  const auto attempt = [&](Strategy strategy, const std::vector<bool>& faces) {
    mill::Options options = job("ball:8", strategy);
    options.faces = faces;
    return [&part, options] { plan(part, options); };
  };
  EXPECT_THAT(attempt(Strategy::finish, faces_at(part, 0)), refuses<GeometryError>("--up"));
  EXPECT_THAT(attempt(Strategy::raster, faces_at(part, 4)), refuses<GeometryError>("does not fit"));
  EXPECT_THAT(attempt(Strategy::waterline, faces_at(part, 12)), refuses<GeometryError>("no level"));
  EXPECT_THAT([] { plan(part::Part(sphere(5, 90)), job("ball:2", Strategy::pencil)); },
              refuses<GeometryError>("--crease-angle"));
  EXPECT_THAT(
      [] {
        plan(part::Part(box({}, {9, 9, 9})), job("flat:2", Strategy::rough));
      },
      refuses<GeometryError>("--stock"));
}

TEST(Limits, TooFineASpacingIsRefusedAtOnce) {
  const part::Part part(box({}, {400, 400, 100}));
  for (const Strategy strategy :
       {Strategy::finish, Strategy::raster, Strategy::waterline, Strategy::rough}) {
    mill::Options options = job("ball:6", strategy);
    options.stepover = 0.001;
    EXPECT_THAT([&] { plan(part, options); }, refuses<InputError>("million points"));
  }
}

}  // namespace
}  // namespace moldwright::test

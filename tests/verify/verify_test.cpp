#include "moldwright/verify/verify.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <BRepPrimAPI_MakeCylinder.hxx>

#include "cad/parts.hpp"
#include "io/refusal.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/mesh/topology.hpp"
#include "moldwright/nc/read_program.hpp"
#include "moldwright/verify/playback.hpp"
#include "support/shapes.hpp"

namespace moldwright::verify {
namespace {

using std::numbers::pi;

constexpr double close = 1e-4;

Options with(std::string_view cutter, double resolution = 1) {
  Options options;
  nc::parse_cutter(cutter, options.tool);
  options.resolution = resolution;
  return options;
}

/// The lines of `code` count from 1.
Report run(const mesh::Mesh& shape, const std::string& code, const Options& options,
           mesh::Sink* sink = nullptr) {
  Progress progress;
  return check(part::Part(shape), nc::parse_program("F100 " + code, progress), options, progress,
               sink);
}

double depth(const Gouges& gouges) {
  return gouges.deepest() ? gouges.deepest()->depth : 0;
}

const mesh::Mesh plate = test::box({-10, -10, -5}, {10, 10, 0});

Options on_stock(std::string_view cutter, double resolution = 0.1) {
  Options options = with(cutter, resolution);
  options.stock = nc::Stock{0, Box{{-10, -10, -5}, {10, 10, 8}}};
  return options;
}

TEST(Gouge, IsFoundOnASpikeBetweenSafeEndsWithItsLineAndPlace) {
  const mesh::Mesh spike = test::revolve({{0, 0}, {0.01, 0}, {0, 5}}, 3);
  const std::string code = "G0 X-50 Y2.5 Z4.6\nG1 X70\nG0 Z4.3\nX-50\n";
  const std::vector<std::tuple<std::string, double, double>> cases{
      {"flat:6", 0.4, 0.5}, {"bull:6:1", 1 - std::hypot(0.5, 0.6), 1 - std::hypot(0.5, 0.3)}};
  for (const auto& [cutter, feed, rapid] : cases) {
    const Report report = run(spike, code, with(cutter));
    ASSERT_TRUE(report.cutter.in_feeds && report.cutter.in_rapids);
    EXPECT_NEAR(report.cutter.in_feeds->depth, feed, close);
    EXPECT_NEAR(report.cutter.in_rapids->depth, rapid, 0.002);  // The spike widens downward.
    EXPECT_EQ(report.cutter.in_feeds->line, 2);
    EXPECT_EQ(report.cutter.in_rapids->line, 4);
    EXPECT_LT(distance(report.cutter.in_feeds->place, {0, 0, 5}), 0.01);
    EXPECT_FALSE(report.passed());
  }
  EXPECT_TRUE(run(spike, code, with("ball:6")).passed());
}

TEST(Gouge, IsMeasuredAcrossAnUprightWallAndCountsTheLeave) {
  for (const auto& [cutter, leave] :
       {std::pair{"ball:6", 0.0}, {"flat:6", 0.3}, {"bull:6:1", -0.01}}) {
    Options options = with(cutter);
    options.leave = leave;
    EXPECT_NEAR(depth(run(plate, "G0 X12.98 Y-30 Z-4\nG1 Y30\n", options).cutter), 0.02 + leave,
                close);
  }
}

TEST(Gouge, IsFoundInTheMiddleOfAnArcAndOfABuriedMove) {
  const Report dip = run(plate, "G0 X-4 Y0 Z2.9\nG18 G2 X4 R5\nG2 X-4 R5\n", with("ball:1"));
  EXPECT_EQ(depth(dip.cutter), 0);
  const Report arc = run(plate, "G0 X-4 Y0 Z1.9\nG18 G2 X4 R5\n", with("ball:1"));
  EXPECT_NEAR(depth(arc.cutter), 0.1, close);
  EXPECT_NEAR(depth(run(plate, "G0 X-30 Y0 Z-4\nG1 X30\n", with("bull:2:0.3")).cutter), 1, close);
}

TEST(Gouge, LinesAreCountedOnceAndAlikeOnAnyThreads) {
  std::string code = "G0 X0 Y0 Z1\n";
  // Each cycle is many moves, so some straddle two batches. Every third is within the tolerance.
  for (int hole = 0; hole < 600; ++hole) {
    const double bottom = hole % 3 == 0 ? 0.0049 : 0.1 + 0.001 * (hole % 250);
    code += fmt::format("G83 X{} R1 Q0.21 Z-{}\n", hole % 7, bottom);
  }
  const Report many = run(plate, code, with("ball:2"));
  EXPECT_EQ(many.cutter.lines, 400);
  ASSERT_EQ(many.cutter.first.size(), listed_lines);
  EXPECT_EQ(many.cutter.first.back().line, 16);
  EXPECT_NEAR(many.cutter.first.back().depth, 0.114, close);
  EXPECT_EQ(many.cutter.in_feeds->line, 501);
  const ThreadLimit limit(1);
  const Report one = run(plate, code, with("ball:2"));
  EXPECT_EQ(one.cutter.in_feeds->place, many.cutter.in_feeds->place);
  EXPECT_EQ(one.volume_left, many.volume_left);
  EXPECT_EQ(one.leftover.median, many.leftover.median);
}

TEST(Gouge, IsInThePartAsItIsTurnedUp) {
  Options options = with("flat:2");
  options.up = Vec3{0, 1, 0};
  EXPECT_NEAR(depth(run(plate, "G0 X0 Y2 Z11\nG1 Z9.9\n", options).cutter), 0.1, close);
}

TEST(Collision, OfTheShankAndTheHolderWithThePartFails) {
  Options options = with("flat:2");
  options.tool.flute_length = 2;
  options.tool.shank = 3;
  options.tool.holder = 10;
  options.tool.reach = 4;
  const Report report = run(plate, "G0 X11 Y0 Z-2\nG1 Z-3\nX12\nZ-4.25\n", options);
  EXPECT_EQ(report.cutter.lines, 0);
  EXPECT_EQ(report.shank.first.at(0).line, 2);
  EXPECT_NEAR(depth(report.shank), 0.5, close);
  EXPECT_EQ(report.holder.first.at(0).line, 4);
  EXPECT_NEAR(depth(report.holder), 0.25, close);
  EXPECT_FALSE(report.passed());
}

TEST(Leftover, OfARasterIsItsScallop) {
  std::string code = "G0 X-15 Y-10 Z0\n";
  for (int y = -10; y <= 10; ++y) {
    code += fmt::format("G1 Y{}\nX{}\n", y, y % 2 == 0 ? 15 : -15);
  }
  const Report report = run(plate, code, on_stock("ball:6", 0.05));
  const auto left = [](double aside) { return std::hypot(3, aside) - 3; };
  EXPECT_NEAR(report.leftover.largest, left(0.5), close);
  EXPECT_NEAR(report.leftover.percentile_99, left(0.495), 2 * close);
  EXPECT_NEAR(report.leftover.median, left(0.25), 2 * close);
  EXPECT_NEAR(report.leftover.area, 400, 1);
  const double cusp = 3 - (0.5 * std::sqrt(8.75) + 9 * std::asin(0.5 / 3));
  EXPECT_NEAR(report.volume_left, 400 * cusp, 0.02);
  EXPECT_NEAR(report.volume_cut + report.volume_left, 400 * 8, 1e-6);
}

TEST(Leftover, OnAnUprightWallIsMeasuredAcrossItBeyondTheLeave) {
  const mesh::Mesh post = test::cylinder(5, 4, 720);
  Options options = on_stock("flat:2", 1);
  options.leave = 0.1;
  options.faces = "visible";
  const std::string code = "G0 X6.25 Y0 Z-1\nG2 I-6.25\n";
  const Leftover left = run(post, code, options).leftover;
  EXPECT_NEAR(left.median, 0.15, 0.0011);
  EXPECT_NEAR(left.area, 2 * pi * 5 * 4 + pi * 25, 0.5);
  EXPECT_NEAR(left.largest, 3.9, close);  // The top is not cut.
}

TEST(Leftover, HasTheVolumeOfTheBlockBesideAndAboveACone) {
  const mesh::Mesh cone = test::revolve({{0, -5}, {9, -5}, {0, 7}}, 7);
  const Report report = run(cone, "G0 X0 Y0 Z9\n", on_stock("flat:2"));
  EXPECT_NEAR(report.volume_left, 400 * 13 - mesh::volume(cone), 0.05);
}

TEST(CadPart, PassesAtTheToleranceAndFailsBeyondTwiceTheMeshError) {
  const test::Scratch folder;
  // Half a pipe of radius 5, which --up turns into a gutter along x.
  const auto path = folder.write(
      "pipe.brep",
      test::brep_text(
          BRepPrimAPI_MakeCylinder(gp_Ax2({-10, 0, 0}, {1, 0, 0}, {0, 1, 0}), 5, 20, pi).Face()));
  Progress progress;
  const part::Part pipe = part::read_part(path, Unit::mm, progress);
  Options options = with("ball:2");
  options.up = Vec3{0, 0, -1};
  for (const auto& [gouge, passes] : {std::pair{0.005, true}, {0.0061, false}}) {
    // The ball runs inside it, where the chords stand proud of the face.
    const std::string code =
        fmt::format("G0 X0 Y-{0:.4f} Z-1\nG19 G3 Y{0:.4f} J{0:.4f} F100\n", 4 + gouge);
    const Report report = check(pipe, nc::parse_program(code, progress), options, progress);
    EXPECT_EQ(report.passed(), passes);
    EXPECT_GT(depth(report.cutter), options.tolerance);
    EXPECT_NEAR(depth(report.cutter), gouge, report.mesh_error + close);
  }
}

TEST(CutStock, IsAClosedMeshOfTheRightVolumeEvenWhenCutThrough) {
  mesh::Collector cut;
  const Report report = run(test::box({8, 8, -5}, {9, 9, 0}),
                            "G0 X5 Y0 Z8\nG3 I-5 Z-6 P2\nG3 I-5\n", on_stock("flat:3", 0.2), &cut);
  EXPECT_NEAR(report.volume_cut, 2 * pi * 5 * 3 * 13, 12);
  EXPECT_TRUE(mesh::count_edges(cut.mesh).closed());
  EXPECT_NEAR(mesh::volume(cut.mesh), 400 * 13 - report.volume_cut, 0.2);
  EXPECT_EQ(mesh::bounds(cut.mesh).high, (Vec3{10, 10, 8}));
}

TEST(StockHits, AreNotRaisedByMovesAlongWhatWasJustCut) {
  for (const char* cutter : {"flat:4", "ball:4", "bull:4:1"}) {
    Options options = on_stock(cutter);
    options.tool.flute_length = 3;
    // A slot in levels, a ramp in it, and rapids and a plunge that rub its wall by 0.004 mm.
    const Report report = run(plate,
                              "G0 X-15 Y-3 Z7.2\nG1 X15 Y3\nZ6.3\nX-15 Y-3\nZ5.4\nX15 Y3\nX0 Y0\n"
                              "X-5 Y-1 Z4.8\nX5 Y1\nG0 Z9\nX0 Y0.004\nZ6\nG1 Z4.8\nG0 X4 Y0.804\n",
                              options);
    EXPECT_TRUE(report.passed()) << cutter;
    EXPECT_FALSE(report.stock_hits.plunge) << cutter;
  }
}

TEST(StockHits, NameTheFirstRapidAndPlungeOnlyWhenThereIsAStock) {
  const std::string plunge = "G0 X0 Y0 Z9\nG1 Z6\nX3\n";
  const Report plunged = run(plate, plunge, on_stock("flat:4"));
  EXPECT_TRUE(plunged.passed());
  EXPECT_EQ(plunged.stock_hits.plunge.value().line, 2);
  EXPECT_NEAR(plunged.stock_hits.plunge->depth, 2, close);
  const Report crashed = run(plate, plunge + "G0 Z7.5\nY5\nZ1\n", on_stock("flat:4"));
  EXPECT_FALSE(crashed.passed());
  EXPECT_EQ(crashed.stock_hits.rapid.value().line, 5);
  EXPECT_NEAR(crashed.stock_hits.rapid->depth, 0.5, close);
  const mesh::Mesh tall = test::joined(plate, test::box({8, 8, 1}, {9, 9, 8}));
  EXPECT_TRUE(run(tall, plunge + "G0 Y-5\n", with("flat:4")).passed());
}

TEST(StockHits, FindACutThatIsDeeperThanTheFlutesOrTheReach) {
  Options options = on_stock("flat:4");
  options.tool.flute_length = 3;
  options.tool.holder = 12;
  options.tool.reach = 6;
  const StockHits hits = run(plate, "G0 X0 Y0 Z9\nG1 Z4\nX0.5\nZ1.5\n", options).stock_hits;
  EXPECT_EQ(hits.shank.value().line, 3);
  EXPECT_NEAR(hits.shank->depth, 1, close);
  EXPECT_EQ(hits.holder.value().line, 4);
  EXPECT_NEAR(hits.holder->depth, 0.5, close);
}

TEST(Options, AreRefusedWhereNothingCouldFailOrMemoryWouldRunOut) {
  Options options = with("ball:1");
  options.leave = -0.5;
  EXPECT_THAT([&] { check(options); }, test::refuses("--leave", "more than -0.4945"));
  EXPECT_THAT([&] { run(plate, "G0 X0 Y0 Z9\n", with("ball:1", 1e-4)); },
              test::refuses("--resolution", "at least 0.0044"));
}

TEST(Gouge, IsListedOnAsManyLinesAsAreAskedFor) {
  std::string code = "G0 X0 Y0 Z5\n";
  for (int line = 2; line <= 31; ++line) {
    code += fmt::format("G1 Z{}\n", -0.01 * line);
  }
  Options options = with("flat:2");
  EXPECT_EQ(run(plate, code, options).cutter.first.size(), listed_lines);
  options.listed = 1000;
  const Gouges gouges = run(plate, code, options).cutter;
  ASSERT_EQ(gouges.first.size(), 30);
  for (const Gouge& gouge : gouges.first) {
    EXPECT_NEAR(gouge.depth, 0.01 * gouge.line, close);
  }
}

TEST(Playback, CutsASlotStepByStepInAnyOrder) {
  std::string code = "F100 G0 X-12 Y0 Z0.5\n";
  for (int step = 1; step <= 200; ++step) {
    code += fmt::format("G1 X{:.1f}\n", -12 + 0.1 * step);
  }
  Progress progress;
  const nc::Program program = nc::parse_program(code, progress);
  const std::vector<Waypoint> way = waypoints(program);
  Playback playback(plate, program, on_stock("flat:2"), progress);
  for (const std::uint32_t line : {201U, 61U, 133U, 132U, 61U}) {
    const auto at = std::ranges::find(way, line, &Waypoint::line);
    const Moment moment = playback.at(at - way.begin(), progress);
    EXPECT_NEAR(moment.volume_cut, 7.5 * (2 * (at->tip.x + 10) + pi / 2), 0.5);
    EXPECT_FLOAT_EQ(std::ranges::min(moment.left), 0.5);
    EXPECT_FLOAT_EQ(std::ranges::max(moment.left), 8);
  }
  EXPECT_EQ(playback.at(0, progress).volume_cut, 0);
}

TEST(Playback, CutsWithEachToolInTurnAndWithNoneBetweenThem) {
  Progress progress;
  const auto slot = [](double y) {
    return nc::Program{{.to = {-14, y, 0.5}, .center = {}}, {.to = {14, y, 0.5}, .center = {}}};
  };
  const nc::Program first = slot(-5);
  const nc::Program second = slot(5);
  const std::array stages{Stage{first, on_stock("flat:2")}, Stage{second, on_stock("flat:4")}};
  Playback playback(plate, stages, progress);
  for (const auto& [waypoint, width] : {std::pair{3, 6}, {1, 2}, {2, 2}, {0, 0}, {9, 6}}) {
    EXPECT_NEAR(playback.at(waypoint, progress).volume_cut, 7.5 * 20 * width, 10) << waypoint;
  }
}

}  // namespace
}  // namespace moldwright::verify

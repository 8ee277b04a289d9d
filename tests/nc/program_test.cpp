#include "moldwright/nc/program.hpp"

#include <gtest/gtest.h>

#include "io/refusal.hpp"
#include "moldwright/nc/program_header.hpp"
#include "moldwright/nc/stock.hpp"

namespace moldwright::nc {
namespace {

constexpr double pi = std::numbers::pi;

TEST(Program, AddsUpHelicesAndRapids) {
  const Program program{
      {.to = {2, 0, 5}, .center = {}},
      {.to = {2, 0, 0}, .center = {}, .motion = Motion::rapid},
      {.to = {2, 0, -3}, .center = {}, .feed = 100, .turns = -2},
      // G18 runs from z toward x, so this one passes over the top.
      {.to = {20, 0, -3}, .center = {-3, 11}, .feed = 50, .turns = 1, .plane = Plane::zx}};
  const Totals totals = add_up(program, 1000);
  const double helix = std::hypot(8 * pi, 3);
  EXPECT_EQ(totals.arcs, 2);
  EXPECT_NEAR(totals.feed_length, helix + 9 * pi, 1e-9);
  EXPECT_NEAR(totals.rapid_length, 5, 1e-9);
  EXPECT_NEAR(totals.minutes, 0.005 + helix / 100 + 9 * pi / 50, 1e-9);
  EXPECT_LT(distance(totals.bounds.low, {-2, -2, -3}), 1e-9);
  EXPECT_LT(distance(totals.bounds.high, {20, 2, 6}), 1e-9);
}

TEST(Program, FollowsAnArcWithinTheSag) {
  const Block block{.to = {1, 0, 10}, .center = {}, .turns = -1, .plane = Plane::yz};
  Vec3 last{1, 10, 0};
  double turned = 0;
  for_each_chord(last, block, 0.001, [&](Vec3 p) {
    const Vec3 middle = lerp(last, p, 0.5);
    EXPECT_NEAR(std::hypot(middle.y, middle.z), 10 - 0.00075, 0.00025);
    turned += std::atan2(last.y * p.z - last.z * p.y, last.y * p.y + last.z * p.z);
    last = p;
  });
  EXPECT_EQ(last, block.to);
  EXPECT_NEAR(turned, -1.5 * pi, 1e-9);
}

TEST(Stock, IsAMarginOrTwoCorners) {
  const Box part{{0, 0, 0}, {10, 10, 10}};
  EXPECT_EQ(parse_stock("2").around(part).low, (Vec3{-2, -2, 0}));
  EXPECT_EQ(parse_stock("5,0,+1:-5,2.5,-3").around(part).low, (Vec3{-5, 0, -3}));
  for (const char* text : {"", "-1", "inf", "1,2,3", "0,0:1,1", "0,0,0:1,1,0", "0,0,0:1,nan,1"}) {
    EXPECT_THAT([&] { parse_stock(text); }, test::refuses("--stock", "")) << text;
  }
}

TEST(Header, GivesTheToolAndTheAllowancesAsEachPostWritesThem) {
  const Header usual = read_header(
      "(- Part tool flat 3 x.step)\n(- Tool ball:6 mm, at least 9.0 mm out of its holder)\n"
      "(- Strategy raster, leave -0.1 mm, tolerance)\n(- 0.02 mm)\nG21\n");
  EXPECT_EQ(usual.cutter, "ball:6");
  EXPECT_EQ(usual.leave, -0.1);
  EXPECT_EQ(usual.tolerance, 0.02);
  EXPECT_EQ(read_header("%\nO0001\n(- TOOL BULL 8 1.5 MM, AT LEAST)\n").cutter, "bull:8:1.5");
  EXPECT_FALSE(read_header("(T1 D=6 CR=3 - ball end mill)\n(- Tool").cutter);
  const Header endless = read_header("(- Tool ball:inf mm, leave nan mm, tolerance 1e999 mm)\n");
  EXPECT_FALSE(endless.cutter || endless.leave || endless.tolerance);
}

}  // namespace
}  // namespace moldwright::nc

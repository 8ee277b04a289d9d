#include "moldwright/nc/read_program.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <random>

#include "io/refusal.hpp"
#include "support/rs274.hpp"
#include "support/scratch.hpp"

namespace moldwright::nc {
namespace {

using Point = test::Interpreted::Point;

Program parse(const std::string& text) {
  Progress progress;
  return parse_program(text, progress);
}

/// Writes random moves in every mode, and keeps track of the place so that its arcs are sound.
class RandomProgram {
 public:
  explicit RandomProgram(unsigned seed) : random_(seed) {
    for (int i = 0; i < 150; ++i) {
      set_modes();
      const int kind = pick(8);
      kind < 3 ? line() : (kind < 7 ? arc() : holes());
    }
    text += "M2\n";
  }

  std::string text = "G21 G90 G17\nG0 X0 Y0\nZ0\nF100\n";

 private:
  int pick(int count) { return static_cast<int>(random_() % count); }
  double length() { return (1 + pick(4000)) / 200.0; }
  double coordinate() { return 2 * length() - 20; }

  std::string word(char letter, double mm) {
    return fmt::format("{}{}{:.9f}", pick(2) == 0 ? " " : "",
                       static_cast<char>(pick(4) == 0 ? letter + ('a' - 'A') : letter), mm / unit_);
  }

  std::string axis(int k, double to) {
    const double given = incremental_ ? to - at_[k] : to;
    at_[k] = to;
    return word(static_cast<char>('X' + k), given);
  }

  void set_modes() {
    if (pick(4) == 0) {
      unit_ = pick(2) == 0 ? 25.4 : 1;
      incremental_ = pick(2) == 0;
      absolute_centers_ = pick(2) == 0;
      // The move of no length makes rs274 print its place in the new unit.
      text += fmt::format("G{}\nG91 G0 X0\nN{} G{} (modes) G{}.1 ; set\n", unit_ == 1 ? 21 : 20,
                          pick(999), incremental_ ? 91 : 90, absolute_centers_ ? 90 : 91);
    }
  }

  void line() {
    text += pick(2) == 0 ? "G0" : "/G01";
    for (int more = pick(3); more >= 0; --more) {
      const int first = pick(3);
      text += axis(first, coordinate());
      text += (pick(2) == 0 ? axis((first + 1) % 3, coordinate()) : "") + "\n";
    }
  }

  void arc() {
    const int plane = pick(3);
    const int u = (3 - plane) % 3;
    const int v = (u + 1) % 3;
    const double radius = length();
    const double start = pick(360);
    const bool by_radius = pick(3) == 0;
    const bool full = !by_radius && pick(4) == 0;
    const double end = start + (5 + pick(170)) * (pick(2) == 0 ? 1 : -1);
    const Vec2 offset = -radius * Vec2{std::cos(radians(start)), std::sin(radians(start))};
    const Vec2 center = Vec2{at_[u], at_[v]} + offset;
    text += fmt::format("G{} G{}", 17 + plane, 2 + pick(2));
    // A full circle needs ends that agree to the last digit, so it names none.
    const bool closed = full && !absolute_centers_;
    if (!closed) {
      text += axis(u, center.x + radius * std::cos(radians(end)));
      text += axis(v, center.y + radius * std::sin(radians(end)));
    }
    text += pick(2) == 0 ? axis((v + 1) % 3, coordinate()) : "";
    if (by_radius) {
      text += word('R', pick(2) == 0 ? radius : -radius);
    } else {
      text += word(static_cast<char>('I' + u), absolute_centers_ ? center.x : offset.x);
      text += word(static_cast<char>('I' + v), absolute_centers_ ? center.y : offset.y);
    }
    text += pick(5) == 0 ? " P3\n" : "\n";
  }

  void holes() {
    text += "G17\n";
    for (int cycle = pick(2); cycle >= 0; --cycle) {
      const int code = std::array{73, 81, 82, 83, 85, 89}[pick(6)];
      const double retract = coordinate();
      text += fmt::format("G{} G{}", 98 + pick(2), code) + word('X', coordinate());
      text += word('R', retract);
      text += word('Z', (incremental_ ? 0 : retract) - length());
      text += code % 10 == 3 ? word('Q', 1.0001 + length() / 5) : "";
      text += code == 82 || code == 89 ? " P1" : "";
      text += pick(3) == 0 ? " L2\n" : "\n";
      text += word('Y', coordinate()) + "\n";
    }
    text += fmt::format("G80\nG90 G0 X0 Y0 Z0\nG{}\n", incremental_ ? 91 : 90);
    at_ = {};
  }

  std::mt19937 random_;
  std::array<double, 3> at_{};
  double unit_ = 1;
  bool incremental_ = false;
  bool absolute_centers_ = false;
};

/// What tells one way between two points from another.
struct Trace {
  Vec3 start;
  Vec3 end = start;
  double length = 0;
  Vec3 area{};  ///< Swept by the line from the start, with its sense.

  void add(Vec3 to) {
    length += distance(end, to);
    area += 0.5 * cross(end - start, to - start);
    end = to;
  }
};

TEST(ReadProgram, FollowsThePathThatLinuxCncDoes) {
  const test::Scratch folder;
  constexpr double sag = 5e-4;
  constexpr double digits = 0.0025;  // It prints four decimals of an inch.
  for (unsigned seed = 1; seed <= 10; ++seed) {
    const std::string text = RandomProgram(seed).text;
    const test::Interpreted theirs = test::run_rs274(folder.write("random.nc", text), sag);
    ASSERT_EQ(theirs.error, "") << text;
    const Program program = parse(text);
    auto next = std::ranges::find(theirs.points, Vec3{}, &Point::to) + 1;
    for (std::size_t i = 2; i < program.size(); ++i) {
      SCOPED_TRACE(fmt::format("seed {}, line {}", seed, program[i].line));
      Trace ours{program[i - 1].to};
      Trace other{(next - 1)->to};
      for_each_chord(ours.start, program[i], sag, [&](Vec3 to) { ours.add(to); });
      const double slack = digits * (2 + 10 * std::abs(program[i].turns));
      while (other.length < ours.length - slack || distance(other.end, ours.end) > digits) {
        ASSERT_NE(next, theirs.points.end());
        ASSERT_TRUE(distance(next->to, other.end) < digits ||
                    next->rapid == (program[i].motion == Motion::rapid));
        other.add((next++)->to);
      }
      ASSERT_NEAR(other.length, ours.length, slack);
      ASSERT_LE(distance(other.area, ours.area), slack * ours.length);
    }
  }
}

std::vector<Vec3> places(const Program& program) {
  std::vector<Vec3> result;
  for (const Block& block : program) {
    if (result.empty() || block.to != result.back()) {
      result.push_back(block.to);
    }
  }
  return result;
}

TEST(ReadProgram, PassesOverTheHeadersAndFootersOfCommonPosts) {
  const std::string cut = "G1 Z-1. F300.\nX5.\nG0 Z15.\n";
  const std::vector<std::pair<std::string, std::string>> frames{
      {"%\nO01001 (COVER)\n(T1 D=6. (BALL))\nN10 G90 G94 G17 G49 G40 G80\nG21\nG28 G91 Z0.\nG90\n"
       "T1 M06\nT2\nS5000 M03\nG54\nM08\nG05.1 Q1\nG00\nG80\nX1. Y2.\nG43 Z15. H01\n",
       "M09\nG28 G91 Z0.\nG90\nG49\nG28 G91 X0. Y0.\nG90\nM30\n%\n"},
      {"%\n:0001\nN100G21\nN102G0G17G40G49G80G90\nN104T1M6\nN106G0G90G55X1.Y2.A0.S3000M3\n"
       "N108G43H1Z15.\nG4X1.5\n",
       "M5\nG91G28Z0.\nG28X0.Y0.A0.\nT0M6\nG54\n%\nG1 X99\n"},
      {"; made by a post\r\ng17 g54 g40 g49 g80 g90 g64 p0.01 q0.01\r\ng53 g0 z0\rm6 t3\ng43 h3\n"
       "g0 z 15\ng0 x+1 y2;\ng4 p2\nG187 P3 E0.01\n",
       "g53 g0 z0\ng53 g0 x0 y0\nm2\nnot read\n"},
      {"\xEF\xBB\xBFT1\nG17\nG21\nG91 G0 Z5\nG90\nG0Z15.000\nG0X1.000Y2.000S16000M3\n", "G30\n"}};
  const double far = 15 + far_above;
  const std::vector<Vec3> expected{{1, 2, far}, {1, 2, 15}, {1, 2, -1},
                                   {5, 2, -1},  {5, 2, 15}, {5, 2, far}};
  for (const auto& [head, foot] : frames) {
    EXPECT_TRUE(places(parse(fmt::format("{}{}{}", head, cut, foot))) == expected) << head;
  }
}

TEST(ReadProgram, KeepsLinesAndFeedsAndThePointOnTheWayHome) {
  const Program program = parse("G20\n\nG0 X1 Y1 Z1\n(cut)\nG1 X2 F10\nG28 Z0\n");
  ASSERT_EQ(program.size(), 5);
  EXPECT_EQ(program[2].line, 5);
  EXPECT_FLOAT_EQ(program[2].feed, 254);
  EXPECT_EQ(program[3].to, (Vec3{50.8, 25.4, 0}));
  EXPECT_EQ(program[3].motion, Motion::rapid);
}

TEST(ReadProgram, RefusesWhatItCannotFollowByNameAndLine) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"G41 D1 X5", "G41 (cutter compensation)"},
      {"G92 X0", "G92"},
      {"G68 X0 Y0 R30", "G68"},
      {"G123", "G123 is not a known code"},
      {"G1.05 X1", "G1.05"},
      {"M456", "M456"},
      {"M98 P100", "M98"},
      {"o100 sub", "subprogram"},
      {"o<name> call", "subprogram"},
      {"X#1", "parameters"},
      {"G1 A90", "A90 moves a rotary"},
      {"G1 X1e3", "E3"},
      {"G1 X1,5", "decimal point"},
      {"G1 X1 X2", "twice"},
      {"G0 G1 X1", "contradict"},
      {"G1 X1 I2", "I2 belongs to no code"},
      {"G1 X1 (open", "not closed"},
      {"G1 X", "not G-code"},
      {"G1 X1000001", "1000001 mm is over the limit of 1000000"},
      {"G1 X2 F0", "no feed rate"},
      {"G83 Z-9 R1 Q.0000001", "1e+08 pecks, over the limit"},

      {"T2 M6 G1 X2", "second tool, T2"},
      {"G43 H2 G1 X2", "H2"},
      {"G55 G1 X2", "second work offset, G55"},
      {"G5 X1 Y1 I1 J1 P1 Q1", "spline"},
      {"G2 X11 I4", "4 mm from its center and ends 6"},
      {"G2 X11 R4", "cannot join"},
      {"G2 X1 R4", "full circle"},
      {"G2 X3", "either R or"},
      {"G2 X3 I1 K1", "plane"},
      {"G2 I1 P0.5", "P0.5"},
      {"G83 X1 Z-3 R1", "no Q"},
      {"G81 X1 Z3 R1", "above its R"}};
  for (const auto& [line, cause] : cases) {
    const std::string text = "T1 M6\nG0 X0 Y0 Z0\nG1 X1 F100\n" + line + "\n";
    EXPECT_THAT([&] { parse(text); }, test::refuses("line 4: ", cause)) << line;
  }
}

TEST(ReadProgram, RefusesToCutFromAnUnknownPlace) {
  EXPECT_THAT([] { parse("G80\nX5\n"); }, test::refuses("line 2", "no G0"));
  EXPECT_THAT([] { parse("G91\nG0 X5\n"); }, test::refuses("line 2", "unknown X"));
  EXPECT_THAT([] { parse("G0 X0 Z5\nG1 Z0 F9\n"); }, test::refuses("line 2", "its Y is known"));
  EXPECT_THAT([] { parse("G0 X0 Y0\nG2 I1 F9\n"); }, test::refuses("line 2", "unknown place"));
  const test::Scratch folder;
  Progress progress;
  EXPECT_THAT([&] { read_program(folder.write("flat.nc", "G1 X1 Y1 F9\nX2\n"), progress); },
              test::refuses("flat.nc", "no move has a known X, Y and Z"));
}

}  // namespace
}  // namespace moldwright::nc

#include "moldwright/nc/post.hpp"

#include <gmock/gmock.h>

#include <regex>
#include <sstream>

#include "io/refusal.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/mesh/box_tree.hpp"
#include "moldwright/nc/read_program.hpp"
#include "nc/paths.hpp"
#include "support/rs274.hpp"
#include "support/scratch.hpp"

namespace moldwright::nc {
namespace {

using test::helix;
using test::pass;
using testing::HasSubstr;
using testing::Not;
using Polyline = std::vector<Vec3>;

constexpr double usual = 0.005;
constexpr double sag = 2e-5;

Program fitted(const Toolpath& path, const PostOptions& options = {}, double tolerance = usual) {
  Progress progress;
  return fit_program(path, options, tolerance, progress);
}

std::string written(const Toolpath& path, const PostOptions& options, double tolerance = usual,
                    const std::vector<std::string>& comments = {}) {
  const test::Scratch folder;
  Progress progress;
  const std::size_t lines = write_program(folder / "a.nc", fitted(path, options, tolerance),
                                          options, tolerance, comments, progress);
  std::string text = test::file_bytes(folder / "a.nc");
  EXPECT_EQ(lines, std::ranges::count(text, '\n'));
  return text;
}

/// Without the moves from and to the machine's home.
test::Interpreted interpreted(const std::string& text) {
  test::Interpreted run = test::run_rs274(test::Scratch().write("a.nc", text), sag);
  EXPECT_EQ(run.error, "");
  std::erase_if(run.points, [](const auto& p) { return p.to.z > test::Interpreted::home / 2; });
  if (run.points.empty()) {
    return run;
  }
  // A Fanuc crosses at its top, and G28 goes home by way of the place where the tool is. The others
  // come to the safe height before they cross.
  run.points.erase(text.find("G28") != std::string::npos ? run.points.end() - 1
                                                         : run.points.begin());
  return run;
}

template <class Moves>
Polyline ends_of(const Moves& moves) {
  Polyline line;
  for (const auto& move : moves) {
    line.push_back(move.to);
  }
  return line;
}

/// The farthest that a point along `from` is from `to`, up to `limit`.
double departure(const Polyline& from, const Polyline& to, double limit) {
  std::vector<Box> boxes(to.size() - 1);
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    boxes[i].add(to[i]);
    boxes[i].add(to[i + 1]);
  }
  const mesh::BoxTree tree(boxes);
  double farthest = 0;
  for (std::size_t i = 1; i < from.size(); ++i) {
    const int steps = 4 + static_cast<int>(std::min(100.0, 20 * distance(from[i - 1], from[i])));
    for (int step = 0; step <= steps; ++step) {
      const Vec3 p = lerp(from[i - 1], from[i], 1.0 * step / steps);
      double nearest = limit;
      tree.for_each_meeting(Box{p, p}.grown(limit), [&](std::size_t j) {
        const Vec3 side = to[j + 1] - to[j];
        const double t = std::clamp(dot(p - to[j], side) / (dot(side, side) + 1e-30), 0.0, 1.0);
        nearest = std::min(nearest, distance(p, to[j] + t * side));
      });
      farthest = std::max(farthest, nearest);
    }
  }
  return farthest;
}

void expect_within(const Polyline& a, const Polyline& b, double allowed) {
  EXPECT_LE(departure(a, b, 2 * allowed), allowed);
  EXPECT_LE(departure(b, a, 2 * allowed), allowed);
}

Polyline chords_of(const Program& program, double within) {
  Polyline line{program[0].to};
  for (std::size_t i = 1; i < program.size(); ++i) {
    for_each_chord(program[i - 1].to, program[i], within, [&](Vec3 p) { line.push_back(p); });
  }
  return line;
}

class EveryPost : public testing::TestWithParam<std::tuple<Controller, bool>> {
 protected:
  static PostOptions post() {
    PostOptions options;
    std::tie(options.controller, options.inches) = GetParam();
    return options;
  }
};

TEST_P(EveryPost, IsInterpretedWithinItsShareOfTheTolerance) {
  for (const double tolerance : {usual, 0.05}) {
    const Toolpath path = test::assorted_path(tolerance == usual ? 1 : 2);
    const auto run = interpreted(written(path, post(), tolerance));
    expect_within(ends_of(run.points), ends_of(path), post_share * tolerance + sag);
    expect_within(ends_of(run.points), chords_of(fitted(path, post(), tolerance), sag), 2 * sag);
    EXPECT_GT(run.arcs, 30);
    for (const char* plane : {"CANON_PLANE_XZ", "CANON_PLANE_YZ"}) {
      EXPECT_NE(run.calls.find(plane), std::string::npos) << plane;
    }
    for (std::size_t i = 1; i < run.points.size(); ++i) {
      const Vec3 step = run.points[i].to - run.points[i - 1].to;
      const bool upright = std::hypot(step.x, step.y) < 1e-9;
      ASSERT_GT(norm(step), 0);
      if (run.points[i].rapid) {
        ASSERT_TRUE(upright || step.z == 0);
      } else {
        const bool plunge = run.points[i - 1].to.z > test::safe_height - 1;
        ASSERT_NEAR(run.points[i].feed, plunge ? 1000.0 / 3 : 1000, 0.13);
      }
    }
  }
}

TEST_P(EveryPost, KeepsTheRestrictionsOfItsController) {
  PostOptions options = post();
  options.coolant = Coolant::flood;
  options.tool_number = 12;
  const std::string text = written(test::assorted_path(3), options);
  const std::string number = options.inches ? R"(-?\d{1,4}\.\d{0,4})" : R"(-?\d{1,5}\.\d{0,3})";
  std::string words =
      "[XYZIJKF]" + number + "|G(0|1|2|3|17|18|19|20|21|40|54|80|90|94)|S10000|M[3589]";
  const std::array own{R"(|G(43|49|64|91\.1)|P0\.\d+|Q0|[TH]12|M[26])", R"(|G4|P3\.|M2)",
                       "|%|O0001|G(28|43|49|91)|[TH]12|M(6|30)"};
  const std::regex allowed(words + own.at(static_cast<std::size_t>(options.controller)));
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    ASSERT_LE(line.size(), 79);
    std::istringstream parts(line.starts_with('(') ? "" : line);
    for (std::string word; parts >> word;) {
      ASSERT_TRUE(std::regex_match(word, allowed)) << line;
    }
  }
  EXPECT_THAT(interpreted(text).calls, HasSubstr("FLOOD_ON"));
}

TEST_P(EveryPost, IsReadBackAsItWasFitted) {
  const Toolpath path = test::assorted_path(6);
  Progress progress;
  Program read = parse_program(written(path, post()), progress);
  Program made = fitted(path, post());
  for (Program* program : {&read, &made}) {
    std::erase_if(*program, [](const Block& block) { return block.motion == Motion::rapid; });
  }
  ASSERT_EQ(read.size(), made.size());
  for (std::size_t i = 0; i < read.size(); ++i) {
    ASSERT_LT(distance(read[i].to, made[i].to) + norm(read[i].center - made[i].center), 1e-9);
    ASSERT_EQ(read[i].turns, made[i].turns);
    ASSERT_FLOAT_EQ(read[i].feed, made[i].feed);
  }
}

TEST_P(EveryPost, KeepsCommentsText) {
  const Toolpath path = pass(10, helix({}, 1, 0.1, 0));
  const std::vector<std::string> comments{"MSG,hello",
                                          "  debug,#1",
                                          "PROBEOPEN probes.txt",
                                          "ABORT,now",
                                          "a (b) c) G0 Z-99 (",
                                          "50%; go!? ~\x18 \xE9\x87\x91\xE5\x9E\x8B\r\nM2\n",
                                          std::string(72, 'x') + " PRINT," + std::string(400, 'y')};
  const std::string text = written(path, post(), usual, comments);
  const auto run = interpreted(text);
  EXPECT_EQ(ends_of(run.points), ends_of(interpreted(written(path, post())).points));
  EXPECT_THAT(run.calls, Not(HasSubstr("MESSAGE")));
  const bool fanuc = post().controller == Controller::fanuc;
  EXPECT_THAT(text, HasSubstr(fanuc ? "(- A [B] C] G0 Z-99 [)\n" : "(- a [b] c] G0 Z-99 [)\n"));
  EXPECT_EQ(std::ranges::count(text, fanuc ? 'Y' : 'y') / 400, 1);
  const std::regex plain(fanuc ? R"(%|[-A-Z0-9 .]+|\(- [-A-Z0-9 .,\[\]]{0,75}\))"
                               : R"([-A-Z0-9 .]+|\(- [-\w .,:\[\]]{0,75}\))");
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    EXPECT_TRUE(std::regex_match(line, plain)) << line;
  }
}

INSTANTIATE_TEST_SUITE_P(Post, EveryPost,
                         testing::Combine(testing::Values(Controller::linuxcnc, Controller::grbl,
                                                          Controller::fanuc),
                                          testing::Bool()),
                         [](const auto& test) {
                           return std::string(name_of(std::get<0>(test.param))) +
                                  (std::get<1>(test.param) ? "_inches" : "_mm");
                         });

TEST(Post, WritesAWholeProgramWithoutRepeatingModes) {
  const Toolpath path = pass(200, [](double t) {
    const double angle = std::numbers::pi * std::max(0.0, t - 0.5);
    return t < 0.5 ? Vec3{20 * t - 10, -0.0001, -1}
                   : Vec3{std::sin(angle), 1 - std::cos(angle), -1};
  });
  EXPECT_THAT(
      written(path, {}, usual, {"lid"}),
      testing::MatchesRegex("\\(- lid\\)\nG21\nG17 G40 G49 G80 G90 G91.1 G94\nT1 M6\nG43 H1\n"
                            "G54\nG64 P0.0005 Q0\nS10000 M3\nG0 Z60.\nX-10. Y0.\n"
                            "G1 Z-1. F333.3\nX[0-9.]+ (Y[0-9.]+ )?F1000.\n"
                            "G3 X1. Y1. I[-0-9.]+ J[0-9.]+\nG0 Z60.\nM5\nG17\nM2\n"));
}

TEST(Post, HoldsFineTolerancesWithMoreDecimals) {
  const Toolpath path = test::assorted_path(4);
  for (const double tolerance : {0.001, 0.0001}) {
    expect_within(chords_of(fitted(path, {}, tolerance), tolerance / 100), ends_of(path),
                  0.39 * tolerance);
  }
  EXPECT_THAT(written(pass(1, helix({}, 1, 0, 0)), {}, 0.0001), HasSubstr("X0.95534 Y0.29552\n"));
}

TEST(Post, FitsArcsWhoseRadiiAgree) {
  PostOptions options;
  for (const bool inches : {false, true}) {
    options.inches = inches;
    const Program program = fitted(test::assorted_path(5), options, 0.05);
    for (std::size_t i = 1; i < program.size(); ++i) {
      const auto radius = [&](Vec3 p) {
        const int first = std::array{0, 2, 1}.at(static_cast<std::size_t>(program[i].plane));
        return norm(Vec2{p[first], p[(first + 1) % 3]} - program[i].center);
      };
      if (program[i].turns != 0) {
        EXPECT_NEAR(radius(program[i - 1].to), radius(program[i].to), 0.001);
      }
    }
  }
}

TEST(Post, NeedsFewBlocksForLinesCirclesAndHelices) {
  EXPECT_EQ(fitted(pass(5000, [](double t) { return t * Vec3{31.7, 12.3, -4.1}; })).size(), 4);
  EXPECT_EQ(fitted(pass(720, helix({3.1234, 2, 1}, 10, 1, 0))).size(), 5);
  const Toolpath ramp = pass(1000, helix({3.1234, 2, 1}, 2.5, -6, -3));
  EXPECT_LE(fitted(ramp).size(), 3 + 9);
  PostOptions lines;
  lines.arcs = false;
  EXPECT_EQ(add_up(fitted(ramp, lines), 1).arcs, 0);
}

TEST(Post, LeavesAPolygonStraight) {
  EXPECT_EQ(add_up(fitted(pass(60, helix({}, 10, 1, 0))), 1).arcs, 0);
}

TEST(Post, KeepsAPathThatDoublesBack) {
  const auto to_and_fro = [](double t) { return 3 * t + std::sin(4 * std::numbers::pi * t); };
  const auto circle = helix({}, 5, 0.1, 0);
  for (const Toolpath& path : {pass(900,
                                    [&](double t) {
                                      return Vec3{to_and_fro(t), 0, 0};
                                    }),
                               pass(900,
                                    [&](double t) {
                                      return Vec3{0, 0, to_and_fro(t)};
                                    }),
                               pass(900, [&](double t) { return circle(to_and_fro(t)); })}) {
    double length = 0;
    for (std::size_t i = 1; i + 1 < path.size(); ++i) {
      length += distance(path[i - 1].to, path[i].to);
    }
    // Each of the four turns may be cut short by the deviation, there and back.
    EXPECT_NEAR(add_up(fitted(path), 1).feed_length, length, 8 * post_share * usual);
  }
}

TEST(Post, KeepsUprightMovesRapidsAndKindsOfMotionApart) {
  const Toolpath path{{{0, 0, 9}, Motion::rapid},       {{1, 0, 9}, Motion::rapid},
                      {{2, 0, 9}, Motion::rapid},       {{2, 0, 8}, Motion::plunge},
                      {{2, 0, 7}, Motion::feed},        {{2, 0, 7}, Motion::feed},
                      {{2, 0, 6}, Motion::feed},        {{2.001, 0, 5}, Motion::feed},
                      {{2.0012, 0, 5}, Motion::plunge}, {{3, 0, 9}, Motion::rapid}};
  const Polyline wanted{{0, 0, 9}, {1, 0, 9},     {2, 0, 9},     {2, 0, 8},
                        {2, 0, 6}, {2.001, 0, 5}, {2.001, 0, 9}, {3, 0, 9}};
  const Polyline found = ends_of(fitted(path));
  ASSERT_EQ(found.size(), wanted.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    EXPECT_LT(distance(found[i], wanted[i]), 1e-12) << i;
  }
}

TEST(Post, WritesALongProgramAlikeOnAnyNumberOfThreads) {
  const Toolpath path = pass(120000, [](double t) {
    return Vec3{900 * t, 0, 0.3 * std::sin(9000 * t) + 0.1 * std::abs(std::sin(17000 * t))};
  });
  const std::string text = written(path, {});
  ASSERT_GT(std::ranges::count(text, '\n'), 17000);
  expect_within(ends_of(interpreted(text).points), ends_of(path), post_share * usual);
  const ThreadLimit one(1);
  EXPECT_TRUE(written(path, {}) == text);
}

TEST(Post, RefusesWhatAControllerCannotHold) {
  PostOptions options;
  options.controller = parse_controller("Fanuc");
  EXPECT_THAT([&] { check(options, 0.001); }, test::refuses("fanuc", "at least 0.0019"));
  EXPECT_NO_THROW(check(options, 0.0019));
  options.inches = true;
  EXPECT_THAT([&] { check(options, 0.004); }, test::refuses("at least 0.0046", "0.0019"));
  options.controller = Controller::grbl;
  EXPECT_THAT(
      [&] {
        fitted(pass(1, helix({0, 3e5, 0}, 0, 0, 0)), options);
      },
      test::refuses("Y300000.000", "nearer to the origin"));
  EXPECT_THROW(fitted(pass(1, helix({0, 1.1e6, 0}, 0, 0, 0))), InputError);
  EXPECT_THROW(fitted(pass(1, helix({}, std::nan(""), 0, 0))), InputError);
  options.feed = 0;
  EXPECT_THAT([&] { check(options, usual); }, test::refuses("--feed", "from 1"));
  EXPECT_THAT([] { parse_controller("haas"); }, test::refuses("haas", "grbl"));
  EXPECT_EQ(parse_coolant("mist"), Coolant::mist);
}

}  // namespace
}  // namespace moldwright::nc

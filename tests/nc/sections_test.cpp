#include "moldwright/nc/sections.hpp"

#include <gmock/gmock.h>

#include <regex>

#include "moldwright/nc/tool_runs.hpp"
#include "nc/paths.hpp"
#include "support/rs274.hpp"
#include "support/scratch.hpp"

namespace moldwright::nc {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

/// Three circles: by T3, by T7, and by T7 at another speed.
class ToolChanges : public testing::TestWithParam<Controller> {
 protected:
  ToolChanges() {
    const std::array comments{"Tool bull:8:1 mm, leave 0.5 mm", "Tool ball:3 mm, leave 0.1 mm",
                              "Tool ball:3 mm, leave -0.1 mm"};
    std::vector<Section> sections;
    for (int i = 0; i < 3; ++i) {
      PostOptions options;
      options.controller = GetParam();
      options.coolant = Coolant::flood;
      options.tool_number = i == 0 ? 3 : 7;
      options.spindle = 1000 * (i + 1);
      options.feed = 100 * (i + 1);
      // The first ends in another plane than the next one starts in.
      const auto circle = test::helix({}, 5, 0.5, 0);
      const Toolpath path = test::pass(200, [&](double t) {
        const Vec3 p = circle(t);
        return Vec3{20.0 * i, 0, 0} + (i == 0 ? Vec3{p.x, 0, p.y} : p);
      });
      programs.at(i) = fit_program(path, options, 0.005, progress);
      sections.push_back({programs.at(i), options, 0.005, {comments.at(i)}});
    }
    write_sections(folder / "a.nc", sections, progress);
  }

  test::Scratch folder;
  Progress progress;
  std::array<Program, 3> programs;
};

TEST_P(ToolChanges, EachToolHasTheCommentsOfItsDeepestSection) {
  const std::string text = test::file_bytes(folder / "a.nc");
  const std::vector<ToolRun> runs = parse_tool_runs(text, progress);
  const std::vector<Header> headers = read_headers(text, runs);
  ASSERT_EQ(headers.size(), 2);
  EXPECT_EQ(headers[0].cutter, "bull:8:1");
  EXPECT_EQ(headers[0].leave, 0.5);
  EXPECT_EQ(headers[1].cutter, "ball:3");
  EXPECT_EQ(headers[1].leave, -0.1);
}

TEST_P(ToolChanges, StopTheSpindleAndTheCoolantAndStartThemAgain) {
  const test::Interpreted run = test::run_rs274(folder / "a.nc");
  ASSERT_EQ(run.error, "");
  std::string events;
  const std::regex event(
      R"(SELECT_TOOL\(\d|CHANGE_TOOL|PROGRAM_STOP|START_SPINDLE|STOP_SPINDLE|FLOOD_O\w+|ARC_FEED)");
  for (std::sregex_iterator at(run.calls.begin(), run.calls.end(), event), end; at != end; ++at) {
    events += events.ends_with(at->str() + " ") ? "" : at->str() + " ";
  }
  const std::string cut = "START_SPINDLE FLOOD_ON ARC_FEED FLOOD_OFF ";
  const std::string change =
      GetParam() == Controller::grbl ? "PROGRAM_STOP " : "STOP_SPINDLE CHANGE_TOOL ";
  EXPECT_THAT(events, HasSubstr(cut + "STOP_SPINDLE SELECT_TOOL(7 " + change + cut + cut));
  const std::string text = test::file_bytes(folder / "a.nc");
  for (const char* code : {"M6", "G43 H7"}) {
    EXPECT_EQ(text.find(code) == std::string::npos, GetParam() == Controller::grbl) << code;
  }

  std::array<double, 3> lengths{};
  for (std::size_t i = 1; i < run.points.size(); ++i) {
    const auto& [to, rapid, feed] = run.points[i];
    const Vec3 from = run.points[i - 1].to;
    if (rapid) {
      EXPECT_TRUE(std::min(from.z, to.z) >= test::safe_height ||
                  std::hypot(to.x - from.x, to.y - from.y) < 1e-9);
    } else if (from.z < test::safe_height) {
      const auto section = std::lround(to.x / 20);
      lengths.at(section) += distance(from, to);
      EXPECT_EQ(feed, 100.0 * static_cast<double>(section + 1));
    }
  }
  EXPECT_THAT(lengths, testing::Each(testing::DoubleNear(5 * std::numbers::pi, 0.01)));
}

TEST_P(ToolChanges, AreReadBackAsARunForEachTool) {
  const std::vector<ToolRun> runs = read_tool_runs(folder / "a.nc", progress);
  ASSERT_EQ(runs.size(), 2);
  EXPECT_EQ(runs[1].tool, 7);
  const auto feeds = [](const Program& program) { return add_up(program, 1).feed_length; };
  EXPECT_NEAR(feeds(runs[0].moves), feeds(programs[0]), 1e-6);
  EXPECT_NEAR(feeds(runs[1].moves), feeds(programs[1]) + feeds(programs[2]), 1e-6);
  EXPECT_THAT([&] { read_program(folder / "a.nc", progress); },
              ThrowsMessage<InputError>(HasSubstr("second tool, T7")));
}

INSTANTIATE_TEST_SUITE_P(Post, ToolChanges,
                         testing::Values(Controller::linuxcnc, Controller::grbl,
                                         Controller::fanuc));

TEST(ToolRuns, AToolThatIsOnlyGotReadyDoesNotCut) {
  Progress progress;
  const std::vector<ToolRun> runs = parse_tool_runs(
      "T1 M6\nT2\nG0 X0 Y0 Z5\nG1 Z0 F100\nG0 Z5\nM6\nG0 Z5\nG1 Z-1\nG0 Z5\nT0 M6\n", progress);
  ASSERT_EQ(runs.size(), 2);
  EXPECT_EQ(runs[0].tool, 1);
  EXPECT_EQ(add_up(runs[0].moves, 1).bounds.low.z, 0);
  EXPECT_EQ(runs[1].tool, 2);
  EXPECT_EQ(add_up(runs[1].moves, 1).feed_length, 6);
}

TEST(ToolRuns, RefusesAChangeThatIsUnclearOrKeepsTheOldLength) {
  const auto refusal = [](const std::string& text) {
    return [text] {
      Progress progress;
      parse_tool_runs(text, progress);
    };
  };
  EXPECT_THAT(refusal("G0 X0 Y0 Z5\nG1 Z0 F100\nT2\nG1 Z1\nM6\n"),
              ThrowsMessage<InputError>(HasSubstr("line 5: this is the first M6")));
  EXPECT_THAT(refusal("T1 M6\nG43 H1\nG0 X0 Y0 Z5\nG1 Z0 F100\nT2 M6\nG0 Z5\nG1 Z0\n"),
              ThrowsMessage<InputError>(HasSubstr("T2 cuts with the length of T1")));
}

}  // namespace
}  // namespace moldwright::nc

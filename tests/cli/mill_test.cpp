#include <gmock/gmock.h>

#include "run.hpp"
#include "support/rs274.hpp"
#include "support/shapes.hpp"

namespace moldwright::test {
namespace {

using testing::HasSubstr;

class MillCommand : public testing::Test {
 protected:
  MillCommand() {
    save(joined(sphere(6, 48), box({-10, -10, -7}, {10, 10, 0})), folder / "part (1);.stl");
    std::filesystem::copy(folder / "part (1);.stl", folder / "part.stl");
  }

  Scratch folder;
};

TEST_F(MillCommand, TheSummaryGivesTheLengthAndTimeThatLinuxCncFinds) {
  const Outcome outcome =
      run(folder, "mill part.stl -o a.NC --tool ball:4 --scallop 0.1 --feed 600 --json");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const Interpreted program = run_rs274(folder / "a.NC");
  ASSERT_EQ(program.error, "");
  double length = 0;
  double minutes = outcome.number("/rapid_length") / 5000;
  for (std::size_t i = 1; i < program.points.size(); ++i) {
    if (!program.points[i].rapid) {
      const double step = distance(program.points[i - 1].to, program.points[i].to);
      length += step;
      minutes += step / program.points[i].feed;
    }
  }
  EXPECT_NEAR(outcome.number("/feed_length"), length, 0.1);
  EXPECT_NEAR(outcome.number("/minutes"), minutes, 0.001);
  EXPECT_EQ(outcome.text("/strategy"), "finish");
  EXPECT_GT(outcome.number("/unreachable_area"), 100);
  EXPECT_NEAR(outcome.number("/reach_needed"), 13.3, 1e-9);
}

TEST_F(MillCommand, VerifyPassesEachPostsProgramAndFailsItForAnotherTool) {
  for (const std::string post : {"linuxcnc", "grbl --inches", "fanuc --no-arcs"}) {
    const std::string shared = " --up -y --leave 0.2 --stock 1";
    const std::string mill = "mill part.stl -o a.nc --strategy rough --tool flat:5 --post " + post;
    ASSERT_EQ(run(folder, mill + shared).status, 0);
    EXPECT_EQ(run(folder, "verify part.stl a.nc --resolution 0.2 --tool flat:5" + shared).status,
              0);
    EXPECT_EQ(run(folder, "verify part.stl a.nc --resolution 0.2 --tool flat:5.1" + shared).status,
              1);
  }
}

TEST_F(MillCommand, ThePartsNameStaysText) {
  ASSERT_EQ(Process(folder,
                    {"mill", "part (1);.stl", "-o", "a.nc", "--tool", "ball:4", "--stepover", "2"})
                .finish()
                .status,
            0);
  EXPECT_EQ(run_rs274(folder / "a.nc").error, "");
  EXPECT_THAT(file_bytes(folder / "a.nc"), HasSubstr("part [1]"));
}

TEST_F(MillCommand, ARefusalNamesTheOptionAndLeavesTheOldProgram) {
  folder.write("a.nc", "old");
  for (const auto& [words, status, text] : std::vector<std::tuple<std::string, int, std::string>>{
           {"", 2, "--tool"},
           {"--tool drill:6", 2, "ball:DIAMETER"},
           {"--tool ball:nan", 2, "diameter"},
           {"--tool bull:6:4", 2, "corner radius"},
           {"--tool ball:6 --stepover 7", 2, "at most 6"},
           {"--tool ball:6 --stepover 1 --scallop 0.1", 2, "only one"},
           {"--tool ball:6 --scallop 0", 2, "--scallop"},
           {"--tool ball:6 --leave -3", 2, "--leave"},
           {"--tool ball:6 --strategy spiral", 2, "waterline"},
           {"--tool ball:6 --strategy flow", 2, "STEP"},
           {"--tool ball:6 --reach 20", 2, "--holder"},
           {"--tool ball:6 --shank 8", 2, "--flute-length"},
           {"--tool ball:6 --faces 99", 2, "no face 99"},
           {"--tool ball:6 --post fanuc --tolerance 0.001", 2, "--tolerance"},
           {"--tool ball:6 --bottom 50", 3, "--bottom"}}) {
    const Outcome outcome = run(folder, "mill part.stl -o a.nc " + words);
    EXPECT_EQ(outcome.status, status) << words;
    EXPECT_THAT(outcome.err, HasSubstr(text)) << words;
    EXPECT_EQ(file_bytes(folder / "a.nc"), "old");
  }
}

TEST_F(MillCommand, AHugePartIsRefusedBeforeItIsMeshed) {
  const Outcome refused =
      run(folder, "mill " + sample_part("hammer.brep").string() + " -o a.nc --tool ball:6");
  EXPECT_THAT(refused.err, HasSubstr("million points"));
  EXPECT_THAT(refused.err, testing::Not(HasSubstr("meshing")));
}

}  // namespace
}  // namespace moldwright::test

#include <gmock/gmock.h>

#include "run.hpp"
#include "support/rs274.hpp"
#include "support/shapes.hpp"

namespace moldwright::test {
namespace {

using testing::HasSubstr;

class SeveralTools : public testing::Test {
 protected:
  SeveralTools() { save(joined(sphere(5, 32), box({-8, -8, -6}, {8, 8, 0})), folder / "part.stl"); }

  Scratch folder;
  const std::string mill =
      "mill part.stl -o a.nc --stock 1 --json --tool flat:5 --strategy rough --leave "
      "0.2 "
      "--feed 700 --then --tool ball:4 --scallop 0.1 --then --tool ball:2 --scallop 0.1";
  const std::string verify = "verify part.stl a.nc --stock 1 --resolution 0.2 --json ";
};

TEST_F(SeveralTools, VerifyChecksEachSectionWithItsOwnTool) {
  const Outcome milled = run(folder, mill + " --post fanuc");
  ASSERT_EQ(milled.status, 0) << milled.err;
  EXPECT_EQ(milled.text("/operations/1/strategy"), "finish");
  EXPECT_EQ(milled.number("/operations/2/tool_number"), 3);
  EXPECT_GT(milled.number("/operations/2/saved_length"),
            milled.number("/operations/2/feed_length"));
  EXPECT_EQ(run_rs274(folder / "a.nc").error, "");
  EXPECT_THAT(file_bytes(folder / "a.nc"), testing::StartsWith("%\nO0001"));

  const Outcome checked =
      run(folder, verify + "--tool flat:5 --leave 0.2 --then --tool ball:4 --then --tool ball:2");
  ASSERT_EQ(checked.status, 0) << checked.out << checked.err;
  EXPECT_LT(checked.number("/gouge"), 0.005);
  EXPECT_GT(checked.number("/tools/2/volume_cut"), 0);
  EXPECT_LT(checked.number("/leftover_median"), 0.1);

  const Outcome wrong = run(folder, verify +
                                        "--tool ball:2.2 --tool-number 3 --then --tool flat:5 "
                                        "--tool-number 1 --then --tool ball:4 --tool-number 2");
  EXPECT_EQ(wrong.status, 1);
  EXPECT_EQ(wrong.text("/tools/1/ok"), "true");
  EXPECT_EQ(wrong.text("/tools/2/ok"), "false");

  const Outcome few = run(folder, verify + "--tool flat:5");
  EXPECT_EQ(few.status, 2);
  EXPECT_THAT(few.err, HasSubstr("T1, T2, T3"));
}

TEST_F(SeveralTools, DrawShowsTheMovesOfAll) {
  const std::string start = "G21 G90 F100\n";
  const std::string first = "T1 M6\nG0 X-8 Y-8 Z9\nG1 X8\n";
  folder.write("one.nc", start + first);
  folder.write("two.nc", start + first + "T2 M6\nG0 X-8 Y8 Z9\nG1 X8\n");
  const auto lines = [&](const std::string& name) {
    const Outcome drawn = run(folder, "draw part.stl -o a.svg --view top --program " + name);
    EXPECT_EQ(drawn.status, 0) << drawn.err;
    return std::ranges::count(file_bytes(folder / "a.svg"), '\n');
  };
  EXPECT_EQ(lines("two.nc"), lines("one.nc") + 1);
}

TEST_F(SeveralTools, SplitWritesAFileForEachOperation) {
  const Outcome milled = run(folder, mill + " --post grbl --split");
  ASSERT_EQ(milled.status, 0) << milled.err;
  EXPECT_THAT(names_in(folder), testing::ElementsAre("a-1.nc", "a-2.nc", "a-3.nc", "part.stl"));
  EXPECT_THAT(file_bytes(folder / "a-1.nc"), HasSubstr("F700."));
  EXPECT_THAT(file_bytes(folder / "a-2.nc"), HasSubstr("F1000."));
  EXPECT_EQ(run_rs274(folder / "a-3.nc").error, "");
}

TEST_F(SeveralTools, NamesTheOperationThatIsWrong) {
  for (const auto& [more, message] :
       {std::pair{" --then", "--tool is required after --then number 3"},
        {" --then --tool ball:0", "the diameter in --tool is 0"},
        std::pair{" --stepover 1", "operation 3: --stepover and --scallop"}}) {
    const Outcome outcome = run(folder, mill + more);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(message));
  }
}

}  // namespace
}  // namespace moldwright::test

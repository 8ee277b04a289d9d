#include <gmock/gmock.h>

#include "cli/run.hpp"
#include "support/shapes.hpp"

namespace moldwright::test {
namespace {

using testing::HasSubstr;

TEST(VerifyCommand, ExitsWithOneOnAGougeAndStillWritesTheStock) {
  const Scratch folder;
  save(box({0, 0, -5}, {20, 20, 0}), folder / "plate.stl");
  folder.write("cut.nc", "G21\nG0 X5 Y5 Z2\nG1 Z0 F100\nX15 Z-0.02\nM2\n");
  const std::string line = "verify plate.stl cut.nc --tool ball:6 --resolution 0.5 --json";
  const Outcome failed = run(folder, line + " -o stock.ply");
  EXPECT_EQ(failed.status, 1);
  EXPECT_NEAR(failed.number("/gouge"), 0.02, 1e-4);
  EXPECT_EQ(failed.number("/gouge_line"), 4);
  EXPECT_EQ(run(folder, "info stock.ply --json").text("/closed"), "true");
  EXPECT_EQ(run(folder, line + " --tolerance 0.02 --picture stock.png --picture-size 64").status,
            0);
  EXPECT_THAT(names_in(folder),
              testing::ElementsAre("cut.nc", "plate.stl", "stock.ply", "stock.png"));
}

TEST(VerifyCommand, RefusesAnUnknownCodeByNameAndLine) {
  const Scratch folder;
  save(box({0, 0, -5}, {20, 20, 0}), folder / "plate.stl");
  folder.write("cut.nc", "G0 X5 Y5 Z2\nG41 D1\n");
  const Outcome refused = run(folder, "verify plate.stl cut.nc --tool flat:6");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("cut.nc: line 2: G41"));
}

}  // namespace
}  // namespace moldwright::test

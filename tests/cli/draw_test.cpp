#include <gmock/gmock.h>

#include "cli/run.hpp"
#include "support/shapes.hpp"

namespace moldwright::test {
namespace {

using testing::HasSubstr;

TEST(DrawCommand, WritesEachFormatAndReportsTheSections) {
  const Scratch folder;
  save(box({0, 0, 0}, {20, 10, 8}), folder / "plate.stl");
  folder.write("cut.nc", "G21\nG0 X5 Y5 Z12\nG1 Z8 F100\nX15\nM2\n");
  const Outcome cut = run(folder, "draw plate.stl -o a.SVG --sections x:8:1 --scale 2:1 --json");
  EXPECT_EQ(cut.text("/sections"), "[1.0,9.0,17.0]");
  EXPECT_EQ(cut.number("/scale"), 2);
  EXPECT_THAT(file_bytes(folder / "a.SVG"), HasSubstr(">X = 17</text>"));
  EXPECT_EQ(run(folder, "draw plate.stl -o a.dxf --view side --up +x --json").number("/size/2"),
            20);
  EXPECT_THAT(file_bytes(folder / "a.dxf"), HasSubstr("\nplate.stl\n"));
  run(folder, "draw plate.stl -o a.png --view perspective --program cut.nc --size 300");
  EXPECT_THAT(file_bytes(folder / "a.png"), testing::StartsWith("\x89PNG"));
}

TEST(DrawCommand, RefusesABadOptionByNameAndWritesNothing) {
  const Scratch folder;
  save(box({0, 0, 0}, {20, 10, 8}), folder / "plate.stl");
  for (const std::string bad : {"--view back", "--sections 5", "--sections w:5", "--sections z:-1",
                                "--scale 1:0", "--size 500", "--lines 999", "--in-place"}) {
    const Outcome refused = run(folder, "draw plate.stl -o a.svg " + bad);
    EXPECT_EQ(refused.status, 2) << bad;
    EXPECT_THAT(refused.err, HasSubstr(bad.substr(0, bad.find(' '))));
  }
  EXPECT_THAT(names_in(folder), testing::ElementsAre("plate.stl"));
}

}  // namespace
}  // namespace moldwright::test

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

TEST(DrawCommand, AModelsFaceSeenAtALowAngleHasNoFalseSilhouettes) {
  const Scratch folder;
  folder.write("cover.mold", R"(
macro arch(y, height) { return spline([[-60, y, 0], [0, y, height], [60, y, 0]]) }
left = line([-60, 0, 0], [-60, 200, 0])
top = sweep(guides: [left, mirror(left, normal: [1, 0, 0])], sections: [arch(0, 30), arch(200, 45)])
nose = extrude(line([-120, 15, -10], [120, 15, -10]), [0, 10, 70])
export round(top, nose, radius: [6, 12, 6], near: [0, 30, 20])
)");
  ASSERT_EQ(run(folder, "draw cover.mold -o a.dxf --view front").status, 0);
  // Every true line is a border, and so starts at one side.
  const std::string dxf = file_bytes(folder / "a.dxf");
  const std::string line = "VISIBLE\n100\nAcDbPolyline\n";
  ASSERT_THAT(dxf, HasSubstr(line));
  for (auto at = dxf.find(line); at != std::string::npos; at = dxf.find(line, at + 1)) {
    EXPECT_GT(std::abs(std::stod(dxf.substr(dxf.find("\n 10\n", at) + 5, 20))), 50);
  }
}

TEST(DrawCommand, ShowsTheCurvatureOfAModelThatExportsOnlyCurves) {
  const Scratch folder;
  folder.write("arc.mold", "export arc([10, 0, 0], [0, 0, 10], [-10, 0, 0])");
  const Outcome arc = run(folder, "draw arc.mold -o a.svg --combs --comb-scale 30 --plots --json");
  EXPECT_NEAR(arc.number("/plots/0/least_curvature"), 0.1, 1e-9);
  EXPECT_NEAR(arc.number("/plots/0/length"), 10 * std::numbers::pi, 1e-6);
  EXPECT_EQ(arc.number("/comb_scale"), 30);
  EXPECT_THAT(file_bytes(folder / "a.svg"), HasSubstr("<g id=\"comb\""));
  EXPECT_THAT(run(folder, "draw arc.mold -o a.svg --zebra").err, HasSubstr("only curves"));
  save(box({0, 0, 0}, {20, 10, 8}), folder / "plate.stl");
  EXPECT_EQ(run(folder, "draw plate.stl -o a.svg --contours z:3 --zebra --stripes 50 --json")
                .text("/contours"),
            "[3.0,6.0]");
  EXPECT_THAT(file_bytes(folder / "a.svg"), HasSubstr("<g id=\"zebra\""));
}

TEST(DrawCommand, RefusesABadOptionByNameAndWritesNothing) {
  const Scratch folder;
  save(box({0, 0, 0}, {20, 10, 8}), folder / "plate.stl");
  for (const std::string bad :
       {"--view back", "--sections 5", "--sections w:5", "--sections z:-1", "--scale 1:0",
        "--size 500", "--lines 999", "--in-place", "--combs", "--plots", "--comb-scale 5",
        "--contours z", "--contours z:0.001", "--stripes 9", "--stripes 0 --zebra",
        "--stripe-axis 0,0,0 --zebra"}) {
    const Outcome refused = run(folder, "draw plate.stl -o a.svg " + bad);
    EXPECT_EQ(refused.status, 2) << bad;
    EXPECT_THAT(refused.err, HasSubstr(bad.substr(0, bad.find(' '))));
  }
  EXPECT_THAT(names_in(folder), testing::ElementsAre("plate.stl"));
}

}  // namespace
}  // namespace moldwright::test

#include <gmock/gmock.h>

#include "cli/run.hpp"

namespace moldwright::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Build : public testing::Test {
 protected:
  Build() {
    folder.write("block.MOLD",
                 "param width = 10\nparam corner = [0, 0, 0]\nprint(\"half\", width / 2)\n"
                 "export box(corner, [width, 20, 3])\n");
  }

  Scratch folder;
};

TEST_F(Build, WritesEachFormatAndReportsTheShape) {
  for (const std::string name : {"a.step", "a.IGS", "a.brep", "a.stl"}) {
    const Outcome built = run(folder,
                              "build --set width=1 --set corner=1,0,0 block.MOLD --json "
                              "--set width=6 -o " +
                                  name);
    ASSERT_EQ(built.status, 0) << built.err;
    EXPECT_EQ(built.text("/parameters/corner"), "[1.0,0.0,0.0]");
    EXPECT_EQ(built.text("/printed/0"), "half 3");
    EXPECT_EQ(built.text("/valid"), "true");
    EXPECT_EQ(built.number("/faces"), 6);
    EXPECT_NEAR(built.number("/area"), 350, 1e-6);
    EXPECT_NEAR(built.number("/volume"), 300, 1e-6);
    EXPECT_NEAR(run(folder, "info --json " + name).number("/volume"), 300, 1e-4) << name;
  }
}

TEST_F(Build, PicturesACadOutput) {
  EXPECT_EQ(run(folder, "build block.MOLD -o a.stp --picture a.png --picture-size 32").status, 0);
  EXPECT_THAT(names_in(folder), ElementsAre("a.png", "a.stp", "block.MOLD"));
}

TEST_F(Build, EveryCommandThatTakesAPartTakesAModel) {
  for (const std::string line :
       {"info block.MOLD", "convert block.MOLD -o a.stl", "draw block.MOLD -o a.svg",
        "grain block.MOLD -o a.ply --texture leather --tile 20 --depth 0.1 --pitch 1",
        "mill block.MOLD -o a.nc --tool ball:6 --strategy raster --stepover 3",
        "verify block.MOLD a.nc --tool ball:6"}) {
    const Outcome outcome = run(folder, line + " --set width=4");
    EXPECT_EQ(outcome.status, 0) << line << outcome.err;
    EXPECT_THAT(run(folder, line + " --set widht=4").err, HasSubstr("did you mean 'width'?"));
  }
  EXPECT_NEAR(run(folder, "info a.stl --json").number("/size/0"), 4, 1e-6);
  EXPECT_THAT(run(folder, "info a.stl --set width=4").err, HasSubstr("is for a .mold model"));
}

TEST_F(Build, PlotSurfacesAndBlendsFilletExportGrainAndMill) {
  folder.write("lid.mold", R"(
top = curvature_surface([[[0, -0.01], [10, -0.02], [20, 0], [30, -0.01]],
                         [[0, 0], [10, -0.01], [20, -0.02], [30, -0.01]]],
                        arc([0, 0, 10], [0, 15, 11], [0, 30, 10]), angle: [5, 8])
side = extrude(curvature_curve([[0, 0], [8, 0.01], [16, 0.01], [24, 0]], [26, -5, -5], 100), [0, 40, 0])
lid = round_blend(top, side, radius: 3, near: [15, 15, 5])
export round(lid, plane([0, 6, 0], [0, 1, 0.2], size: 90), radius: 1, near: [10, 15, 5]))");
  for (const std::string line :
       {"build lid.mold -o a.step",
        "grain a.step -o a.ply --texture leather --tile 20 --depth 0.1 --pitch 1",
        "mill a.step -o a.nc --tool ball:6 --strategy raster --stepover 3",
        "verify a.step a.nc --tool ball:6"}) {
    const Outcome outcome = run(folder, line);
    EXPECT_EQ(outcome.status, 0) << line << outcome.err;
  }
  // Three surfaces and the blend, and a fillet face along the top, the blend and the side.
  EXPECT_EQ(run(folder, "build lid.mold -o a.igs --json").number("/faces"), 7);
}

TEST_F(Build, NeverReplacesAFileThatTheModelReads) {
  ASSERT_EQ(run(folder, "build block.MOLD -o a.step").status, 0);
  const std::string before = file_bytes(folder / "a.step");
  folder.write("named.txt", "param use = false\nif use { export import(\"a.step\") }");
  folder.write("one.mold", "include \"named.txt\"\nexport sphere([0, 0, 0], 1)");
  folder.write("two.mold", "export move(import(text(\"a\", \".step\")), [1, 0, 0])");
  for (const std::string line :
       {"build one.mold -o a.step", "build two.mold -o ./a.step", "info one.mold -o named.txt"}) {
    const Outcome outcome = run(folder, line);
    EXPECT_EQ(outcome.status, 2) << line;
    EXPECT_THAT(outcome.err, HasSubstr("would replace the input"));
  }
  EXPECT_EQ(file_bytes(folder / "a.step"), before);
}

TEST_F(Build, TellsBadInputFromGeometryWithNoSolution) {
  folder.write("bad.mold", "export sphere([0, 0, 0], -1)");
  folder.write("open.mold", "export solid(plane([0, 0, 0]))");
  EXPECT_EQ(run(folder, "build bad.mold -o a.step").status, 2);
  const Outcome open = run(folder, "build open.mold -o a.step --json");
  EXPECT_EQ(open.status, 3);
  EXPECT_THAT(open.text("/error"), HasSubstr("open.mold:1:8: solid: "));
  EXPECT_THAT(names_in(folder), ElementsAre("bad.mold", "block.MOLD", "open.mold"));
}

}  // namespace
}  // namespace moldwright::test

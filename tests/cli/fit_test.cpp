#include <fmt/core.h>
#include <gmock/gmock.h>

#include "cli/run.hpp"

namespace moldwright::test {
namespace {

using testing::HasSubstr;

/// A cap of a sphere of radius 50, over a disc of radius 20, with one point missed.
std::string cap_scan() {
  std::string text = "x;y;z\n";
  for (int x = -20; x <= 20; ++x) {
    for (int y = -20; y <= 20; ++y) {
      if (x * x + y * y <= 400) {
        text += fmt::format("{};{};{}\n", x, y,
                            x == 3 && y == 4 ? NAN : std::sqrt(2500 - x * x - y * y));
      }
    }
  }
  return text;
}

TEST(FitCommand, WritesAFaceThatGrainsAndMills) {
  const Scratch folder;
  folder.write("cap.csv", cap_scan());
  const Outcome fit =
      run(folder, "fit cap.csv -o cap.step --tolerance 0.005 --deviation map.png --json");
  ASSERT_EQ(fit.status, 0) << fit.err;
  EXPECT_EQ(fit.number("/missed"), 1);
  EXPECT_LE(fit.number("/max"), 0.005);
  EXPECT_LE(fit.number("/control/0") * fit.number("/control/1"), 36);
  EXPECT_THAT(file_bytes(folder / "map.png"), testing::StartsWith("\x89PNG"));
  EXPECT_NEAR(run(folder, "info cap.step --json").number("/area"), 1350, 80);
  EXPECT_EQ(run(folder, "grain cap.step -o g.stl --texture leather --pitch 0.5").status, 0);
  EXPECT_EQ(run(folder, "mill cap.step -o cap.nc --tool ball:6 --stepover 4").status, 0);
  EXPECT_EQ(run(folder, "verify cap.step cap.nc --tool ball:6").status, 0);
}

TEST(FitCommand, ARefusalLeavesNoFile) {
  const Scratch folder;
  folder.write("cap.csv", cap_scan());
  const Outcome few = run(folder, "fit cap.csv -o cap.step --control 40x40 --deviation map.ply");
  EXPECT_EQ(few.status, 2);
  EXPECT_THAT(few.err, HasSubstr("too few points"));
  EXPECT_EQ(run(folder, "fit cap.csv -o cap.step --knots best").status, 2);
  EXPECT_THAT(names_in(folder), testing::ElementsAre("cap.csv"));
}

TEST(FitCommand, AModelFitsAScanAndFilletsIt) {
  const Scratch folder;
  folder.write("cap.csv", cap_scan());
  folder.write("cap.mold", R"(
cap = fit("cap.csv", control: [6, 6], knots: "uniform")
wall = extrude(line([-40, 8, 30], [40, 8, 30]), [0, 0, 40])
export round(cap, wall, radius: 2, near: [0, 0, 55])
)");
  const Outcome built = run(folder, "build cap.mold -o cap.step --json");
  ASSERT_EQ(built.status, 0) << built.err;
  EXPECT_EQ(built.number("/faces"), 3);
  EXPECT_THAT(built.text("/printed/0"), HasSubstr("fit of cap.csv: 6x6, RMS"));
}

}  // namespace
}  // namespace moldwright::test

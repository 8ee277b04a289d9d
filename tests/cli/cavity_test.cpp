#include <gmock/gmock.h>

#include "run.hpp"
#include "support/shapes.hpp"

namespace moldwright::test {
namespace {

using testing::HasSubstr;

TEST(CavityCommand, AGrainedCoverGivesAClosedBlockOnlyIfItsGrainReleases) {
  const Scratch folder;
  save(revolve({{0, 0}, {8, 0}, {7.5, 5}, {0, 5}}, 96), folder / "cover.stl");
  const std::string grain = "grain cover.stl --tile 20 --depth 0.3 --pitch 0.15 ";
  ASSERT_EQ(run(folder, grain + "--pull +z -o free.stl").status, 0);
  const Outcome made = run(folder, "cavity free.stl -o cavity.stl --shrinkage 0.5 --json");
  ASSERT_EQ(made.status, 0) << made.err;
  EXPECT_DOUBLE_EQ(made.number("/scale"), 1 / 0.995);
  EXPECT_LT(made.number("/undercut"), 0.002);
  EXPECT_NEAR(made.number("/depth"), 5.3, 0.06);
  const Outcome read = run(folder, "info cavity.stl --json");
  EXPECT_EQ(read.text("/closed"), "true");
  EXPECT_EQ(read.text("/repairs"), "[]");

  ASSERT_EQ(run(folder, grain + "-o stuck.stl").status, 0);
  const auto before = names_in(folder);
  const Outcome refused = run(folder, "cavity stuck.stl -o none.stl");
  EXPECT_EQ(refused.status, 3);
  EXPECT_THAT(refused.err, HasSubstr(" at ["));
  EXPECT_EQ(names_in(folder), before);
}

TEST(CavityCommand, AWindowOverAnUprightEdgeIsRefusedAtTheWindow) {
  const Scratch folder;
  folder.write("case.mold",
               "export subtract(box([0, 0, 0], [20, 12, 6]), box([1, 1, -1], [19, 11, 5]),\n"
               "                box([8, -1, 3], [12, 3, 7]))\n");
  const Outcome refused = run(folder, "cavity case.mold -o none.stl");
  EXPECT_EQ(refused.status, 3);
  EXPECT_THAT(refused.err, testing::ContainsRegex("shut off along the pull at .(8|12), [013], "));
}

TEST(CavityCommand, AFigureThatRoundsToZeroHasNoSign) {
  const Scratch folder;
  save(box({0, 0, -1e-5}, {5, 5, 3}), folder / "block.stl");
  const Outcome made = run(folder, "cavity block.stl -o cavity.stl");
  EXPECT_THAT(made.out, HasSubstr("at 0.000 mm"));
}

}  // namespace
}  // namespace moldwright::test

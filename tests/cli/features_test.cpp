#include <gmock/gmock.h>

#include "run.hpp"
#include "support/shapes.hpp"

namespace moldwright::test {
namespace {

using testing::HasSubstr;

/// A disk of diameter 80 with a boss of diameter 12, which has a hole of diameter 4.
class FeaturesCommand : public testing::Test {
 protected:
  FeaturesCommand() {
    save(revolve({{0, 0}, {40, 0}, {40, 10}, {6, 10}, {6, 15}, {2, 15}, {2, 12}, {0, 12}}, 48),
         folder / "part.stl");
  }

  Scratch folder;
};

TEST_F(FeaturesCommand, ListsTheTreeAndWritesThePlainPart) {
  const Outcome found = run(folder, "features part.stl --json -o plain.stl");
  ASSERT_EQ(found.status, 0) << found.err;
  EXPECT_EQ(found.text("/features/0/kind"), "boss");
  EXPECT_NEAR(found.number("/features/0/width"), 12, 1e-4);
  EXPECT_NEAR(found.number("/features/0/center/2"), 10, 1e-4);
  EXPECT_EQ(found.text("/features/0/parent"), "null");
  EXPECT_EQ(found.text("/features/1/kind"), "blind_hole");
  EXPECT_NEAR(found.number("/features/1/depth"), 3, 1e-4);
  EXPECT_EQ(found.text("/features/1/needs"), "[1]");
  EXPECT_NEAR(run(folder, "info plain.stl --json").number("/size/2"), 10, 1e-4);
  EXPECT_THAT(run(folder, "features part.stl").out, HasSubstr("2    blind hole"));
}

TEST_F(FeaturesCommand, TakesThresholdsAndRefusesWrongOnes) {
  const Outcome small = run(folder, "features part.stl --json --max-size 5");
  EXPECT_EQ(small.text("/features/0/kind"), "blind_hole");
  for (const std::string option : {"--flatness", "--base-area", "--max-size", "--tolerance"}) {
    const Outcome refused = run(folder, "features part.stl " + option + " 0");
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.err, HasSubstr(option));
  }
}

}  // namespace
}  // namespace moldwright::test

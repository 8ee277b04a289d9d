#include <gmock/gmock.h>

#include "moldwright/io/image.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "run.hpp"
#include "support/shapes.hpp"

namespace moldwright::test {
namespace {

using testing::HasSubstr;

class GrainCommand : public testing::Test {
 protected:
  GrainCommand() {
    save(sphere(10, 48), folder / "ball.stl");
    save(box({0, 0, 0}, {10, 10, 4}), folder / "block.stl");
  }

  Scratch folder;
};

TEST_F(GrainCommand, TheSummaryGivesTrianglesStretchUndercutAndTime) {
  const Outcome outcome =
      run(folder, "grain ball.stl -o out.ply --pitch 0.3 --pull +z --fade none --json");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(outcome.number("/triangles"), io::read_mesh(folder / "out.ply").triangles.size());
  EXPECT_EQ(outcome.text("/closed"), "true");
  EXPECT_GT(outcome.number("/stretch/p95"), 0);
  EXPECT_GT(outcome.number("/undercut/depth"), 0.02);
  EXPECT_GT(outcome.number("/seconds"), 0);
  EXPECT_THAT(run(folder, "grain ball.stl -o out.ply --pitch 0.3 --pull +z").out,
              HasSubstr("none added"));
}

TEST_F(GrainCommand, ThreadsDoNotChangeTheBytesButTheSeedDoes) {
  const auto bytes = [&](const std::string& more) {
    EXPECT_EQ(run(folder, "grain ball.stl -o out.stl --pitch 0.15 " + more).status, 0);
    return file_bytes(folder / "out.stl");
  };
  const std::string one = bytes("--threads 1");
  EXPECT_TRUE(one == bytes("--threads 2"));
  EXPECT_FALSE(one == bytes("--seed 5"));
}

TEST_F(GrainCommand, AnImageRisesOnTheChosenFacesInEachFormat) {
  io::write_png(folder / "gray.png", io::HeightImage{1, 1, {0.5F}});
  for (const std::string name : {"out.stl", "out.ply", "out.obj", "out.3mf"}) {
    const Outcome outcome = run(folder,
                                "grain block.stl --texture gray.png --depth 0.4 --pitch 0.1 "
                                "--faces visible --pull +z -o " +
                                    name);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    const Box box = mesh::bounds(io::read_mesh(folder / name));
    EXPECT_LT(distance(box.low, {0, 0, 0}), 1e-4) << name;
    EXPECT_LT(distance(box.high, {10, 10, 4.2}), 1e-4) << name;
  }
}

TEST_F(GrainCommand, OnlyReliefFarCoarserThanAMoldsIsOnACoarserSurface) {
  folder.write("globe.mold", "export sphere([0, 0, 0], 2000)");
  const auto deviation = [&](const std::string& depth) {
    return run(folder, "grain globe.mold -o a.ply --tile 2000 --pitch 100 --json --depth " + depth)
        .number("/deviation");
  };
  EXPECT_LE(deviation("1"), 0.001);
  EXPECT_NEAR(deviation("10"), 0.006, 0.004);
}

TEST_F(GrainCommand, BadOptionsAreNamedAndNothingIsWritten) {
  folder.write("empty.png", "");
  const auto before = names_in(folder);
  for (const auto& [options, message] : std::vector<std::pair<std::string, std::string>>{
           {"--depth -1", "--depth"},
           {"--pitch 0.00001", "over the limit"},
           {"--mapping cube", "patches, march"},
           {"--fade linear", "needs --pull"},
           {"--pull +z --fade linear --clearance 0.1", "no effect"},
           {"--pull +z --fade table", "--fade-table"},
           {"--pull 0,0,0", "--pull"},
           {"--faces 9", "9"},
           {"--texture missing.png", "missing.png"},
           {"--texture empty.png", "empty"},
           {"--texture empty.png --picture empty.png", "empty.png"}}) {
    const Outcome outcome = run(folder, "grain block.stl -o out.stl " + options);
    EXPECT_EQ(outcome.status, 2) << options;
    EXPECT_THAT(outcome.err, HasSubstr(message)) << options;
  }
  EXPECT_EQ(names_in(folder), before);
}

}  // namespace
}  // namespace moldwright::test

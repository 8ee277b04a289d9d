#include <gmock/gmock.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <iterator>
#include <sstream>

#include "moldwright/io/image.hpp"
#include "moldwright/io/tile_folder.hpp"
#include "run.hpp"
#include "support/folders.hpp"
#include "support/rs274.hpp"
#include "support/shapes.hpp"

namespace moldwright::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

std::vector<std::string> words_of(const std::string& line) {
  std::istringstream words(line);
  return {std::istream_iterator<std::string>(words), {}};
}

class TilesCommand : public testing::Test {
 protected:
  TilesCommand() {
    save(sphere(6, 48), folder / "ball.stl");
    io::HeightImage bumps{4, 4, std::vector<float>(16)};
    bumps.values[5] = bumps.values[11] = 1;
    io::write_png(folder / "bumps.png", bumps);
  }

  void expect_refused(const std::string& line, const std::string& message) const {
    const auto before = files_in(folder.folder());
    const Outcome outcome = run(folder, line);
    EXPECT_EQ(outcome.status, 2) << line;
    EXPECT_THAT(outcome.err, HasSubstr(message)) << line;
    EXPECT_TRUE(files_in(folder.folder()) == before) << line;
  }

  Scratch folder;
  const std::string grain = "grain ball.stl --texture bumps.png --tile 3 --pitch 0.2 ";
};

TEST_F(TilesCommand, KilledAndResumedGivesTheSameBytes) {
  for (const std::string pull : {"", "--pull +z"}) {
    const std::string job = grain + pull + " --tiles 5 --json -o ";
    ASSERT_EQ(run(folder, job + "plain").status, 0);
    // A pipe with no reader, in the place of the fourth tile, holds the run there.
    io::Manifest manifest = io::read_manifest(folder / "plain");
    const fs::path pipe = folder / "killed" / manifest.tiles.at(3).file;
    fs::create_directory(folder / "killed");
    io::write_manifest(folder / "killed", {manifest.job, manifest.tile_size, false, false, {}});
    ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
    const Process process(folder, words_of(job + "killed"));
    process.wait_for("writing");
    const fs::path receipt = folder / "killed/progress" / (manifest.tiles[2].file + ".done");
    for (int waited = 0; waited < 60'000 && !fs::exists(receipt); ++waited) {
      usleep(1000);
    }
    process.signal(SIGKILL);
    ASSERT_EQ(process.finish().status, -SIGKILL);
    fs::remove(pipe);

    expect_refused("mill killed -o a.nc --tool ball:2", "has not finished");
    EXPECT_EQ(run(folder, job + "killed").number("/tiles_kept"), 3);
    EXPECT_TRUE(files_in(folder / "killed") == files_in(folder / "plain"));
    fs::remove_all(folder / "killed");
    fs::remove_all(folder / "plain");
  }
}

#ifdef MOLDWRIGHT_MPIRUN
TEST_F(TilesCommand, TwoRanksGiveTheSameBytesAndSpeakOnce) {
  // Open MPI refuses root, and another user may not reach the program where it was built.
  const Scratch home;
  fs::copy(MOLDWRIGHT_PROGRAM, home / "moldwright");
  for (const fs::path& path : {home.folder(), folder.folder(), home / "moldwright",
                               folder / "ball.stl", folder / "bumps.png"}) {
    fs::permissions(path, fs::perms::all);
  }
  const std::string place = "'" + home.folder().string() + "'";
  const std::string launch =
      std::string("shift; set -- ") +
      (geteuid() == 0 ? "setpriv --reuid=nobody --regid=nogroup --clear-groups " : "") +
      "env ASAN_OPTIONS=detect_leaks=0 HOME=" + place + " TMPDIR=" + place +
      " " MOLDWRIGHT_MPIRUN
      " -n 2 --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader"
      " --mca oob_tcp_if_include lo " +
      place + "/moldwright \"$@\"";
  for (const std::string pull : {"", "--pull +z"}) {
    const std::string job = grain + pull + " --tiles 5 --json -o ";
    ASSERT_EQ(run(folder, job + "plain").status, 0);
    const Outcome outcome = Process(folder, words_of(job + "shared"), launch).finish();
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(outcome.number("/ranks"), 2);
    EXPECT_EQ(outcome.err.find("making"), outcome.err.rfind("making"));
    EXPECT_TRUE(files_in(folder / "shared") == files_in(folder / "plain"));
    fs::remove_all(folder / "shared");
    fs::remove_all(folder / "plain");
  }
  // A third rank alone fails, and the others would wait for it forever.
  const std::string line = grain + "--tiles 5 -o shared";
  const Outcome failed = Process(folder,
                                 words_of(line + " : -n 1 " + (home / "moldwright").string() + " " +
                                          line + " --texture missing.png"),
                                 launch)
                             .finish();
  EXPECT_EQ(failed.status, 2);
  EXPECT_THAT(failed.err, HasSubstr("rank 2: --texture"));
}
#else
TEST_F(TilesCommand, SeveralRanksAreRefusedInABuildWithoutMpi) {
  const Outcome outcome =
      Process(folder, words_of(grain + "--tiles 5 -o out"), "export OMPI_COMM_WORLD_SIZE=2")
          .finish();
  EXPECT_THAT(outcome.err, HasSubstr("has no MPI"));
  EXPECT_FALSE(fs::exists(folder / "out"));
}
#endif

TEST_F(TilesCommand, SeveralRanksMayNotWriteOneFile) {
  const auto words = words_of(grain + "-o out.stl");
  const std::string launched = "export OMPI_COMM_WORLD_SIZE=2 OMPI_COMM_WORLD_RANK=0";
  EXPECT_THAT(Process(folder, words, launched).finish().err, HasSubstr("add --tiles"));
  EXPECT_FALSE(fs::exists(folder / "out.stl"));
  EXPECT_EQ(Process(folder, words, launched + " MOLDWRIGHT_MPI=0").finish().status, 0);
}

TEST_F(TilesCommand, TheForecastComesFirstAndIsTrue) {
  for (const auto& [name, error] : std::vector<std::pair<std::string, double>>{{"out.stl", 0},
                                                                               {"out.ply", 0},
                                                                               {"out.obj", 0.15},
                                                                               {"out.3mf", 0.3},
                                                                               {"out.msh", 0.15}}) {
    const Outcome dry = run(folder, grain + "--dry-run --json -o " + name);
    EXPECT_EQ(dry.text("/fits"), "true");
    EXPECT_FALSE(fs::exists(folder / name));
    const Outcome real = run(folder, grain + "--json -o " + name);
    EXPECT_EQ(dry.text("/forecast"), real.text("/forecast"));
    EXPECT_EQ(dry.number("/forecast/triangles"), real.number("/triangles"));
    const auto bytes = static_cast<double>(fs::file_size(folder / name));
    EXPECT_NEAR(dry.number("/forecast/bytes"), bytes, error * bytes) << name;
    EXPECT_LT(real.err.find("making " + real.text("/triangles")), real.err.find("writing"));
  }
}

TEST_F(TilesCommand, AnUnevenMeshIsNotSaidToHaveAPitch) {
  const Outcome outcome = run(folder, grain + "--tolerance 0.05 -o out.stl");
  EXPECT_THAT(outcome.out, HasSubstr("for a tolerance of 0.05 mm"));
  EXPECT_THAT(outcome.out + outcome.err, testing::Not(HasSubstr("at a pitch")));
}

TEST_F(TilesCommand, WhatCannotBeHeldOrIsNotOursIsRefused) {
  fs::create_directory(folder / "notes");
  folder.write("notes/mine.txt", "mine");
  expect_refused(grain + "--tiles 5 -o notes", "mine.txt");
  expect_refused(grain + "--tiles 5 -o ball.stl", "it is a file");
  expect_refused(grain + "--tiles 5 -o no/such", "there is no folder");
  expect_refused(grain + "--tiles 0 -o out", "--tiles");
  expect_refused(grain + "--tiles 1e-9 -o out", "out of all proportion");
  expect_refused(grain + "--tiles 50 --pitch 0.004 -o out", "use smaller tiles");
  expect_refused(grain + "-o notes", "it is a folder");
  expect_refused("info notes", "no manifest.json");
}

TEST_F(TilesCommand, OtherCommandsReadTheFolder) {
  const Outcome made = run(folder, grain + "--tiles 5 -o out/ --json --picture a.png");
  ASSERT_EQ(made.status, 0) << made.err;
  EXPECT_GT(io::read_height_image(folder / "a.png").width, 0);
  const Outcome info = run(folder, "info out --json");
  EXPECT_EQ(info.number("/triangles"), made.number("/triangles"));
  EXPECT_EQ(info.text("/closed"), "true");
  const std::string tile = "out/" + io::read_manifest(folder / "out").tiles[1].file;
  expect_refused("convert out -o " + tile, "would replace");
  const std::string mill = "mill out -o a.nc --tool ball:2 --region-triangles 1000 ";
  expect_refused(mill + "--strategy rough", "cannot work a region at a time");
  expect_refused(mill + "--strategy flow", "tiles have none");
  expect_refused(mill + "--faces 1", "--faces cannot");
  fs::remove(folder / tile);
  expect_refused(mill, tile);
  expect_refused("info out", tile);
}

class MillByRegion : public TilesCommand, public testing::WithParamInterface<const char*> {};

// The post stands in other tiles than the floor beside it, whose plain sides have long triangles.
TEST_P(MillByRegion, CutsWhatTheJoinedMeshDoesAndGougesNothing) {
  save(revolve({{0, 0}, {12, 0}, {12, 2}, {2.5, 2}, {2, 6}, {0, 6}}, 64), folder / "boss.stl");
  ASSERT_EQ(run(folder,
                "grain boss.stl --texture bumps.png --tile 8 --depth 0.1 --pitch 0.4 --tiles 5 "
                "--faces visible --pull +z -o boss")
                .status,
            0);
  const std::string both = std::string(" --tolerance 0.02 --json ") + GetParam();
  const std::string mill = "mill boss --clearance 0.5 --scallop 0.05" + both;
  const Outcome whole = run(folder, mill + " -o whole.nc");
  const Outcome parts = run(folder, mill + " -o parts.nc --region-triangles 2000");
  ASSERT_EQ(parts.status, 0) << parts.err;
  EXPECT_EQ(whole.number("/regions"), 1);
  EXPECT_GE(parts.number("/regions"), 4);
  EXPECT_EQ(run_rs274(folder / "parts.nc").error, "");
  const Outcome checked =
      run(folder, "verify boss parts.nc" + both.substr(0, both.find("--strategy")));
  EXPECT_EQ(checked.status, 0) << checked.out << checked.err;
  for (const std::string field : {"/reached_area", "/reach_needed"}) {
    EXPECT_NEAR(parts.number(field), whole.number(field), 0.03 * whole.number(field)) << field;
  }
  EXPECT_GT(parts.number("/feed_length"), 0.9 * whole.number("/feed_length"));
  if (whole.text("/leftover") != "null") {
    EXPECT_LT(parts.number("/leftover/p99"), 1.2 * whole.number("/leftover/p99") + 0.005);
  }
}

INSTANTIATE_TEST_SUITE_P(
    Strategies, MillByRegion,
    testing::Values("--tool ball:2 --strategy finish",
                    "--tool ball:2 --holder 5 --reach 3 --strategy raster --angle 30",
                    "--tool bull:2:0.5 --up 0.2,0,1 --leave 0.1 --strategy waterline",
                    "--tool ball:2 --strategy pencil"));

}  // namespace
}  // namespace moldwright::test

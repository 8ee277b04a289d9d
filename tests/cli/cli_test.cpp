#include <gmock/gmock.h>

#include <chrono>
#include <csignal>

#include "cli/run.hpp"
#include "moldwright/io/image.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "support/shapes.hpp"

namespace moldwright::test {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

class Cli : public testing::Test {
 protected:
  Cli() { save(box({0, 0, 0}, {10, 20, 30}), folder / "box.stl"); }

  /// The run must end with status 2, say `cause` in both forms, and leave no new file.
  void expect_refusal(const std::string& line, const std::string& cause) {
    SCOPED_TRACE(line);
    const auto before = names_in(folder);
    const Outcome outcome = run(folder, "--json " + line);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(cause));
    EXPECT_THAT(outcome.text("/error"), HasSubstr(cause));
    EXPECT_EQ(names_in(folder), before);
  }

  Scratch folder;
};

TEST_F(Cli, InfoMeasuresABox) {
  const Outcome info = run(folder, "info box.stl --json");
  ASSERT_EQ(info.status, 0) << info.err;
  EXPECT_EQ(info.text("/size"), "[10.0,20.0,30.0]");
  EXPECT_NEAR(info.number("/area"), 2200, 1e-9);
  EXPECT_NEAR(info.number("/volume"), 6000, 1e-9);
  EXPECT_EQ(info.text("/closed"), "true");
  EXPECT_EQ(info.number("/solids"), 1);
  EXPECT_EQ(info.number("/faces/5/id"), 6);
  EXPECT_EQ(info.text("/faces/5/kind"), "plane");
  EXPECT_THAT(run(folder, "info box.stl --quiet").out, HasSubstr("6000.00 mm3"));
}

TEST_F(Cli, InfoWritesItsReportToAFile) {
  const Outcome info = run(folder, "info box.stl --json -o report.JSON");
  EXPECT_EQ(file_bytes(folder / "report.JSON"), info.out);
}

TEST_F(Cli, CommonOptionsGoBeforeOrAfterTheCommand) {
  const Outcome before = run(folder, "--json --units in --threads 1 --seed 7 --quiet info box.stl");
  const Outcome after = run(folder, "info box.stl --json --units=in --threads 2 --seed 7 --quiet");
  EXPECT_NEAR(before.number("/size/0"), 254, 1e-9);
  EXPECT_EQ(before.out, after.out);
  EXPECT_EQ(before.err + after.err, "");
}

TEST_F(Cli, VectorsMayStartWithAMinus) {
  const auto pull = [&](const std::string& text) {
    return run(folder, "info --pull " + text + " box.stl --json").text("/pull");
  };
  EXPECT_EQ(pull("-y"), "[0.0,-1.0,0.0]");
  EXPECT_EQ(pull("+Z"), "[0.0,0.0,1.0]");
  EXPECT_EQ(pull("-1,0,0"), "[-1.0,0.0,0.0]");
  EXPECT_EQ(pull("0,+3,-4e0"), "[0.0,0.6,-0.8]");
}

TEST_F(Cli, HelpGivesUnitsDefaultsAndAnExample) {
  const Outcome help = run(folder, "convert --help");
  EXPECT_EQ(help.status, 0);
  EXPECT_THAT(help.out, HasSubstr("--tolerance MM"));
  EXPECT_THAT(help.out, HasSubstr("(default: 0.01)"));
  EXPECT_THAT(help.out, HasSubstr("moldwright convert cover.step"));
  EXPECT_EQ(run(folder, "--version").out,
            "moldwright " + run(folder, "--version --json").text("/version") + "\n");
}

TEST_F(Cli, BadUsageNamesItsCause) {
  expect_refusal("", "no command");
  expect_refusal("conver box.stl", "'conver' is not a command");
  expect_refusal("convert box.stl", "--output is required");
  expect_refusal("info box.stl --pitch 1", "--pitch");
  expect_refusal("info box.stl --units ft", "unknown unit 'ft'");
  expect_refusal("info box.stl --threads 0", "--threads is 0");
  expect_refusal("info box.stl --seed -1", "--seed is '-1'");
  expect_refusal("info box.stl --pull 0,0,0", "--pull has no direction");
  expect_refusal("info box.stl --pull 1,2", "--pull is '1,2'");
  expect_refusal("info box.stl --pull 1,2,3,4", "--pull is '1,2,3,4'");
  expect_refusal("convert box.stl -o a.stl --pitch 0,5", "--pitch is '0,5'");
  expect_refusal("convert box.stl -o a.stl --pitch nan", "--pitch is 'nan'");
  expect_refusal("convert box.stl -o a.stl --pitch -1", "--pitch is -1");
  expect_refusal("convert box.stl -o a.stl --pitch 1e-5", "over the limit");
  expect_refusal("convert box.stl -o a.stl --pitch 1 --tolerance 1", "only one");
}

TEST_F(Cli, BadInputNamesTheFile) {
  folder.write("empty.step", "");
  folder.write("cut.stl", file_bytes(folder / "box.stl").substr(0, 300));
  for (const std::string name : {"empty.step", "cut.stl", "missing.obj", "notes.txt"}) {
    expect_refusal("convert " + name + " -o a.stl", name);
  }
}

TEST_F(Cli, OutputsAreCheckedBeforeTheInputIsRead) {
  fs::create_directory(folder / "folder.stl");
  expect_refusal("convert missing.stl -o a.xyz", "use .stl, .ply");
  expect_refusal("convert missing.stl -o nowhere/a.stl", "there is no folder");
  expect_refusal("convert missing.stl -o folder.stl", "it is a folder");
  expect_refusal("convert missing.stl -o a.stl --picture a.jpg", "use .png");
  expect_refusal("convert missing.stl -o a.stl --picture a.png --picture-size 0", "--picture-size");
}

TEST_F(Cli, AnOutputNeverReplacesAnInputOrAnotherOutput) {
  fs::create_symlink("box.stl", folder / "soft.stl");
  fs::create_hard_link(folder / "box.stl", folder / "hard.stl");
  fs::create_directory_symlink(".", folder / "here");
  fs::create_symlink("new.stl", folder / "dangling.png");
  for (const std::string name : {"box.stl", "./box.stl", "soft.stl", "hard.stl", "here/box.stl"}) {
    expect_refusal("convert box.stl -o " + name, "would replace the input");
  }
  expect_refusal("convert box.stl -o new.stl --picture dangling.png", "would replace the output");
}

TEST_F(Cli, ConvertTurnsThePartUpInEveryFormat) {
  for (const std::string name : {"a.STL", "a.ply", "a.obj", "a.3mf"}) {
    const Outcome outcome = run(folder, "convert box.stl --up +y --json -o " + name);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(outcome.number("/triangles"), 12);
    const mesh::Mesh turned = io::read_mesh(folder / name);
    EXPECT_LT(distance(mesh::bounds(turned).low, {0, -30, 0}), 1e-6) << name;
    EXPECT_LT(distance(mesh::bounds(turned).high, {10, 0, 20}), 1e-6) << name;
    EXPECT_NEAR(mesh::volume(turned), 6000, 1e-3) << name;
  }
}

TEST_F(Cli, ConvertReportsRepairsAndOpenEdges) {
  mesh::Mesh tube = revolve({{5, 0}, {5, 10}}, 16);
  tube.triangles.push_back(tube.triangles[0]);
  save(tube, folder / "tube.ply");
  const Outcome outcome = run(folder, "convert tube.ply -o a.stl --json");
  EXPECT_EQ(outcome.text("/closed"), "false");
  EXPECT_EQ(outcome.number("/open_edges"), 32);
  EXPECT_NE(outcome.text("/repairs"), "[]");
}

TEST_F(Cli, ACadPartAndItsPictureAreTheSameBytesOnOneThreadAndOnTwo) {
  const std::string line =
      "convert " + sample_part("screw.step").string() + " --pitch 1 --json --picture-size 200";
  const Outcome one = run(folder, line + " -o 1.stl --picture 1.png --threads 1");
  ASSERT_EQ(run(folder, line + " -o 2.stl --picture 2.png --threads 2").status, 0);
  EXPECT_EQ(one.text("/closed"), "true");
  EXPECT_TRUE(file_bytes(folder / "1.stl") == file_bytes(folder / "2.stl"));
  EXPECT_TRUE(file_bytes(folder / "1.png") == file_bytes(folder / "2.png"));
  const io::HeightImage picture = io::read_height_image(folder / "1.png");
  EXPECT_EQ(std::max(picture.width, picture.height), 200);
}

TEST_F(Cli, AnyFileNameGivesValidJson) {
  const Outcome named =
      Process(folder, {"convert", "box.stl", "-o", "金型 \"1\".stl", "--json"}).finish();
  EXPECT_EQ(named.text("/output"), "金型 \"1\".stl");
  EXPECT_EQ(run(folder, "convert box.stl -o \xff.stl --json").text("/output"), "\uFFFD.stl");
  EXPECT_THAT(run(folder, "info \xfe.stl --json").text("/error"), HasSubstr("\uFFFD.stl"));
}

TEST_F(Cli, AFailedWriteLeavesTheOldFileWhole) {
  folder.write("old.stl", "old");
  const Outcome outcome =
      Process(folder, {"convert", "box.stl", "-o", "old.stl", "--pitch", "1", "--json"},
              "ulimit -f 8")
          .finish();
  EXPECT_EQ(outcome.status, 2);
  EXPECT_EQ(outcome.text("/kind"), "output");
  EXPECT_THAT(outcome.err, HasSubstr("old.stl"));
  EXPECT_EQ(file_bytes(folder / "old.stl"), "old");
  EXPECT_THAT(names_in(folder), ElementsAre("box.stl", "old.stl"));
}

TEST_F(Cli, AFullStandardOutputIsAFailure) {
  const Outcome outcome = Process(folder, {"info", "box.stl"}, "exec >/dev/full").finish();
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("standard output"));
}

#ifndef __SANITIZE_ADDRESS__  // The sanitizer cannot start under a limit on memory.
TEST_F(Cli, RunningOutOfMemoryIsExplained) {
  const Outcome outcome = Process(folder,
                                  {"convert", "box.stl", "-o", "a.stl", "--threads", "1",
                                   "--picture", "a.png", "--picture-size", "4000", "--json"},
                                  "ulimit -d 200000")
                              .finish();
  EXPECT_EQ(outcome.status, 2);
  EXPECT_EQ(outcome.text("/kind"), "memory");
  EXPECT_THAT(names_in(folder), ElementsAre("box.stl"));
}
#endif

TEST_F(Cli, ASignalStopsALongLibraryCallPromptly) {
  const Process process(folder, {"convert", sample_part("Top.brep"), "-o", "a.stl", "--tolerance",
                                 "0.0001", "--json"});
  process.wait_for("reading");
  const auto start = std::chrono::steady_clock::now();
  process.signal(SIGTERM);
  const Outcome outcome = process.finish();
  EXPECT_LT(std::chrono::steady_clock::now() - start, std::chrono::seconds(5));
  EXPECT_EQ(outcome.status, -SIGTERM);
  EXPECT_EQ(outcome.text("/kind"), "cancelled");
  EXPECT_THAT(names_in(folder), ElementsAre("box.stl"));
}

TEST_F(Cli, CtrlCWhileWritingLeavesTheOldFileWhole) {
  folder.write("old.stl", "old");
  const Process process(folder, {"convert", "box.stl", "-o", "old.stl", "--picture", "a.png",
                                 "--picture-size", "2500"});
  process.wait_for("writing");
  process.signal(SIGINT);
  const Outcome outcome = process.finish();
  EXPECT_EQ(outcome.status, -SIGINT);
  EXPECT_THAT(outcome.out, Not(HasSubstr("Triangles")));
  EXPECT_EQ(file_bytes(folder / "old.stl"), "old");
  EXPECT_THAT(names_in(folder), ElementsAre("box.stl", "old.stl"));
}

}  // namespace
}  // namespace moldwright::test

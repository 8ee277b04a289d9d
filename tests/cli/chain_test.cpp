#include <gmock/gmock.h>

#include <map>
#include <sstream>

#include "cli/run.hpp"

namespace moldwright::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// The lowest end of a move within 5 mm of the z axis.
double lowest_in_middle(const std::string& program) {
  std::istringstream lines(program);
  std::map<char, double> at;
  double lowest = 0;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line.starts_with('(') ? "" : line);
    for (std::string word; words >> word;) {
      at[word[0]] = std::stod(word.substr(1));
    }
    lowest = std::hypot(at['X'], at['Y']) < 5 ? std::min(lowest, at['Z']) : lowest;
  }
  return lowest;
}

class BuildInto : public testing::Test {
 protected:
  BuildInto() {
    folder.write("m.mold", R"(param over = 0
cube = box([0, 0, 0], [6, 5, 4])
export cube
program = mill(cube, "ball:4", "raster", stepover: 2)
verify(program, part: box([0, 0, 0], [6, 5, 4 + over]), resolution: 0.5)
write("nc/a.nc", program)
write("a.stl", cube))");
  }

  Scratch folder;
};

TEST_F(BuildInto, ListsWhatItWrote) {
  const Outcome built = run(folder, "build m.mold --into out/new -o a.step --json");
  ASSERT_EQ(built.status, 0) << built.err;
  EXPECT_EQ(built.text("/written/0/path"), "out/new/nc/a.nc");
  EXPECT_EQ(built.number("/written/1/bytes"), 84 + 12 * 50);
  EXPECT_EQ(built.text("/steps/1/job"), "verify");
  EXPECT_EQ(built.text("/output"), "a.step");
  EXPECT_EQ(run(folder, "verify a.step out/new/nc/a.nc --tool ball:4 --resolution 1").status, 0);
  EXPECT_THAT(run(folder, "build m.mold --into out").out, HasSubstr("out/a.stl"));
}

TEST_F(BuildInto, WithoutAFolderNoCommandWritesTheModelsFiles) {
  EXPECT_THAT(run(folder, "build m.mold --set over=1").out,
              HasSubstr("the model writes 2 files; add --into FOLDER"));
  for (const std::string line : {"info m.mold", "build m.mold -o b.step", "draw m.mold -o b.svg"}) {
    EXPECT_EQ(run(folder, line + " --set over=1").status, 0) << line;
  }
  EXPECT_THAT(names_in(folder), ElementsAre("b.step", "b.svg", "m.mold"));
}

TEST_F(BuildInto, AFailedCheckGivesStatus1AndNoFile) {
  const Outcome built = run(folder, "build m.mold --into . -o b.step --set over=0.2 --quiet");
  EXPECT_EQ(built.status, 1);
  EXPECT_THAT(built.out, HasSubstr("the cutter enters the part"));
  EXPECT_THAT(names_in(folder), ElementsAre("m.mold"));
}

TEST_F(BuildInto, RefusesOptionsThatCollideOrDoNothing) {
  folder.write("exports.mold", "export sphere([0, 0, 0], 1)");
  folder.write("writes.mold", "write(\"a.stl\", sphere([0, 0, 0], 1))");
  for (const auto& [line, cause] : std::vector<std::pair<std::string, std::string>>{
           {"build m.mold --into . -o a.stl", "would replace the output a.stl"},
           {"build m.mold --into m.mold", "is not a folder"},
           {"build exports.mold --into out", "writes no file for --into"},
           {"build writes.mold -o b.stl", "exports nothing for -o"},
           {"info writes.mold", "use build --into FOLDER"}}) {
    const Outcome outcome = run(folder, line);
    EXPECT_EQ(outcome.status, 2) << line;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
  EXPECT_THAT(names_in(folder), ElementsAre("exports.mold", "m.mold", "writes.mold"));
  EXPECT_EQ(run(folder, "build writes.mold --into out").status, 0);
}

TEST_F(BuildInto, AParameterOfTheDemoCarriesThroughToItsProgram) {
  const std::filesystem::path project = MOLDWRIGHT_SOURCE;
  const std::string model = file_bytes(project / "examples/chain.mold");
  EXPECT_THAT(file_bytes(project / "docs/chain.md"), HasSubstr(model));
  // The pictures would take most of the time.
  folder.write("chain.mold", model.substr(0, model.find("eye = ")));
  const Outcome built = run(folder,
                            "build chain.mold --into out --json --set height=4.5 --set width=18 "
                            "--set length=20 --set radius=1.5 --set pitch=0.6 --set scallop=0.1");
  ASSERT_EQ(built.status, 0) << built.err << built.out;
  EXPECT_EQ(built.number("/steps/0/undercut"), 0);
  EXPECT_LE(built.number("/steps/3/gouge"), 0.005);
  const double lowest = lowest_in_middle(file_bytes(folder / "out/cavity.nc"));
  // The crown and up to the leather's depth, scaled for shrinkage.
  EXPECT_LT(lowest, -4.5 / 0.995);
  EXPECT_GT(lowest, -4.71 / 0.995);
}

}  // namespace
}  // namespace moldwright::test

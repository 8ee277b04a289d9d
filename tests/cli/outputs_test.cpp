#include <fcntl.h>
#include <gmock/gmock.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <iterator>
#include <sstream>

#include "cli/run.hpp"

namespace moldwright::test {
namespace {

using testing::HasSubstr;

struct Writer {
  std::string line;
  std::vector<std::string> outputs;
  int blocks = 1;  ///< Of 512 bytes. With several outputs, the first fits and a later one does not.
};

class Outputs : public testing::Test {
 protected:
  Outputs() {
    folder.write("p.mold", R"(part = cylinder([0, 0, 0], [0, 0, 4], 6, top_radius: 5)
export part
write("a.brep", part)
write("a.nc", mill(part, "ball:4", "raster", stepover: 4, tolerance: 0.1))
write("a.stl", part, tolerance: 0.001)
)");
    std::string points;
    for (int i = 0; i < 400; ++i) {
      points += std::to_string(i % 20) + " " + std::to_string(i / 20) + " 0\n";
    }
    folder.write("s.xyz", points);
    folder.write("cut.nc", "G21\nG0 X0 Y0 Z9\nG1 Z4 F100\nX3\nM2\n");
    run(folder, "build p.mold -o p.stl --tolerance 0.3");
    run(folder, "simplify p.stl -o p.mlod");
  }

  Process start(const Writer& writer, const std::string& limits = "") {
    for (const std::string& name : writer.outputs) {
      folder.write(name, "old");
    }
    before = names_in(folder);
    std::istringstream words(writer.line + " --quiet");
    return {folder, {std::istream_iterator<std::string>(words), {}}, limits};
  }

  void expect_no_change(const Writer& writer) const {
    for (const std::string& name : writer.outputs) {
      EXPECT_TRUE(file_bytes(folder / name) == "old") << name << " was replaced";
    }
    EXPECT_EQ(names_in(folder), before);
  }

  Scratch folder;
  std::vector<std::string> before;
};

TEST_F(Outputs, AFullDiskLeavesEveryOldFileOfEveryKind) {
  const std::string mill = "mill p.stl -o a.nc --tool ball:4 --strategy raster ";
  std::vector<Writer> writers{
      {"info p.stl --pull +z -o a.json", {"a.json"}},
      {"simplify p.stl -o a.mlod", {"a.mlod"}},
      {"extract p.mlod -o a.msh", {"a.msh"}},
      {"features p.stl -o a.stl", {"a.stl"}},
      {"cavity p.stl -o a.stl", {"a.stl"}},
      {"view p.stl -o a.html", {"a.html"}},
      {"verify p.stl cut.nc --tool ball:4 --resolution 1 -o a.ply", {"a.ply"}},
      {mill + "--stepover 4", {"a.nc"}},
      {mill + "--stepover 4 --tolerance 0.1 --then --tool ball:2 --scallop 0.05 --split",
       {"a-1.nc", "a-2.nc"},
       8},
      {"convert p.stl -o a.stl --picture a.png --picture-size 600", {"a.stl", "a.png"}, 16},
      {"grain p.stl --texture knurl --pitch 0.5 -o a.stl", {"a.stl"}},
      {"fit s.xyz --control 4 -o a.brep --deviation a.ply", {"a.brep", "a.ply"}, 16},
      {"build p.mold --into . -o a.step", {"a.brep", "a.nc", "a.stl", "a.step"}, 32}};
  for (const std::string name : {"a.step", "a.igs", "a.brep", "a.ply", "a.obj", "a.3mf"}) {
    writers.push_back({"build p.mold -o " + name, {name}});
  }
  for (const std::string name : {"a.svg", "a.dxf", "a.png"}) {
    writers.push_back({"draw p.stl -o " + name, {name}});
  }
  for (const Writer& writer : writers) {
    SCOPED_TRACE(writer.line);
    const Outcome outcome = start(writer, "ulimit -f " + std::to_string(writer.blocks)).finish();
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("larger than this disk or account allows"));
    expect_no_change(writer);
  }
}

// The last output is a pipe that nobody empties, which stops the run when the others are written.
TEST_F(Outputs, ASignalDuringTheLastOutputLeavesAllTheOldFiles) {
  ASSERT_EQ(mkfifo((folder / "last.png").c_str(), 0600), 0);
  const Writer writer{"build p.mold --into . -o a.step --picture last.png --picture-size 600",
                      {"a.brep", "a.nc", "a.stl", "a.step"}};
  for (const int number : {SIGKILL, SIGTERM, SIGINT}) {
    SCOPED_TRACE(number);
    pollfd pipe{open((folder / "last.png").c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC), POLLIN, 0};
    fcntl(pipe.fd, F_SETPIPE_SZ, 4096);
    const Process process = start(writer);
    EXPECT_EQ(poll(&pipe, 1, 120'000), 1);
    process.signal(number);
    const Outcome outcome = process.finish();
    close(pipe.fd);
    EXPECT_EQ(outcome.status, -number);
    EXPECT_THAT(outcome.err, HasSubstr(number == SIGKILL ? "" : "cancelled"));
    expect_no_change(writer);
  }
}

TEST_F(Outputs, ProgressNeverGoesIntoAFileWhenStandardErrorIsClosed) {
  ASSERT_EQ(run(folder, "view p.stl -o a.html").status, 0);
  ASSERT_EQ(Process(folder, {"view", "p.stl", "-o", "b.html"}, "exec 2>&-").finish().status, 0);
  EXPECT_TRUE(file_bytes(folder / "a.html") == file_bytes(folder / "b.html"));
}

TEST_F(Outputs, AViewerThatCannotTellItsAddressEnds) {
  const Outcome outcome = Process(folder, {"view", "p.stl", "--json"}, "exec >/dev/full").finish();
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("standard output"));
}

}  // namespace
}  // namespace moldwright::test

#include <gmock/gmock.h>

#include <iterator>
#include <sstream>

#include "cli/run.hpp"

namespace moldwright::test {
namespace {

using testing::HasSubstr;

#ifdef __SANITIZE_ADDRESS__  // The sanitizer is slow, and cannot start under a limit on memory.
constexpr const char* caps = "ulimit -t 60";
#else
constexpr const char* caps = "ulimit -t 3; ulimit -v 400000";
#endif

struct Limit {
  std::string input;  ///< Each of the values takes the place of its @.
  std::vector<std::string> values;
  std::string message;
};

std::string repeated(const std::string& text, int count) {
  return count == 0 ? "" : text + repeated(text, count - 1);
}

const std::string grain = "grain p.stl --texture knurl --tile 8 -o a.stl ";
const std::string mill = "mill p.stl -o a.nc --tool ball:4 ";
const std::string rough = "mill p.stl -o a.nc --tool flat:4 --strategy rough ";
const std::string verify = "verify p.stl cut.nc --tool ball:4 ";

const std::vector<Limit> options{
    {"convert p.stl -o a.stl --pitch @",
     {"0.0038", "1e-300"},
     "50 million triangles; use at least"},
    {"convert p.stl -o a.stl --pitch @", {"nan", "inf", "0", "-1"}, "must be a number"},
    {"convert p.brep -o a.stl --tolerance @", {"9e-7", "1e-300"}, "use at least 1.1e-06"},
    {"convert p.stl -o a.stl --picture a.png --picture-size @", {"4001", "15"}, "16 to 4000"},
    {"draw p.stl -o a.png --size @", {"8001", "2147483647"}, "200 to 8000"},
    {"draw p.stl -o a.png --size @", {"2147483648", "9223372036854775808"}, "nine digits"},
    {"draw p.stl -o a.svg --sections z:@", {"0.0079", "1e-300"}, "500 sections; use at least"},
    {"draw p.stl -o a.svg --contours z:@", {"1e-9"}, "500 contours; use at least"},
    {"draw p.brep -o a.svg --lines @", {"201"}, "0 to 200"},
    {"draw p.stl -o a.svg --zebra --stripes @", {"301"}, "1 to 300"},
    {"draw p.stl -o a.svg --scale @", {"10001", "1e-9"}, "0.0001 to 10000"},
    {"draw p.brep -o a.svg --tolerance @", {"1e-6", "1e30"}, "use from 1.8e-06"},
    {"fit s.xyz --control @", {"201", "2147483647"}, "4 to 200"},
    {"fit s.xyz --degree @", {"8"}, "1 to 7"},
    {"fit s.xyz --smooth @", {"100001", "1e300"}, "limit of 100000"},
    {"simplify p.stl -o a.mlod --for fem --pitch @",
     {"0.007", "1e-300"},
     "triangles; use at least"},
    {"simplify p.stl -o a.mlod --for fem --stretch @", {"0.46"}, "at most 0.45"},
    {"cavity p.stl -o a.stl --margin @", {"10001", "1e300", "1e-9"}, "0.001 to 10000"},
    {"cavity p.stl -o a.stl --shrinkage @", {"31"}, "0 to 30"},
    {grain + "--pitch @", {"0.00018", "1e-300"}, "20 billion triangles; use"},
    {grain + "--pitch @", {"0.0003"}, "limit of 4294967295"},
    {grain + "--tolerance @", {"0.00009"}, "at least 0.0001"},
    {grain + "--depth @", {"4.4", "1e30"}, "a quarter of the part's size, 17.4"},
    {grain + "--tile @", {"1e-9", "1e30"}, "out of all proportion"},
    {grain + "--tiles @", {"1e-9"}, "out of all proportion"},
    {grain + "--pull +z --fade steps --fade-steps @", {"101"}, "1 to 100"},
    {mill + "--tool ball:@", {"2001", "1e300"}, "limit of 2000"},
    {mill + "--stepover @", {"0.0009", "1e-300"}, "limit of 0.001"},
    {mill + "--scallop @", {"9e-7"}, "limit of 1e-06"},
    {mill + "--tolerance @", {"1e-9"}, "at least 1.9e-05"},
    {mill + "--rapid-rate @", {"1e-300", "1e30"}, "1 to 1000000"},
    {mill + "--stock @", {"10001", "1e300"}, "limit of 10000 mm"},
    {mill + "@", {repeated("--then --tool ball:3 ", 100)}, "limit of 100 "},
    {rough + "--stepdown @", {"0.0009"}, "limit of 0.001"},
    {rough + "--stepover @", {"0.003"}, "limit of 2000 loops within each other; give at least"},
    {rough + "--stock -7,-7,0:7,7,@", {"10001"}, "limit of 10000 levels; give at least"},
    {rough + "--stock -7,-7,0:7,7,@", {"100001", "1e300"}, "limit of 100000 mm"},
    {rough + "--stock @", {"1000"}, "limit of 50 million; space the passes by --step"},
    {verify + "--resolution @", {"0.002", "1e-300"}, "25000000 cells; give at least"},
    {verify + "--tolerance @", {"1e-9"}, "at least 0.0001"},
    {"view p.stl cut.nc -o a.html --tool ball:4 --stock @", {"1e300"}, "limit of 10000 mm"}};

const std::vector<Limit> built_ins{
    {"x = spread(0, 1, @)", {"1000001", "2^63"}, "1000000"},
    {"x = range(0, 1, step: @)", {"1e-9"}, "limit of 1000000"},
    {"x = repeat(part, @, step: [20, 0, 0])", {"20001"}, "limit of 20000"},
    {"x = sphere([0, 0, 0], @)", {"2^31"}, "10000000"},
    {R"(x = fit("s.xyz", control: @))", {"201"}, "up to 200"},
    {R"(write("a.stl", part, tolerance: @))", {"1e-9"}, "use at least 1.1e-06"},
    {R"(write("a.stl", grain(part, "knurl", pitch: @)))", {"0.003", "0.0003"}, "limit of 50000000"},
    {R"(write("a.stl", cavity(part, margin: @)))", {"9e6"}, "0.001 to 10000"},
    {R"(write("a.stl", extract(simplify(part, "fem", pitch: @))))", {"0.007"}, "use at least"},
    {R"(write("a.nc", mill(part, "ball:4", stepover: @)))", {"1e-4"}, "limit of 0.001"},
    {R"(write("a.nc", mill(part, [operation("ball:4") for i in 1..@])))", {"101"}, "limit of 100 "},
    {R"(x = verify(mill(part, "ball:4", scallop: 0.5), resolution: @))"
     R"(
write("a.stl", x))",
     {"1e-9"},
     "25000000 cells"},
    {R"(write("a.png", picture(part, size: @)))", {"4001"}, "16 to 4000"},
    {R"(write("a.png", draw(part, size: @)))", {"8001"}, "200 to 8000"}};

class Limits : public testing::Test {
 protected:
  Limits() {
    folder.write("m.mold", "export cylinder([0, 0, 0], [0, 0, 4], 6, top_radius: 5)");
    folder.write("s.xyz", "0 0 0\n1 0 0\n0 1 0\n1 1 0\n");
    folder.write("cut.nc", "G21\nG0 X0 Y0 Z9\nG1 Z4 F100\nX3\nM2\n");
    run(folder, "build m.mold -o p.brep");
    run(folder, "build m.mold -o p.stl --tolerance 0.05");
  }

  Outcome run_under(const std::string& limits, const std::string& line) const {
    std::istringstream words("--threads 2 " + line);
    return Process(folder, {std::istream_iterator<std::string>(words), {}}, limits).finish();
  }

  void expect_refused(const std::vector<Limit>& limits, bool in_model) const {
    const std::vector<std::string> before = names_in(folder);
    for (const auto& [pattern, values, message] : limits) {
      for (const std::string& value : values) {
        const std::string input = std::string(pattern).replace(pattern.find('@'), 1, value);
        if (in_model) {
          folder.write("m.mold", "part = import(\"p.brep\")\n" + input);
        }
        const Outcome outcome = run_under(caps, in_model ? "build m.mold --into ." : input);
        EXPECT_EQ(outcome.status, 2) << input;
        EXPECT_THAT(outcome.err, HasSubstr(message)) << input;
        EXPECT_EQ(names_in(folder), before) << input;
      }
    }
  }

  Scratch folder;
};

TEST_F(Limits, AnOptionPastItsLimitIsRefusedUnderCapsOnTimeAndMemory) {
  expect_refused(options, false);
}

TEST_F(Limits, SoIsTheArgumentOfABuiltIn) {
  expect_refused(built_ins, true);
}

TEST_F(Limits, ValuesAtTheEdgeStillWork) {
  EXPECT_EQ(run_under(caps, "info p.stl --threads 2147483647").status, 0);
  EXPECT_EQ(run_under(caps, rough + "--leave 1e-17").status, 0);
  EXPECT_EQ(run_under(caps, mill + "--tool bull:4:1e-9 --scallop 0.3").status, 0);
  // The deepest nest of loops that is allowed must fit on a worker's stack.
  EXPECT_EQ(run_under("", rough + "--stepover 0.0041 --stepdown 2 --tolerance 0.1").status, 0);
}

#ifndef __SANITIZE_ADDRESS__
// As the cap rises, memory runs out in the start of a thread, in Open CASCADE, and in its child.
TEST_F(Limits, WhereverMemoryRunsOutItIsToldAndTheOldFileStays) {
  folder.write("m.mold", "export repeat(sphere([0, 0, 0], 1), 200, step: [3, 0, 0])");
  ASSERT_EQ(run(folder, "build m.mold -o whole.brep").status, 0);
  folder.write("a.brep", "old");
  int refusals = 0;
  for (int megabytes = 8; megabytes < 400; megabytes += 3) {
    const Outcome outcome =
        run_under("ulimit -d " + std::to_string(1024 * megabytes), "build m.mold -o a.brep");
    if (outcome.status == 0) {
      break;
    }
    ++refusals;
    EXPECT_EQ(outcome.status, 2) << megabytes;
    EXPECT_THAT(outcome.err, HasSubstr("out of memory")) << megabytes;
    EXPECT_EQ(file_bytes(folder / "a.brep"), "old") << megabytes;
  }
  EXPECT_GT(refusals, 2);
  EXPECT_TRUE(file_bytes(folder / "a.brep") == file_bytes(folder / "whole.brep"));
}
#endif

}  // namespace
}  // namespace moldwright::test

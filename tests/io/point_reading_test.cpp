#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cstring>

#include "io/refusal.hpp"
#include "moldwright/io/point_file.hpp"
#include "support/scratch.hpp"

namespace moldwright::io {
namespace {

using testing::ElementsAre;

PointCloud read(std::string_view text, std::string_view name = "scan.xyz", Unit unit = Unit::mm) {
  return read_points(test::Scratch().write(name, text), unit);
}

std::string repeated(int count, const std::function<std::string(int)>& line) {
  std::string text;
  for (int i = 0; i < count; ++i) {
    text += line(i);
  }
  return text;
}

TEST(Points, TheSampleTablesAreReadUnderTheirOwnNames) {
  EXPECT_EQ(read_points(test::sample_part("MAT.pnt"), Unit::mm).points.size(), 6282U);
  EXPECT_EQ(read_points(test::sample_part("sol1.dat"), Unit::mm).points.size(), 14U);
}

TEST(Points, EveryOrdinaryFormOfATableGivesTheSamePoints) {
  for (const std::string_view text : {
           "1.5 -2 3.25\n5000000.125 5 6\n",
           "\xEF\xBB\xBF+1.5\t-2\t3.25E+000\r\n\r\n  5.000000125e6 \t5   6",
           "1,5 -2 3,25\r5000000,125 5 6\r",
           "1.5, -2, 3.25,\n5000000.125,5,6,\n",
           "sep=;\nScan 3 of 12;;\nX;Y;Z\n1,5;-2;3,25\n;;\n5.000.000,125;5;6\n",
           "\"x\",\"y\",\"z\"\n\"1,5\",\"-2\",\"3,25\"\n\"5 000 000,125\",\"5\",\"6\"\n",
           "1.5,-2,3.25\n\"5,000,000.125\",5,6\n",
           "id,Z,note,x,Y\n1,3.25,\"a, \"\"b\"\"\",1.5,-2\n2,6,,5000000.125,5\n",
           "Point,Northing,Easting,Elevation\n7,-2,1.5,3.25\n8,5,5000000.125,6\n",
           "# scan\n//Y X Z I\n-2 1.5 3.25 1 # first\n% more\n5 5000000.125 6 4\n",
           "# columns: i x y z\n0 1.5 -2 3.25\n1 5000000.125 5 6\n",
           "# we measured x y z twice\n1.5 -2 3.25 9\n5000000.125 5 6 9\n",
           "Scan 2024 01 05\nP1 1.5 -2 3.25 top\nP2 5000000.125 5 6 top\n",
           "2\n1.5 -2 3.25 -1200 10 20 30\n5000000.125 5 6 -900 10 20 30\n",
           "1\n1.5 -2 3.25 7\n0\nsecond scan\n1\n5000000.125 5 6 7 10 20 30\n",
           "x,y,z\n1.5,\u22122,0.325D+01\nx,y,z\n5000000.125,5,6\nEND\n",
           "X [mm] Y [mm] Z [um]\n1.5 -2 3250\n5000000.125 5 6000\n",
           "x,y,z\n-,-,-\n\uff11\uff0e\uff15,\uff0d2,3.25\n5000000.125,5,6\nTotal,1,3,9.25\n",
           "x,y,deviation\n1.5,-2,3.25\n5000000.125,5,6\n",
           "x|y|z\nmm|mm|um\n1.5|-2|3250\n5000000.125|5|6000\n",
           "nx,ny,nz,pos_x,pos_y,pos_z\n0,0,1,1.5,-2,3.25\n0,0,1,5000000.125,5,6\n",
       }) {
    SCOPED_TRACE(text);
    PointCloud cloud;
    EXPECT_NO_THROW(cloud = read(text));
    EXPECT_THAT(cloud.points, ElementsAre(Vec3{1.5, -2, 3.25}, Vec3{5000000.125, 5, 6}));
    EXPECT_EQ(cloud.missed, 0);
  }
}

TEST(Points, ReadsUtf16AndTakesTheUnitThatNoHeaderStates) {
  std::string wide = "\xFF\xFE";
  for (const char c : std::string_view("x;y;z (mm)\r\n1;2;3,5\r\n")) {
    wide += {c, '\0'};
  }
  EXPECT_THAT(read(wide, "\u70b9 \u7fa4.CSV", Unit::cm).points, ElementsAre(Vec3{10, 20, 3.5}));
}

TEST(Points, AFirstColumnThatCountsTheRowsIsNoCoordinate) {
  const auto numbered = [](int i) { return fmt::format("{} {} 0.5 7\n", i + 1, i % 3); };
  EXPECT_EQ(read(repeated(9, numbered)).points[8], (Vec3{2, 0.5, 7}));
  const auto gridded = [](int i) { return fmt::format("{} {} 0.5 7\n", i % 9, i / 9); };
  EXPECT_EQ(read(repeated(18, gridded)).points[10], (Vec3{1, 1, 0.5}));
}

TEST(Points, MissedPointsAreCountedAndLeftOut) {
  for (const std::string_view text :
       {"0 0 NaN\n1 2 3\n-nan inf 1.#QNAN\n4 5 6\n", "x,y,z\n0,0,\n1,2,3\n#DIV/0!,#N/A,-\n4,5,6\n",
        "1\t2\t3\n0\t0\t\n0\t\t0\n4\t5\t6\n", "4\n1 2 3\n0 0 1.70141e38\n0 0 nan\n4 5 6\n"}) {
    const PointCloud cloud = read(text);
    EXPECT_THAT(cloud.points, ElementsAre(Vec3{1, 2, 3}, Vec3{4, 5, 6})) << text;
    EXPECT_EQ(cloud.missed, 2) << text;
  }
}

TEST(Points, RefusesWhatIsAmbiguousDamagedOrCutOff) {
  const std::string even = repeated(30, [](int i) { return fmt::format("{} 1.250 2.125\n", i); });
  const std::vector<std::pair<std::string, std::string>> cases{
      {"1,5,2,5,3,5\n4,5,5,5,6,5\n", "commas may part the columns or the decimals"},
      {"0,0,3,15\n1,0,3,05\n", "commas may part the columns or the decimals"},
      {"x,y,z\n1,5,2,5,3,5\n", "commas may part the columns or the decimals"},
      {"1.5,2,3\n1.5,2,3\n1,5,2.5,3\n", "line 3: it has 4 columns"},
      {"1.5;2;3\n1,234;2;3\n", "line 2: '1,234' has another decimal mark"},
      {"1 2 3\n4 5\n7 8 9\n", "line 2: it has 2 columns"},
      {"1 2 3\n4 5 6\n7\n7 8 9\n", "line 3: it has 1 column"},
      {"1 2.O 3\n4 5 6\n", "line 1: expected a number for y, but found '2.O'"},
      {"x,y,z\nabout 1,2,3\n4,5,6\n", "line 2: expected a number for x"},
      {"1 2 3\n4 5 6\nO.5 8 9\n", "line 3: expected a number for x"},
      {"1 2 3\nlost contact\n4 5 6\n", "line 2: expected a point"},
      {"3\n1 2 3\n4 5 6\n", "cut off: line 1 counts 3 points, but 2 follow"},
      {"1\n1 2 3\n4 5 6\n", "line 1 counts 1 points, but 2 follow"},
      {"1 2 3\n4 5", "cut off"},
      {"1 2 3\n4 5 6e", "cut off"},
      {even + "30 1.250 2.1", "cut off: line 31 stops at '2.1'"},
      {repeated(3, [](int) { return repeated(40, [](int) { return "0.5 "; }) + "\n"; }), "matrix"},
      {"id,x,y\n1,1.5,2\n2,2.5,2\n", "header 'id,x,y' has no column z"},
      {"# y x gap\n1 1.5 2\n", "has no column z"},
      {"4294967296\n4294967296\n1 2 3\n", "cut off: line 2 counts"},
      {"1 2\n3 4\n", "no points"},
      {"x y z\n", "no points"},
      {"1 2 3e13\n", "over the limit"}};
  for (const auto& [text, cause] : cases) {
    const std::string& bytes = text;
    EXPECT_THAT([&] { read(bytes); }, test::refuses("scan.xyz", cause)) << text;
  }
  EXPECT_EQ(read(even + "30 1.250 2.100").points.size(), 31);
  EXPECT_THAT([&] { read("1 2 3\n", "scan.las"); }, test::refuses("scan.las", ".xyz"));
}

TEST(Points, ReadsPlyWithNoFacesAndEachVertexOfAMeshOnce) {
  const auto header = [](std::string_view format) {
    return fmt::format(
        "ply\nformat {} 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float "
        "z\nend_header\n",
        format);
  };
  const std::array<float, 9> values{1, 2, 3, 0, 0, std::nanf(""), 1, 2, 3};
  std::string binary(sizeof values, 0);
  std::memcpy(binary.data(), values.data(), sizeof values);
  for (const std::string& bytes :
       {header("ascii") + "1 2 3\n0 0 nan\n1 2 3\n", header("binary_little_endian") + binary}) {
    const PointCloud cloud = read(bytes, "scan.ply", Unit::cm);
    EXPECT_THAT(cloud.points, ElementsAre(Vec3{10, 20, 30}, Vec3{10, 20, 30}));
    EXPECT_EQ(cloud.missed, 1);
  }
  EXPECT_THAT([&] { read(header("ascii") + "1 2 3\n", "a.ply"); },
              test::refuses("a.ply", "cut off"));
  const auto facet = [](int i) {
    return fmt::format(
        "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 {} 0\nvertex 1 {} "
        "0\nendloop\nendfacet\n",
        i, i + 1);
  };
  EXPECT_THAT(read("solid\n" + repeated(2, facet) + "endsolid\n", "a.stl").points,
              ElementsAre(Vec3{}, Vec3{1, 0, 0}, Vec3{1, 1, 0}, Vec3{1, 2, 0}));
  EXPECT_THAT(read("v 1 2 3\n", "a.obj").points, ElementsAre(Vec3{1, 2, 3}));
}

}  // namespace
}  // namespace moldwright::io

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <locale>
#include <random>

#include "moldwright/io/mesh_file.hpp"
#include "moldwright/io/msh_file.hpp"
#include "moldwright/io/text.hpp"
#include "moldwright/io/textured_file.hpp"
#include "moldwright/mesh/repair.hpp"
#include "moldwright/mesh/topology.hpp"
#include "refusal.hpp"
#include "support/scratch.hpp"
#include "support/shapes.hpp"

namespace moldwright::io {
namespace {

using namespace std::string_literals;
using mesh::Mesh;

const Mesh brick = test::box({-1.5, 0, 0}, {1.5, 2, 4});

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  EXPECT_NE(text.find(from), std::string::npos) << from;
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

template <class Value>
std::string raw(Value value, bool big_endian = false) {
  auto bytes = std::bit_cast<std::array<char, sizeof value>>(value);
  if (big_endian) {
    std::ranges::reverse(bytes);
  }
  return {bytes.begin(), bytes.end()};
}

std::string widened(std::string_view text, int width, bool big_endian) {
  std::string result;
  for (const char c : text) {
    result += big_endian ? std::string(width - 1, '\0') + c : c + std::string(width - 1, '\0');
  }
  return result;
}

/// A line for each item, with its three numbers in `form`.
template <class Items>
std::string lines(const Items& items, std::string_view form, int shift = 0) {
  std::string text;
  for (const auto& item : items) {
    const auto at = [&](int k) { return static_cast<double>(item[k]) + shift; };
    text += fmt::format(fmt::runtime(form), at(0), at(1), at(2));
  }
  return text;
}

std::string text_stl() {
  std::string text = "solid a brick\n";
  for (std::size_t t = 0; t < 12; ++t) {
    text += "facet normal 0 0 0\n outer loop\n" + lines(brick.corners(t), "  vertex {} {} {}\n") +
            " endloop\nendfacet\n";
  }
  return text + "endsolid a brick\n";
}

std::string binary_stl(std::string header = "", std::uint32_t count = 12) {
  header.resize(80);
  header += raw(count);
  for (std::size_t t = 0; t < 12; ++t) {
    header += raw(std::array{NAN, 0.0F, 7.0F});
    for (const Vec3& p : brick.corners(t)) {
      header += raw(static_cast<float>(p.x)) + raw(static_cast<float>(p.y)) +
                raw(static_cast<float>(p.z));
    }
    header += "\x1F\xFC";  // A color.
  }
  return header;
}

std::string text_ply() {
  return "ply\nformat ascii 1.0\ncomment no end_header here\nelement vertex 8\nproperty float x\n"
         "property float y\nproperty float z\nelement face 12\n"
         "property list uchar int vertex_indices\nend_header\n" +
         lines(brick.vertices, "{} {} {}\n") + lines(brick.triangles, "3 {} {} {}\n");
}

const std::vector<std::array<int, 4>> quads{{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4},
                                            {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};

/// Quads and doubles among other properties and elements. Its data starts with a newline.
std::string binary_ply(bool big, std::string_view ending) {
  std::string bytes = replaced(
      "ply\nformat binary_"s + (big ? "big" : "little") +
          "_endian 1.0\nelement vertex 8\nproperty uchar red\nproperty double z\n"
          "property float32 x\nproperty short y\nelement edge 1\nproperty list int short ends\n"
          "element face 6\nproperty list uchar float texcoord\n"
          "property list ushort uint vertex_index\nproperty char flag\nend_header\n",
      "\n", ending);
  for (const Vec3& p : brick.vertices) {
    bytes += '\n' + raw(p.z, big) + raw(static_cast<float>(p.x), big) +
             raw(static_cast<std::int16_t>(p.y - 2), big);
  }
  bytes += raw(2, big) + "abcd";
  for (const auto& [a, b, c, d] : quads) {
    bytes += "\1abcd" + raw(std::uint16_t{4}, big) + raw(a, big) + raw(b, big) + raw(c, big) +
             raw(d, big) + "\r";
  }
  return bytes;
}

std::string text_obj() {
  return lines(brick.vertices, "v {} {} {}\n") + lines(brick.triangles, "f {} {} {}\n", 1);
}

class MeshReading : public testing::Test {
 protected:
  Mesh read(const std::string& extension, std::string_view bytes, Unit unit = Unit::mm) const {
    return read_mesh(scratch.write("部品 1." + extension, bytes), unit);
  }

  void expect_brick(const std::string& extension, std::string_view bytes) const {
    SCOPED_TRACE(testing::PrintToString(bytes.substr(0, 200)));
    const Mesh mesh = read(extension, bytes);
    EXPECT_EQ(mesh.triangles.size(), 12U);
    EXPECT_TRUE(mesh::count_edges(mesh).closed());
    EXPECT_TRUE(mesh::bounds(mesh).size() == (Vec3{3, 2, 4}));
    EXPECT_NEAR(mesh::volume(mesh), 24, 1e-12);
  }

  void expect_refused(const std::string& extension, std::string_view bytes,
                      const std::string& cause) const {
    EXPECT_THAT([&] { read(extension, bytes); }, test::refuses("部品 1." + extension, cause));
  }

  Mesh read_polygon(const std::vector<Vec3>& corners) const {
    std::string text = lines(corners, "v {} {} {}\n") + "f";
    for (std::size_t i = 1; i <= corners.size(); ++i) {
      text += fmt::format(" {}", i);
    }
    return read("obj", text);
  }

  test::Scratch scratch;
};

TEST_F(MeshReading, TextAsPeopleSaveIt) {
  for (const auto& [extension, text] :
       {std::pair("stl", text_stl()), std::pair("PLY", text_ply()), std::pair("Obj", text_obj())}) {
    std::string upper = text;
    std::ranges::transform(text, upper.begin(), [](char c) { return std::toupper(c); });
    const std::string crlf = replaced(text, "\n", "\r\n");
    for (const std::string& form :
         {text, crlf, replaced(text, "\n", "\r"), "\xEF\xBB\xBF" + text,
          "\xFF\xFE" + widened(crlf, 2, false), "\xFE\xFF" + widened(text, 2, true),
          widened(text, 2, false), widened(text, 4, true), upper, replaced(text, " ", " \t"),
          "\n" + replaced(text, "\n", " \n\n "), text.substr(0, text.size() - 1), text + "\x1A",
          replaced(replaced(text, "1.5", "+1.5"), "-+", "-"), replaced(text, "1.5", "0.15E+001"),
          replaced(text, "1.5", "1,5"), replaced(text, " ", "\xC2\xA0")}) {
      expect_brick(extension, form);
    }
  }
}

TEST_F(MeshReading, TheLocaleDoesNotMatter) {
  struct German : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\1"; }
  };
  const std::locale old = std::locale::global(std::locale(std::locale(), new German));
  mesh::send(brick, *mesh_writer(scratch / "out.obj"));
  expect_brick("obj", test::file_bytes(scratch / "out.obj"));
  std::locale::global(old);
}

TEST(Text, DecodesWideCharactersAndReadsOnlyWholeNumbers) {
  EXPECT_EQ(decode_text("\xFF\xFE\xE9\x00\xE8\x90\x3D\xD8\x00\xDE"s), "é部😀");
  for (const char* word : {"", "+", "+-1", "1.5mm", "1,234.5", "1,2,3", "0x10"}) {
    EXPECT_FALSE(parse_number(word)) << word;
  }
  EXPECT_EQ(parse_number("-.5e1"), -5);
}

TEST_F(MeshReading, UnitsScaleFormatsThatStateNone) {
  EXPECT_EQ(mesh::bounds(read("stl", binary_stl(), Unit::in)).high.z, 4 * 25.4);
}

TEST_F(MeshReading, BinaryStl) {
  for (const std::string& form :
       {binary_stl(), binary_stl("solid brick\nfacet normal"), binary_stl("solid brick") + "\r\n",
        binary_stl("solid") + std::string(100, '\0'), binary_stl() + std::string(50, 'x'),
        binary_stl("\xFF\xFEs\0o\0l\0i\0d\0"s) + "x", binary_stl("", 0)}) {
    expect_brick("stl", form);
  }
}

TEST_F(MeshReading, TextStl) {
  const std::string text = text_stl();
  for (const std::string& form :
       {replaced(text, "endfacet\nfacet", "endfacet\nendsolid\nsolid facet 2\nfacet"),
        replaced(text, "end", "end "), replaced(text, "normal 0 0 0", "normal nan -1.#IND 5"),
        replaced(text, " normal 0 0 0", ""), replaced(text, " a brick", ""),
        replaced(text, "a brick", "\x95\x94\x95\x69"), replaced(text, "\n", " ")}) {
    expect_brick("stl", form);
  }
}

TEST_F(MeshReading, BadStl) {
  expect_refused("stl", binary_stl("solid").substr(0, 500), "cut off");
  expect_refused("stl", binary_stl("solid").substr(0, 84), "cut off");
  expect_refused("stl", binary_stl("", UINT32_MAX), "counts 4294967295 triangles and it holds 12");
  expect_refused("stl", binary_stl("", 7), "counts 7 triangles but it holds 12");
  expect_refused("stl", replaced(binary_stl(), raw(4.0F), raw(INFINITY)),
                 "triangle 3 has a coordinate that is not finite");
  expect_refused("stl", binary_stl("", 0).substr(0, 84), "no triangles");
  expect_refused("stl", "solid\nendsolid\n", "no triangles");
  expect_refused("stl", replaced(text_stl(), "endsolid a brick\n", ""), "cut off");
  expect_refused("stl", text_stl().substr(0, 333), "cut off");
  expect_refused("stl", replaced(text_stl(), "-1.5", "NaN"), "line 4: 'NaN' is not a finite");
  expect_refused("stl", replaced(text_stl(), "-1.5", "1e999"), "not a finite");
  expect_refused("stl", replaced(text_stl(), "-1.5", "1e30"), "over the limit");
  expect_refused("stl", replaced(text_stl(), "-1.5", "x"), "line 4: expected a number");
}

TEST_F(MeshReading, Ply) {
  for (const char* ending : {"\n", "\r\n", "\r"}) {
    expect_brick("ply", binary_ply(false, ending));
    expect_brick("ply", binary_ply(true, ending));
  }
  expect_brick("ply",
               "ply\nformat ascii 1.0\nelement tristrips 1\nproperty list int int vertex_indices\n"
               "element vertex 8\nproperty float x\nproperty float y\nproperty float z\n"
               "property float nx\nend_header\n20 4 0 5 1 7 3 6 2 4 0 -1 0 2 1 3 -1 4 5 6 7\n" +
                   lines(brick.vertices, "{} {} {} nan\n"));
}

TEST_F(MeshReading, BadPly) {
  const std::string binary = binary_ply(false, "\n");
  expect_refused("ply", binary.substr(0, binary.size() - 1), "cut off");
  expect_refused("ply", binary.substr(0, 47), "cut off");
  expect_refused("ply", replaced(binary, "vertex 8", "vertex 200000000"), "cut off");
  expect_refused("ply", replaced(binary, "face 6", "face 9000000000"), "over the limit");
  expect_refused("ply", replaced(binary, raw(4.0), raw(infinity)), "vertex 5 has a coordinate");
  expect_refused("ply", replaced(text_ply(), "face 12", "face 13"), "cut off");
  expect_refused("ply", replaced(text_ply(), "face 12", "face 11"), "more than its header counts");
  expect_refused("ply", replaced(text_ply(), "3 0 2 3", "3 0 2 8"),
                 "line 19: there is no vertex 8");
  expect_refused("ply", replaced(text_ply(), "float z", "float w"), "no property 'z'");
  expect_refused("ply", text_obj(), "not a PLY file");
}

TEST_F(MeshReading, Obj) {
  const std::string vertices = lines(brick.vertices, "v {} {} {} 0.5 0.5 0.5 # gray\n");
  std::string polygons;
  for (const auto& [a, b, c, d] : quads) {
    polygons += fmt::format("f {} {} \\\n {}\\\n{}\n", a + 1, b + 1, c + 1, d + 1);
  }
  for (const std::string& form :
       {vertices + lines(brick.triangles, "f {} {} {}#x\n", -8) + "v 0 0 0\n", vertices + polygons,
        polygons + vertices,
        "mtllib missing.mtl\n# C:\\parts\\\n" + vertices + "vn 0 0 1\nvt 0 0\ng a b\nl 1 2\n" +
            lines(brick.triangles, "usemtl red\nf {}//1 {}/1/1 {}/1\n", 1)}) {
    expect_brick("obj", form);
  }
}

TEST_F(MeshReading, BadObj) {
  expect_refused("obj", text_obj() + "f 1 2", "cut off");
  expect_refused("obj", text_obj() + "f 1 2 9\n", "line 21: there is no vertex 9");
  expect_refused("obj", text_obj() + "f 0 1 2\n", "there is no vertex 0");
  expect_refused("obj", "v 1 2\nv 1 2 3\n", "line 1: expected a number");
  expect_refused("obj", "v 1 2 -1.#INF\n", "not a finite");
  expect_refused("obj", "v 1 2 3\n", "no triangles");
}

TEST_F(MeshReading, EmptyMissingAndUnknownFiles) {
  for (const char* extension : {"stl", "ply", "obj", "3mf"}) {
    expect_refused(extension, "", "empty");
  }
  expect_refused("off", "OFF", ".stl, .ply, .obj or .3mf");
  EXPECT_THAT([&] { read_mesh(scratch / "a.stl"); }, test::refuses("a.stl", "no such file"));
  std::filesystem::create_directory(scratch / "b.stl");
  EXPECT_THAT([&] { read_mesh(scratch / "b.stl"); }, test::refuses("b.stl", "folder"));
  std::filesystem::resize_file(scratch.write("c.stl", ""), 9'000'000'000);  // Sparse.
  EXPECT_THAT([&] { read_mesh(scratch / "c.stl"); }, test::refuses("c.stl", "over the limit"));
}

TEST_F(MeshReading, ConcavePolygonsAreCoveredExactlyOnce) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> any(0.05, 1);
  for (int count = 4; count < 100; ++count) {
    std::vector<Vec3> star;
    for (int i = 0; i < count; ++i) {
      const double angle = radians(360.0 * (i + any(random) / 2) / count);
      star.push_back(any(random) * Vec3{std::cos(angle), 0, std::sin(angle)});
    }
    double area = 0;
    for (int i = 0; i < count; ++i) {
      area += norm(cross(star[i], star[(i + 1) % count])) / 2;
    }
    EXPECT_NEAR(mesh::area(read_polygon(star)), area, 1e-12) << count;
  }
}

TEST_F(MeshReading, PolygonsWithAHoleOrStraightCornersGetNoFlatTriangle) {
  const std::vector<Vec3> frame{{0, 0, 0}, {2, 0, 0}, {4, 0, 0}, {4, 4, 0}, {0, 4, 0}, {0, 0, 0},
                                {1, 1, 0}, {1, 3, 0}, {3, 3, 0}, {3, 1, 0}, {1, 1, 0}};
  const std::vector<Vec3> spike{{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {1, 12, 0}};
  for (std::vector<Vec3> corners : {frame, spike}) {
    for (std::size_t start = 0; start < corners.size(); ++start) {
      std::ranges::rotate(corners, corners.begin() + 1);
      const Mesh mesh = read_polygon(corners);
      EXPECT_NEAR(mesh::area(mesh), 12, 1e-12);
      for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
        EXPECT_GT(mesh::area_vector(mesh.corners(t)).z, 0.1);
      }
    }
  }
}

TEST_F(MeshReading, RealStlFilesWithFaultsComeOutClosed) {
  for (const char* name : {"motor.stl", "propeller.stl", "video_part.stl"}) {
    Mesh mesh = read_mesh(test::sample_part(name));
    const double area = mesh::area(mesh);
    EXPECT_FALSE(mesh::count_edges(mesh).closed()) << name;
    mesh::repair(mesh);
    EXPECT_TRUE(mesh::count_edges(mesh).closed()) << name;
    EXPECT_NEAR(mesh::area(mesh) / area, 1, 1e-4) << name;
    EXPECT_THAT(mesh::repair(mesh), testing::IsEmpty()) << name;
  }
}

/// For each triangle of a file, whether its coordinates are a tenth of its corners' x and y.
std::vector<bool> mapped_triangles(std::string_view name, const std::string& text) {
  const test::Scratch folder;
  const mesh::TexturedMesh textured = read_textured_mesh(folder.write(name, text));
  EXPECT_EQ(textured.mesh.triangles, read_mesh(folder / name).triangles);
  std::vector<bool> mapped;
  for (std::size_t t = 0; t < textured.uvs.size(); ++t) {
    mapped.push_back(
        std::ranges::equal(textured.uvs[t], textured.mesh.corners(t), {}, {}, [](Vec3 p) {
          return Vec2{p.x, p.y} / 10;
        }));
  }
  return mapped;
}

TEST(TextureCoordinates, ObjCountsFromEitherEndAndABadOneSpoilsOnlyItsFace) {
  const std::string text =
      "v 0 0 0\nv 10 0 0\nv 10 5 0\nv 0 5 0\nvt 0 0.5 0\nvt oops\nvt 1 0,5\nvt 1\nvt 0 0\n"
      "f 1/5 2/4/1 3/3 4/1\nf 1/-1 2/-2 3/-3\nvt 9 9\n"
      "f 1/5 2/2 3/3\nf 1/5 2/77 3/3\nf 1//1 2//1 3//1\nf 1 2 3\n";
  EXPECT_EQ(mapped_triangles("a.obj", text),
            (std::vector{true, true, true, false, false, false, false}));
}

TEST(TextureCoordinates, PlyHasThemAtVerticesOrInFaces) {
  const std::string start =
      "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\n"
      "property float z\n";
  const std::string indices = "property list uchar int vertex_indices\nend_header\n";
  for (const char* names :
       {"property float s\nproperty float t\n", "property float u\nproperty float v\n",
        "property float texture_u\nproperty float texture_v\n"}) {
    std::string text = start + names;
    text += "element face 2\n" + indices;
    text += "0 0 0 0 0\n10 0 0 1 0\n10 5 0 1 .5\n0 5 0 ? .5\n3 0 1 2\n3 0 2 3\n";
    EXPECT_EQ(mapped_triangles("a.ply", text), (std::vector{true, false}));
  }
  EXPECT_EQ(mapped_triangles(
                "a.ply", start + "element face 3\nproperty list uchar float texcoord\n" + indices +
                             "0 0 0\n10 0 0\n10 5 0\n0 5 0\n0 3 0 1 2\n"
                             "8 0 0 1 0 1 .5 0 .5 4 0 1 2 3\n2 0 0 3 0 1 2\n"),
            (std::vector{false, true, true, false}));
}

TEST(Msh, GivesTrianglesAndQuadranglesByTheNumbersOfTheirNodes) {
  const test::Scratch scratch;
  const std::string nodes = "$Nodes\n4\n7 0 0 0\n9 2 0 0\n3 2 1 0\n4 0 1 0\n$EndNodes\n";
  const auto read = [&](const std::string& version, const std::string& elements) {
    const std::string text = "$MeshFormat\n" + version + "\n$EndMeshFormat\n" + nodes + elements;
    return read_msh(scratch.write("a.msh", text), Unit::cm);
  };
  const std::string start = "$Elements\n3\n1 1 2 0 1 7 9\n2 3 2 0 1 7 9 3 4\n";
  EXPECT_DOUBLE_EQ(mesh::area(read("2.2 0 8", start + "3 2 0 7 3 9\n$EndElements\n")), 300);
  EXPECT_THAT([&] { read("2.2 0 8", start); }, test::refuses("a.msh", "a whole number"));
  EXPECT_THAT([&] { read("2.2 0 8", start + "3 2 0 7 3 5\n"); }, test::refuses("a.msh", "a node"));
  EXPECT_THAT([&] { read("4.1 0 8", ""); }, test::refuses("a.msh", "version 2"));
}

}  // namespace
}  // namespace moldwright::io

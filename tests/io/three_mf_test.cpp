#include <fmt/core.h>
#include <gtest/gtest.h>
#include <zip.h>

#include <map>

#include "moldwright/io/mesh_file.hpp"
#include "refusal.hpp"
#include "support/scratch.hpp"

namespace moldwright::io {
namespace {

/// Object 1: a corner of a cube of side 6, with volume 36.
const std::string corner = R"(<object id="1"><mesh><vertices>
<vertex x="0" y="0" z="0"/><vertex x="+6" y="0" z="0"/><vertex z="0" y="0.6E+001" x="0"/>
<vertex x="0" y="0" z=" 6,0 "/></vertices><triangles><triangle v1="0" v2="2" v3="1" pid="1"/>
<triangle v1="0" v2="1" v3="3"/><triangle v1="1" v2="2" v3="3"/><triangle v1="2" v2="0" v3="3"/>
</triangles></mesh></object>)";

std::string model(const std::string& objects, const std::string& items = R"(<item objectid="1"/>)",
                  const std::string& unit = "millimeter") {
  return fmt::format(
      R"(<model unit="{}" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
xmlns:p="urn:other"><resources>{}</resources><build>{}</build></model>)",
      unit, objects, items);
}

std::string group(int id, const std::string& components) {
  return fmt::format(R"(<object id="{}"><components>{}</components></object>)", id, components);
}

/// Objects 2 to `last`, each with `copies` of the one before, and `last` as the build.
std::string tower(int last, int copies) {
  std::string objects = corner;
  for (int id = 2; id <= last; ++id) {
    std::string components;
    for (int i = 0; i < copies; ++i) {
      components += fmt::format(R"(<component objectid="{}"/>)", id - 1);
    }
    objects += group(id, components);
  }
  return model(objects, fmt::format(R"(<item objectid="{}"/>)", last));
}

class ThreeMf : public testing::Test {
 protected:
  void pack(const std::map<std::string, std::string>& entries) const {
    zip_t* archive = zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
    for (const auto& [name, text] : entries) {
      const auto index = zip_file_add(archive, name.c_str(),
                                      zip_source_buffer(archive, text.data(), text.size(), 0), 0);
      zip_set_file_compression(archive, index, ZIP_CM_DEFLATE, 1);
    }
    ASSERT_EQ(zip_close(archive), 0);
  }

  mesh::Mesh read(const std::string& text) const {
    pack({{"3D/3dmodel.model", text}});
    return read_mesh(path, Unit::m);
  }

  void expect_refused(const std::string& text, const std::string& cause) const {
    EXPECT_THAT([&] { read(text); }, test::refuses("part.3mf", cause));
  }

  /// Reads a sound archive after `damage(bytes)`.
  template <class Damage>
  void expect_damage_refused(const Damage& damage, const std::string& cause) const {
    pack({{"3D/3dmodel.model", model(corner)}});
    std::string bytes = test::file_bytes(path);
    damage(bytes);
    EXPECT_THAT([&] { read_mesh(scratch.write("bad.3mf", bytes)); },
                test::refuses("bad.3mf", cause));
  }

  test::Scratch scratch;
  std::filesystem::path path = scratch / "part.3mf";
};

TEST_F(ThreeMf, TheFilesOwnUnitScalesVerticesAndOffsets) {
  const std::map<std::string, double> units{{"micron", 0.001},  {"millimeter", 1},
                                            {"centimeter", 10}, {"inch", 25.4},
                                            {"foot", 304.8},    {"meter", 1000}};
  for (const auto& [unit, size] : units) {
    const auto mesh =
        read(model(corner, R"(<item objectid="1" transform="1 0 0 0 1 0 0 0 1 4 0 0"/>)", unit));
    EXPECT_DOUBLE_EQ(mesh::bounds(mesh).high.x, 10 * size);
  }
}

TEST_F(ThreeMf, ComponentsArePlacedBeforeTheBuildAndMirrorsStayOutward) {
  const auto mesh = read(
      model(corner + group(2, R"(<component objectid="1" transform="-2 0 0 0 1 0 0 0 1 20 0 0"/>)"),
            R"(<item objectid="2" transform="0 1 0 -1 0 0 0 0 1 0 0 5"/>)"));
  EXPECT_TRUE(mesh::bounds(mesh).low == (Vec3{-6, 8, 5}));
  EXPECT_TRUE(mesh::bounds(mesh).high == (Vec3{0, 20, 11}));
  EXPECT_NEAR(mesh::volume(mesh), 72, 1e-9);
  EXPECT_EQ(read(tower(4, 2)).triangles.size(), 32U);
}

TEST_F(ThreeMf, FollowsTheRootLinkAndObjectsInOtherParts) {
  pack({{"_rels/.rels",
         R"(<Relationships><Relationship Target="/a.png" Type="x/thumbnail"/>
<Relationship Target="/3d/Main.model" Type="x/3dmodel"/></Relationships>)"},
        {"3D/main.model",
         "\xEF\xBB\xBF" + model(group(1, R"(<component p:path="/a%20b.model" objectid="1"/>)") +
                                R"(<p:object id="1"><vertex/></p:object>)")},
        {"a b.model", model(corner, "")}});
  EXPECT_NEAR(mesh::volume(read_mesh(path)), 36, 1e-9);
}

TEST_F(ThreeMf, RefusesBadModels) {
  const auto mesh_of = [](const std::string& body) {
    return model(R"(<object id="1"><mesh>)" + body + "</mesh></object>");
  };
  expect_refused(model(corner, ""), "empty");
  expect_refused(model(corner, R"(<item objectid="7"/>)"), "no object 7");
  expect_refused(model(corner, R"(<item objectid="1" transform="1 0 0"/>)"), "12 finite numbers");
  expect_refused(model(corner, "", "furlong"), "'furlong' is not a unit");
  expect_refused(model(corner).substr(0, 300), "cut off");
  expect_refused(mesh_of(R"(<vertex x="nan" y="0" z="0"/>)"), "line 2: x is 'nan'");
  expect_refused(mesh_of(R"(<triangle v1="0" v2="1" v3="2"/>)"), "there is no vertex 0");
  expect_refused(mesh_of("<p:beamlattice/>"), "is not read");
  expect_refused(R"(<!DOCTYPE a [<!ENTITY b "c">]>)" + model(corner), "DOCTYPE");
}

TEST_F(ThreeMf, RefusesComponentsWithoutEnd) {
  expect_refused(
      model(group(1, R"(<component objectid="2"/>)") + group(2, R"(<component objectid="1"/>)")),
      "a component of itself");
  expect_refused(tower(1000, 1), "levels of components are over the limit");
  expect_refused(tower(30, 10), "over the limit");
}

TEST_F(ThreeMf, RefusesBadArchives) {
  // The directory gives an entry's checksum 16 bytes after its signature, and its size at 24.
  const auto set = [](std::size_t offset, std::string_view value) {
    return [=](std::string& bytes) {
      bytes.replace(bytes.rfind("PK\1\2") + offset, value.size(), value);
    };
  };
  expect_damage_refused([](std::string& bytes) { bytes.resize(200); }, "cut off");
  expect_damage_refused([](std::string& bytes) { bytes = "solid"; }, "not a 3MF file");
  expect_damage_refused(set(16, "abcd"), "CRC");
  expect_damage_refused(set(24, "abcd"), "unpacked bytes are over the limit");
  expect_damage_refused(set(24, {"\1\0\0\0", 4}), "larger than it says");
}

}  // namespace
}  // namespace moldwright::io

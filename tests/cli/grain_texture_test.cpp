#include <gmock/gmock.h>

#include <cstring>
#include <numbers>

#include "moldwright/io/image.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "moldwright/mesh/colors.hpp"
#include "run.hpp"
#include "support/shapes.hpp"

namespace moldwright::test {
namespace {

using testing::HasSubstr;

class GrainTexture : public testing::Test {
 protected:
  GrainTexture() {
    save(box({0, 0, 0}, {4, 4, 2}), folder / "block.stl");
    io::write_png(folder / "color.png", io::ColorImage{1, 1, {255, 51, 0}});
  }

  Outcome grain(const std::string& more) const {
    return run(folder, "grain block.stl -o out.stl --pitch 0.1 " + more);
  }

  Scratch folder;
};

TEST_F(GrainTexture, TheChannelGivesTheHeight) {
  ASSERT_EQ(grain("--texture color.png --channel green --depth 0.5").status, 0);
  EXPECT_NEAR(mesh::bounds(io::read_mesh(folder / "out.stl")).high.z, 2.1, 1e-5);
}

TEST_F(GrainTexture, TheImageGivesItsOwnWidth) {
  // A PNG of 2 by 1 pixels, black and white, at 1000 pixels a meter.
  using namespace std::string_view_literals;
  folder.write("scan.png",
               "\x89\x50\x4e\x47\x0d\x0a\x1a\x0a\x00\x00\x00\x0d\x49\x48\x44\x52\x00\x00\x00"
               "\x02\x00\x00\x00\x01\x08\x00\x00\x00\x00\xd1\x49\x20\x56\x00\x00\x00\x09\x70"
               "\x48\x59\x73\x00\x00\x03\xe8\x00\x00\x03\xe8\x01\xb5\x7b\x52\x6b\x00\x00\x00"
               "\x0b\x49\x44\x41\x54\x78\x9c\x63\x60\xf8\x0f\x00\x01\x02\x01\x00\x42\xbe\xbc"
               "\x68\x00\x00\x00\x00\x49\x45\x4e\x44\xae\x42\x60\x82"sv);
  const auto bytes = [&](const std::string& tile) {
    EXPECT_EQ(grain("--texture scan.png --tile " + tile).status, 0);
    return file_bytes(folder / "out.stl");
  };
  EXPECT_TRUE(bytes("image") == bytes("2"));
}

TEST_F(GrainTexture, ARoughnessIsInMicrometers) {
  EXPECT_NEAR(grain("--texture sand --roughness 12 --json").number("/roughness"), 12, 1.5);
}

TEST_F(GrainTexture, ARegularBuiltInIsUnfoldedUnlessAMappingIsGiven) {
  for (const auto& [options, mapping] : {std::pair{"--texture knurl", "unfold"},
                                         {"--texture hexagons", "unfold"},
                                         {"--texture knurl --mapping patches", "patches"},
                                         {"--texture color.png", "patches"},
                                         {"", "patches"}}) {
    EXPECT_THAT(grain(std::string("--json ") + options).out,
                HasSubstr(std::string(R"("mapping":")") + mapping))
        << options;
  }
}

TEST_F(GrainTexture, TheSummaryLeavesNoScaledWallOut) {
  // Six blocks take one repeat around 14 mm, and the smallest takes it around 10 mm.
  mesh::Mesh blocks = box({-5, 0, 0}, {-2.5, 2.5, 1});
  for (int i = 0; i < 6; ++i) {
    blocks = joined(blocks, box({6.0 * i, 0, 0}, {6.0 * i + 3.5, 3.5, 1}));
  }
  save(blocks, folder / "block.stl");
  const std::string summary = grain("--texture knurl --depth 0.1").out;
  EXPECT_THAT(summary, HasSubstr("2 more"));
  EXPECT_THAT(summary, HasSubstr("by -28.57%"));
}

TEST_F(GrainTexture, TheCutOnAFilletRunsRoundItWithNoTeeth) {
  folder.write(
      "knob.mold",
      "export revolve(polyline([[0, 0, 0], [20, 0, 0], [19, 0, 20], [0, 0, 20]], radius: [0, 4]))");
  const std::string summary =
      run(folder, "grain knob.mold -o out.stl --texture hexagons --tile 20 --pitch 0.2").out;
  const std::size_t at = summary.find("line up along ");
  ASSERT_NE(at, std::string::npos) << summary;
  // Halfway up the fillet, the knob has a radius of 18. A border of teeth is 1.7 times as long.
  EXPECT_NEAR(std::stod(summary.substr(at + 14)) / (36 * std::numbers::pi), 1.1, 0.1);
}

TEST_F(GrainTexture, ConflictsAreRefusedAndWriteNothing) {
  for (const auto& [options, cause] :
       {std::pair{"--texture vdi30 --depth 0.1", "leave out --depth"},
        {"--texture vdi30 --roughness 2", "leave out --roughness"},
        {"--depth 0.1 --roughness 2", "give one of them"},
        {"--roughness -2", "--roughness"},
        {"--channel red", "is for an image file"},
        {"--texture color.png --channel alpha", "no alpha"},
        {"--texture color.png --tile image", "states no resolution"},
        {"--texture color.png --roughness 2", "is flat"},
        {"--mapping uv", "OBJ or PLY"},
        {"--mapping uv --tile 5", "--uv-repeats"},
        {"--mapping uv --texture color.png --tile image", "--uv-repeats"},
        {"--show depth", "--picture"}}) {
    const Outcome outcome = grain(options);
    EXPECT_EQ(outcome.status, 2) << options;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
    EXPECT_FALSE(std::filesystem::exists(folder / "out.stl"));
  }
}

TEST_F(GrainTexture, AnObjBringsItsCoordinatesInAnyUnit) {
  folder.write("sheet.obj",
               "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 2 0\nvt 2 2\nvt 0 2\n"
               "f 1/1 2/2 3/3 4/4\n");
  EXPECT_THAT(
      run(folder, "grain sheet.obj -o out.stl --units cm --mapping uv --texture knurl --pitch 0.1")
          .out,
      HasSubstr("5 mm wide"));
}

TEST_F(GrainTexture, EachVertexOfAPlyCarriesItsDraftAndThatColor) {
  save(sphere(5, 64), folder / "ball.stl");
  const Outcome outcome = run(
      folder, "grain ball.stl -o out.ply --pitch 0.3 --depth 0.001 --pull +z --show draft --json");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const std::string bytes = file_bytes(folder / "out.ply");
  EXPECT_EQ(outcome.number("/forecast/bytes"), bytes.size());
  const char* record = &bytes[bytes.find("end_header\n") + 11];
  for (const Vec3 vertex : io::read_mesh(folder / "out.ply").vertices) {
    std::array<std::uint8_t, 3> color{};
    float draft = 0;
    std::memcpy(color.data(), record + 24, 3);
    std::memcpy(&draft, record + 27, 4);
    ASSERT_NEAR(draft, degrees(std::asin(std::abs(normalized(vertex).z))), 1);
    ASSERT_EQ(color, mesh::color_of_step(mesh::step_on({"", "", 0, 20}, draft)));
    record += 31;
  }
}

}  // namespace
}  // namespace moldwright::test

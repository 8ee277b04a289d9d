#include "moldwright/grain/textures.hpp"

#include <gmock/gmock.h>

#include <bit>
#include <numeric>

#include "moldwright/core/error.hpp"
#include "moldwright/mesh/textured_mesh.hpp"
#include "relief_support.hpp"
#include "support/shapes.hpp"

namespace moldwright::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

auto refuses(const std::string& cause) {
  return testing::ThrowsMessage<InputError>(HasSubstr(cause));
}

/// The faces of a part whose middles pass `test`.
std::vector<bool> faces_where(const part::Part& part, const std::function<bool(Vec3)>& test) {
  std::vector<bool> faces;
  for (const part::FaceInfo& face : part.faces()) {
    faces.push_back(test(face.center));
  }
  return faces;
}

/// The least and the greatest `height` of the vertices for which it is a number.
Vec2 range_of(const mesh::Mesh& mesh, const std::function<double(Vec3)>& height) {
  Vec2 range{infinity, -infinity};
  for (const double value : measure(mesh, height)) {
    range = {std::fmin(range.x, value), std::fmax(range.y, value)};
  }
  return range;
}

/// The mean absolute bend of the heights across a row or a column, on around the borders.
double bend_at(const io::HeightImage& image, int line, bool is_row) {
  const int size = image.width;
  double sum = 0;
  for (int i = 0; i < size; ++i) {
    const auto at = [&](int k) {
      return image.values[is_row ? k % size * size + i : i * size + k % size];
    };
    sum += std::abs(at(line) - 2 * at(line + 1) + at(line + 2));
  }
  return sum / size;
}

TEST(BuiltIns, EachFillsTheRangeAndIsAsSmoothOverItsBordersAsInside) {
  for (const char* name : {"leather", "sand", "wood", "stone", "knurl", "hexagons", "vdi30"}) {
    const io::HeightImage image = grain::built_in_finish(name).image;
    ASSERT_EQ(image.width, image.height);
    EXPECT_EQ(std::ranges::min(image.values), 0);
    EXPECT_EQ(std::ranges::max(image.values), 1);
    for (const bool is_row : {false, true}) {
      double inside = 0;
      for (int line = 0; line < image.width - 2; ++line) {
        inside = std::max(inside, bend_at(image, line, is_row));
      }
      EXPECT_LE(bend_at(image, image.width - 1, is_row), inside + 1e-6) << name;
    }
  }
}

TEST(BuiltIns, TheSeedChangesTheIrregularOnes) {
  for (const char* name : {"sand", "wood", "stone", "vdi30"}) {
    EXPECT_FALSE(grain::load_texture(name, 1).values == grain::load_texture(name, 2).values);
  }
  EXPECT_TRUE(grain::load_texture("sand", 2).values == grain::load_texture("SAND", 2).values);
}

TEST(BuiltIns, LeatherStaysAsItWasReleased) {
  std::uint64_t sum = 0;
  for (const float value : grain::leather().values) {
    sum = 31 * sum + std::bit_cast<std::uint32_t>(value);
  }
  EXPECT_EQ(sum, 16740502543847848719U);
}

TEST(BuiltIns, AVdiGradeIsFoundInEachSpellingAndBringsItsSize) {
  for (const char* name : {"vdi20", "vdi:20", "VDI-20"}) {
    EXPECT_NEAR(grain::find_built_in(name).value().roughness.value(), 0.001, 1e-12);
  }
  EXPECT_NEAR(grain::find_built_in("vdi40")->tile / grain::find_built_in("vdi0")->tile, 100, 1e-9);
  EXPECT_FALSE(grain::find_built_in("vdi.png"));
  EXPECT_THAT([] { grain::find_built_in("vdi46"); }, refuses("0 to 45"));
  EXPECT_THAT([] { grain::built_in_finish("silk"); }, refuses("hexagons"));
  for (const grain::BuiltIn& listed : grain::built_ins()) {
    EXPECT_EQ(grain::find_built_in(listed.name).value().description, listed.description);
  }
}

/// The Ra of a ball about the origin, from points inside its triangles.
double roughness_of_ball(const mesh::Mesh& mesh) {
  std::vector<double> heights;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto [a, b, c] = mesh.corners(t);
    // Three such points integrate a quadratic over a triangle exactly.
    for (const Vec3 corner : {a, b, c}) {
      heights.push_back(norm((a + b + c) / 6 + corner / 2));
    }
  }
  const auto count = static_cast<double>(heights.size());
  const double mean = std::accumulate(heights.begin(), heights.end(), 0.0) / count;
  return std::accumulate(heights.begin(), heights.end(), 0.0,
                         [&](double sum, double h) { return sum + std::abs(h - mean) / count; });
}

TEST(Roughness, AFinishHasItsRaAndACoarsePitchIsNotedOrRefused) {
  const io::HeightImage image = grain::load_texture("vdi40");
  grain::Options options = grain::find_built_in("vdi40").value().options();
  const double ra = 0.01;
  for (const double pitch : {0.07, 0.3}) {
    options.pitch = pitch;
    const auto [mesh, report] = grained(sphere(pitch < 0.1 ? 3 : 12, 96), image, options);
    EXPECT_NEAR(roughness_of_ball(mesh), ra, 0.06 * ra);
    EXPECT_NEAR(report.roughnesses.at(0), roughness_of_ball(mesh), 0.03 * ra);
    EXPECT_LT(report.depths.at(0), 12 * ra);
    EXPECT_EQ(testing::Value(report.notes, Contains(HasSubstr("too coarse"))), pitch > 0.1);
  }
  options.pitch = 0.6;
  EXPECT_THAT(grained(sphere(12, 96), image, options).report.notes,
              testing::ElementsAre(HasSubstr("too coarse")));
  options.pitch = 10;
  EXPECT_THAT([&] { grained(sphere(90, 24), image, options); }, refuses("needs --pitch"));
}

grain::Options sunk(double mid_level) {
  grain::Options options = options_with(8, 0.4, 0.1);
  options.mid_level = mid_level;
  return options;
}

TEST(Levels, InvertAndMidLevelSetTheHeightOfAGray) {
  grain::Options options = sunk(0.75);
  options.invert = true;
  options.pitch = 0.3;
  const mesh::Mesh mesh = grained(box({0, 0, 0}, {14, 14, 6}), {1, 1, {0.75F}}, options).mesh;
  expect_sound(mesh);
  EXPECT_LT(distance(mesh::bounds(mesh).low, {0.2, 0.2, 0.2}), 1e-5);
  EXPECT_LT(distance(mesh::bounds(mesh).high, {13.8, 13.8, 5.8}), 1e-5);
}

TEST(Levels, ReliefThatRisesAndSinksIsSoundAtSharpEdges) {
  const mesh::Mesh mesh = grained(box({0, 0, 0}, {9, 9, 3}), image_of(64, waves), sunk(0.5)).mesh;
  expect_sound(mesh);
  const Vec2 top = range_of(mesh, [](Vec3 p) {
    return p.z > 2 && std::max(std::abs(p.x - 4.5), std::abs(p.y - 4.5)) < 3.5 ? p.z - 3 : NAN;
  });
  EXPECT_LT(norm(top - Vec2{-0.2, 0.2}), 0.01);
}

TEST(Levels, AnOuterCornerSinksAsFarAsItsFaces) {
  for (const double sinking : {0.2, 0.4, 0.6}) {
    grain::Options options = sunk(1);
    options.depth = sinking;
    const auto [mesh, report] = grained(box({0, 0, 0}, {5, 5, 4}), {1, 1, {0}}, options);
    expect_sound(mesh);
    EXPECT_THAT(report.limited, testing::IsEmpty()) << sinking;
    const Vec3 inset{sinking, sinking, sinking};
    EXPECT_LT(distance(mesh::bounds(mesh).low, inset), 0.002) << sinking;
    EXPECT_LT(distance(mesh::bounds(mesh).high, Vec3{5, 5, 4} - inset), 0.002) << sinking;
  }
}

TEST(Levels, WhatSinksDoesNotBreakThroughAThinWall) {
  const auto [mesh, report] = grained(box({0, 0, 0}, {6, 6, 0.3}), image_of(64, waves), sunk(1));
  expect_sound(mesh);
  EXPECT_THAT(report.limited,
              Contains(testing::Field(&grain::Limited::cause, grain::Limited::Cause::wall)));
}

TEST(Levels, AFixedDirectionMovesNothingSideways) {
  grain::Options options = options_with(8, 0.3, 0.15);
  options.displace = Vec3{0, 0, 2};
  const auto [mesh, report] = grained(sphere(5, 64), white(), options);
  expect_sound(mesh);
  const Vec2 off = range_of(mesh, [](Vec3 p) {
    return std::abs(p.z) > 4 ? norm({p.x, p.y, std::abs(p.z) - 0.3}) - 5 : NAN;
  });
  EXPECT_LT(norm(off), 0.003);
  EXPECT_NEAR(mesh::bounds(mesh).high.x, 5, 0.005);
  EXPECT_THAT(report.limited, testing::Each(testing::Field(&grain::Limited::cause,
                                                           grain::Limited::Cause::grazing)));
}

TEST(Coats, EachFaceGetsItsOwnGrainInOneSoundMesh) {
  const part::Part block(box({0, 0, 0}, {10, 10, 6}));
  const io::HeightImage wavy = image_of(64, waves);
  const io::HeightImage flat = white();
  std::vector<grain::Coat> coats{{wavy, options_with(6, 0.2, 0.1)}, {flat, sunk(0.25)}};
  coats[0].options.faces = faces_where(block, [](Vec3 p) { return p.z > 5; });
  coats[1].options.faces = faces_where(block, [](Vec3 p) { return p.x > 9; });
  Progress progress;
  mesh::Collector sink;
  EXPECT_THAT(grain::apply(block, coats, sink, {}, progress).depths,
              testing::ElementsAre(0.2, 0.4));
  expect_sound(sink.mesh);
  EXPECT_LT(norm(mesh::bounds(sink.mesh).low), 1e-6);
  EXPECT_LT(distance(mesh::bounds(sink.mesh).high, {10.3, 10, 6.2}), 0.01);
  coats[1].options.faces = coats[0].options.faces;
  EXPECT_THAT([&] { grain::apply(block, coats, sink, {}, progress); }, refuses("two coats"));
}

TEST(Show, ASharpEdgeHasTheLesserDraftOfItsFaces) {
  struct Drafts : mesh::Collector {
    void write(const mesh::Piece& piece) override {
      for (std::size_t v = 0; v < piece.values.size(); ++v) {
        const Vec3 at = piece.mesh.vertices[v];
        const bool on_wall = std::max(std::abs(at.x), std::abs(at.y)) > 2.999;
        ASSERT_NEAR(piece.values[v], on_wall ? 0 : 90, 0.1);
      }
      count += piece.values.size();
    }
    std::size_t count = 0;
  } sink;
  grain::Options options = options_with(8, 0.2, 0.2);
  options.pull = Vec3{0, 0, 1};
  options.show = grain::Show::draft;
  Progress progress;
  const part::Part block(box({-3, -3, 0}, {3, 3, 2}));
  const grain::Report report = grain::apply(block, {1, 1, {0}}, options, sink, progress);
  EXPECT_GE(sink.count, report.vertices);
}

using Unwrap = std::function<Vec2(Vec3 corner, Vec3 middle)>;

/// `unwrap` also gets the middle of the corner's triangle, by which it can tell islands apart.
part::Part unwrapped(const mesh::Mesh& mesh, const Unwrap& unwrap) {
  auto textured = std::make_shared<mesh::TexturedMesh>();
  textured->mesh = mesh;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto [a, b, c] = mesh.corners(t);
    const Vec3 middle = (a + b + c) / 3;
    textured->uvs.push_back({unwrap(a, middle), unwrap(b, middle), unwrap(c, middle)});
  }
  part::Part part(mesh);
  part.set_textured(textured);
  return part;
}

grain::Result by_uv(const part::Part& part, const io::HeightImage& image, double repeats = 1,
                    std::vector<bool> faces = {}) {
  grain::Options options = options_with(40, 0.2, 0.1);
  options.mapping = grain::Mapping::uv;
  options.uv_repeats = repeats;
  options.faces = std::move(faces);
  Progress progress;
  return grain::apply(part, image, options, progress);
}

mesh::Mesh sheet(double width, double height) {
  return {
      {{0, 0, 0}, {width, 0, 0}, {width, height, 0}, {0, height, 0}}, {{0, 1, 2}, {0, 2, 3}}, {}};
}

TEST(UvMapping, EachVertexHasTheHeightOfItsOwnIslandRightUpToTheSeam) {
  const Unwrap unwrap = [](Vec3 p, Vec3 middle) {
    return middle.x > middle.y ? Vec2{p.x, p.y} / 12 : Vec2{-p.y - 1.3, p.x + 2} / 12;
  };
  const auto [mesh, report] = by_uv(unwrapped(sheet(12, 12), unwrap), image_of(128, waves), 1.5);
  const Vec2 error = range_of(mesh, [&](Vec3 p) {
    const Vec2 at = 1.5 * unwrap(p, p) - Vec2{0.5, 0.5};
    return std::abs(p.x - p.y) > 1e-4 ? p.z - 0.2 * waves(at.x, at.y) : NAN;
  });
  EXPECT_LT(norm(error), 0.001);
  EXPECT_LT(report.stretch.p999, 1e-6);
}

TEST(UvMapping, AnOblongImageThatDoesNotTileIsUsedAsItIs) {
  io::HeightImage ramp{200, 100, {}};
  for (int row = 0; row < 100; ++row) {
    for (int column = 0; column < 200; ++column) {
      ramp.values.push_back(static_cast<float>((column + 0.5) / 600 + (99.5 - row) / 150));
    }
  }
  const auto on_sheet = [&](double height) {
    return by_uv(unwrapped(sheet(8, height),
                           [=](Vec3 p, Vec3) {
                             return Vec2{p.x / 8, p.y / height};
                           }),
                 ramp);
  };
  const auto [mesh, report] = on_sheet(4);
  EXPECT_LT(norm(range_of(mesh, [](Vec3 p) { return p.z - 0.2 * (p.x / 24 + p.y / 6); })), 0.003);
  EXPECT_LT(report.stretch.p999, 1e-6);
  EXPECT_THAT(report.notes, Contains(HasSubstr("8 mm wide")));
  EXPECT_NEAR(on_sheet(8).report.stretch.median, std::sqrt(2.0) - 1, 1e-6);
}

TEST(UvMapping, MissingCoordinatesAreRefusedWithWhatToUse) {
  const mesh::Mesh block = box({0, 0, 0}, {4, 4, 2});
  EXPECT_THAT([&] { by_uv(part::Part(block), white()); }, refuses("--mapping unfold"));
  EXPECT_THAT([&] { by_uv(unwrapped(block, [](Vec3, Vec3) { return Vec2{}; }), white()); },
              refuses("span no area"));
  const part::Part part = unwrapped(block, [](Vec3 p, Vec3 middle) {
    return middle.z == 2 ? Vec2{p.x, p.y} : mesh::no_uv;
  });
  const std::vector<bool> top = faces_where(part, [](Vec3 p) { return p.z > 1.5; });
  const auto id = std::ranges::find(top, true) - top.begin() + 1;
  EXPECT_THAT([&] { by_uv(part, white()); }, refuses("--faces " + std::to_string(id) + ","));
  const mesh::Mesh mesh = by_uv(part, white(), 1, top).mesh;
  expect_sound(mesh);
  EXPECT_NEAR(mesh::bounds(mesh).high.z, 2.2, 1e-5);
}

}  // namespace
}  // namespace moldwright::test

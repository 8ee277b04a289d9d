#include "moldwright/lod/simplify.hpp"

#include <gmock/gmock.h>

#include "lod/features_checks.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/lod/detail/clashes.hpp"
#include "moldwright/lod/detail/shape.hpp"
#include "moldwright/lod/extract.hpp"
#include "moldwright/mesh/repair.hpp"
#include "moldwright/part/part.hpp"
#include "support/featured_part.hpp"
#include "support/scratch.hpp"
#include "support/shapes.hpp"

namespace moldwright::test {
namespace {

using lod::Purpose;
using testing::Contains;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr std::array purposes{Purpose::display, Purpose::fem};

lod::Simplified prepared(const mesh::Mesh& mesh, Purpose purpose,
                         lod::SimplifyOptions options = {}) {
  Progress progress;
  options.purpose = purpose;
  return lod::simplify(mesh, options, progress);
}

lod::Extraction extracted(const lod::Model& model, const lod::ExtractOptions& options) {
  Progress progress;
  return lod::extract(model, options, progress);
}

lod::ExtractOptions with(std::optional<std::vector<lod::Id>> keep,
                         std::optional<std::size_t> triangles) {
  lod::ExtractOptions options;
  options.keep = std::move(keep);
  options.triangles = triangles;
  return options;
}

const std::vector<lod::Id> none;

mesh::Mesh block() {
  return featured_part({.pitch = 1.5, .columns = 4, .rows = 2}).mesh;
}

/// From the vertices, the middles of the sides and the centers of `from`.
double farthest(const mesh::Mesh& from, const mesh::Mesh& to) {
  const mesh::Queries queries(to);
  double most = 0;
  for (std::size_t t = 0; t < from.triangles.size(); ++t) {
    const auto c = from.corners(t);
    for (const Vec3 point :
         {c[0], lerp(c[0], c[1], 0.5), lerp(c[1], c[2], 0.5), mesh::centroid(c)}) {
      most = std::max(most, queries.nearest(point).distance);
    }
  }
  return most;
}

double shortest_side(const mesh::Mesh& mesh) {
  double least = infinity;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    least = std::min(least, std::ranges::min(lod::detail::squared_sides(mesh.corners(t))));
  }
  return std::sqrt(least);
}

void expect_solid(const mesh::Mesh& mesh, long genus) {
  ASSERT_TRUE(mesh::count_edges(mesh).closed());
  EXPECT_EQ(genus_of(mesh), genus);
  EXPECT_THAT(mesh::self_intersections(mesh), testing::IsEmpty());
  EXPECT_GT(volume(mesh), 0);
}

void expect_random_choices_sound(const lod::Simplified& made, int choices) {
  const lod::Model& model = made.model;
  std::mt19937 random(5);
  for (int choice = 0; choice < choices; ++choice) {
    std::vector<lod::Id> keep;
    for (const lod::Feature& feature : model.features()) {
      if (random() % 4 < choice % 5U) {
        keep.push_back(feature.id);
      }
    }
    const std::size_t count = 20 << random() % 8;
    SCOPED_TRACE(choice);
    const lod::Extraction result = extracted(model, with(keep, count));
    std::size_t genus = made.unexplained.size();
    for (const lod::Id id : result.kept) {
      genus += model.features()[id - 1].handles;
    }
    expect_solid(result.mesh, static_cast<long>(genus));
    const std::size_t got = result.mesh.triangles.size();
    EXPECT_GE(got, 0.98 * static_cast<double>(count));
    EXPECT_EQ(got > count, result.is_fewest);
    if (result.is_fewest) {
      EXPECT_EQ(extracted(model, with(keep, got)).mesh.triangles.size(), got);
    }
    if (model.purpose() == Purpose::fem) {
      EXPECT_GE(result.least_stretch, 0.2);
    }
  }
}

TEST(Simplify, AnyFeaturesAtAnyCountAreSound) {
  for (const double noise : {0.0, 0.03}) {
    for (const Purpose purpose : purposes) {
      const auto part =
          featured_part({.seed = 3, .pitch = 1.5, .columns = 4, .rows = 2, .noise = noise});
      expect_random_choices_sound(prepared(part.mesh, purpose), 15);
    }
  }
}

TEST(Simplify, EveryFeatureAtFullResolutionIsTheInput) {
  const mesh::Mesh input = block();
  const Scratch folder;
  for (const Purpose purpose : purposes) {
    write_model(folder / "a.mlod", prepared(input, purpose).model);
    const lod::Extraction result = extracted(lod::read_model(folder / "a.mlod"), {});
    EXPECT_TRUE(result.mesh.vertices == input.vertices && result.mesh.triangles == input.triangles);
    EXPECT_EQ(result.error, 0);
  }
  const lod::Model model = prepared(input, Purpose::display).model;
  EXPECT_TRUE(extracted(model, with({}, input.triangles.size())).mesh.triangles == input.triangles);
}

TEST(Simplify, NoFeaturesLeaveThePlainBlockWithNoSmallTriangles) {
  const Vec3 corner{2 * featured_cell, featured_cell, featured_height};
  const mesh::Mesh plain = box({-corner.x, -corner.y, 0}, corner);
  for (const Purpose purpose : purposes) {
    const mesh::Mesh result = extracted(prepared(block(), purpose).model, with(none, 100)).mesh;
    expect_solid(result, 0);
    EXPECT_LT(std::max(farthest(result, plain), farthest(plain, result)), 1e-4);
    EXPECT_GT(shortest_side(result), purpose == Purpose::fem ? 4 : 1.4);
  }
}

TEST(Simplify, TheErrorIsTheDistanceToTheInput) {
  Progress progress;
  const part::Part housing = part::read_part(sample_part("Pump_Nut.brep"), Unit::mm, progress);
  for (const mesh::Mesh& input : {block(), sphere(20, 100), housing.chord_mesh(0.02, progress)}) {
    for (const Purpose purpose : purposes) {
      const lod::Model model = prepared(input, purpose).model;
      for (const double error : {0.08, 0.3}) {
        lod::ExtractOptions options;
        options.error = error;
        const lod::Extraction result = extracted(model, options);
        const double distance =
            std::max(farthest(input, result.mesh), farthest(result.mesh, input));
        EXPECT_LE(result.error, error);
        EXPECT_LE(distance, result.error);
        EXPECT_GE(distance, 0.5 * result.error);
      }
    }
  }
}

TEST(Simplify, DisplayComesNearTheBestSphere) {
  // Equilateral triangles on a sphere of radius r are r * 8 * pi / (3 * sqrt(3) * n) off at best.
  const double best = 20 * 8 * std::numbers::pi / (3 * std::sqrt(3) * 1000);
  EXPECT_LT(extracted(prepared(sphere(20, 200), Purpose::display).model, with({}, 1000)).error,
            2.5 * best);
}

TEST(Simplify, FemMendsTheSliversOfACadMesh) {
  mesh::Mesh pipe = revolve({{4, 0}, {30, 0}, {30, 60}, {29, 61}, {4, 61}, {4, 0}}, 90);
  mesh::repair(pipe);
  const lod::Simplified made = prepared(pipe, Purpose::fem);
  EXPECT_GE(made.least_stretch, 0.2);
  expect_random_choices_sound(made, 8);
  EXPECT_THAT(extracted(made.model, {}).notes, Contains(HasSubstr("input itself")));
  lod::SimplifyOptions options;
  options.stretch = 0.4;
  EXPECT_GE(extracted(prepared(pipe, Purpose::fem, options).model, with({}, 3000)).least_stretch,
            0.4);
}

TEST(Simplify, ACornerTooSharpForTheFloorIsNamed) {
  const mesh::Mesh wedge{{{0, 0, 0}, {100, 0, 0}, {100, 4, 0}, {100, 0, 30}},
                         {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}},
                         {}};
  const lod::Extraction result = extracted(prepared(wedge, Purpose::fem).model, with({}, 2000));
  expect_solid(result.mesh, 0);
  EXPECT_THAT(result.notes, Contains(HasSubstr("allows a stretch of only")));
  EXPECT_GT(result.mean_stretch, 0.55);
}

TEST(Simplify, ThinWallsAreRefinedWhereTheyWouldCross) {
  std::vector<Vec2> profile;
  for (int i = 0; i <= 40; ++i) {
    const double angle = std::numbers::pi / 2 * (1 - std::abs(i - 20) / 20.0) * 0.95;
    const double radius = i <= 20 ? 30 : 29.7;
    profile.push_back({radius * std::sin(angle), -radius * std::cos(angle)});
  }
  const mesh::Mesh bowl = revolve(profile, 80);
  for (const Purpose purpose : purposes) {
    expect_random_choices_sound(prepared(bowl, purpose), 10);
  }
}

TEST(Simplify, AFlatGridKeepsItsBorderAndFlipsNothing) {
  mesh::Mesh grid;
  std::mt19937 random(1);
  constexpr mesh::Index side = 120;
  for (mesh::Index i = 0; i < side * side; ++i) {
    grid.vertices.push_back(
        {1.0 * (i % side), std::floor(1.0 * i / side), 1e-6 * static_cast<double>(random() % 10)});
    if (i % side > 0 && i >= side) {
      grid.triangles.insert(grid.triangles.end(),
                            {{i - side - 1, i - side, i}, {i - side - 1, i, i - 1}});
    }
  }
  for (const Purpose purpose : purposes) {
    const lod::Model model = prepared(grid, purpose).model;
    for (const std::size_t count : {10, 500, 9000}) {
      const mesh::Mesh result = extracted(model, with({}, count)).mesh;
      // A flipped triangle would add its area twice.
      EXPECT_NEAR(area(result), 119 * 119, 1e-3);
      EXPECT_NEAR(result.triangles.size(), count, 1);
    }
  }
}

TEST(Simplify, EachRuleForChangingStageHoldsTheOutlinesLonger) {
  const mesh::Mesh input = block();
  lod::SimplifyOptions tight;
  tight.outline_error = 0.01;
  EXPECT_GT(prepared(input, Purpose::display, tight).fewest_with_all,
            1.3 * static_cast<double>(prepared(input, Purpose::display).fewest_with_all));
  lod::SimplifyOptions early;
  early.outline_size = 3;
  for (const Purpose purpose : purposes) {
    const lod::Simplified made = prepared(input, purpose, early);
    EXPECT_GT(made.fewest_with_all,
              1.3 * static_cast<double>(prepared(input, purpose).fewest_with_all));
    EXPECT_LT(made.fewest_with_none, 40);
  }
}

TEST(Simplify, FeaturesAreChosenByIdKindAndSize) {
  const lod::Model model = prepared(block(), Purpose::display).model;
  const auto& features = model.features();
  EXPECT_THAT(lod::choose_features(model, "5, 2-3"), testing::ElementsAre(2, 3, 5));
  EXPECT_THAT(lod::choose_features(model, "none"), testing::IsEmpty());
  EXPECT_EQ(lod::choose_features(model, "boss").size(),
            std::ranges::count(features, lod::Kind::boss, &lod::Feature::kind));
  for (const char* const text : {"", "0", "99", "3-2", "2,,3", "holes", "1-", "-1"}) {
    EXPECT_THROW(lod::choose_features(model, text), InputError) << text;
  }
  lod::ExtractOptions options = with({}, 2000);
  options.min_width = 8;
  const lod::Extraction wide = extracted(model, options);
  const std::set<mesh::Index> faces(wide.mesh.faces.begin(), wide.mesh.faces.end());
  for (const lod::Feature& feature : features) {
    EXPECT_EQ(faces.contains(feature.id), feature.width >= 7.96);
  }
  const auto nested =
      std::ranges::find_if(features, [](const auto& f) { return f.parent != lod::body; });
  ASSERT_NE(nested, features.end());
  const lod::Extraction both = extracted(model, with(std::vector{nested->id}, 2000));
  EXPECT_THAT(both.kept, testing::ElementsAre(nested->parent, nested->id));
  EXPECT_THAT(both.notes, Contains(HasSubstr("also kept")));
}

TEST(Simplify, BodiesThatCrossAreRefusedForFemAndNotedForDisplay) {
  const mesh::Mesh both = joined(sphere(10, 24), box({5, -3, -3}, {20, 3, 3}));
  EXPECT_THAT([&] { prepared(both, Purpose::fem); },
              ThrowsMessage<GeometryError>(HasSubstr("crosses or touches itself")));
  const lod::Extraction result = extracted(prepared(both, Purpose::display).model, with({}, 100));
  EXPECT_EQ(result.mesh.triangles.size(), 100);
  EXPECT_THAT(result.notes, Contains(HasSubstr("crosses or touches itself")));
}

TEST(Simplify, AShallowCrossingIsFoundThoughCoarseMeshesLoseIt) {
  const mesh::Mesh both = joined(sphere(10, 40), box({-20, 9.9, -20}, {20, 30, 20}));
  EXPECT_THROW(prepared(both, Purpose::fem), GeometryError);
}

TEST(Simplify, TheErrorCoversARaggedBorder) {
  mesh::Mesh open = block();
  std::erase_if(open.triangles, [&](const mesh::Triangle& t) {
    const Vec3 p = open.vertices[t[0]];
    return p.x + 9 * std::sin(p.y / 4) > 20;
  });
  mesh::repair(open);
  // It touches itself where the cut pinches a vertex, so FEM would refuse it.
  const lod::Model model = prepared(open, Purpose::display).model;
  for (const std::size_t count : {1000, 2500}) {
    const lod::Extraction result = extracted(model, with({}, count));
    EXPECT_LE(std::max(farthest(open, result.mesh), farthest(result.mesh, open)), result.error);
  }
}

TEST(Simplify, AFeatureIsKeptAtItsNominalSize) {
  mesh::Mesh ring = revolve({{4, 0}, {20, 0}, {20, 6}, {4, 6}, {4, 0}}, 45);
  mesh::repair(ring);
  lod::ExtractOptions options;
  options.min_width = 8;
  options.min_depth = 6;
  EXPECT_THAT(extracted(prepared(ring, Purpose::display).model, options).kept,
              testing::ElementsAre(1));
}

TEST(Simplify, TheQuickCheckFindsAllThatTheExactOneDoes) {
  std::mt19937 random(2);
  std::normal_distribution<double> shake(0, 0.6);
  mesh::Mesh ball = sphere(10, 40);
  for (Vec3& vertex : ball.vertices) {
    vertex += {shake(random), shake(random), shake(random)};
  }
  const auto exact = mesh::self_intersections(ball);
  const auto quick = lod::detail::find_clashes(ball, 1e-7);
  ASSERT_GT(exact.size(), 100);
  EXPECT_TRUE(std::ranges::includes(quick, exact));
  EXPECT_LT(quick.size(), exact.size() + 20);
}

TEST(ModelFile, IsTheSameOnAnyThreadsAndExtractsAsTheModelDid) {
  const Scratch folder;
  const lod::Model model = prepared(block(), Purpose::fem).model;
  write_model(folder / "a.mlod", model);
  const ThreadLimit one(1);
  write_model(folder / "b.mlod", prepared(block(), Purpose::fem).model);
  EXPECT_TRUE(file_bytes(folder / "a.mlod") == file_bytes(folder / "b.mlod"));
  const lod::ExtractOptions options = with(std::vector<lod::Id>{1, 4}, 3000);
  const mesh::Mesh again = extracted(lod::read_model(folder / "b.mlod"), options).mesh;
  const mesh::Mesh first = extracted(model, options).mesh;
  EXPECT_TRUE(again.vertices == first.vertices && again.triangles == first.triangles);
}

TEST(ModelFile, ADamagedOrNewerOneIsRefusedByName) {
  const Scratch folder;
  write_model(folder / "a.mlod", prepared(sphere(5, 12), Purpose::display).model);
  const std::string whole = file_bytes(folder / "a.mlod");
  const auto refuses = [&](const std::string& bytes, const char* text) {
    EXPECT_THAT([&] { lod::read_model(folder.write("bad.mlod", bytes)); },
                ThrowsMessage<InputError>(testing::AllOf(HasSubstr("bad.mlod"), HasSubstr(text))));
  };
  for (std::size_t at = 12; at < whole.size(); at += 7) {
    std::string changed = whole;
    changed[at] ^= 16;
    refuses(changed, "damaged");
    refuses(whole.substr(0, at - 7), "damaged");
  }
  refuses(whole + "\n", "damaged");
  refuses(std::string(whole).replace(8, 1, "\2"), "version 2, which is newer");
  refuses("solid part\n", "not a .mlod file");
}

// Every later release must open this file, so it is never made again.
TEST(ModelFile, OneOfVersion1Opens) {
  const lod::Model model = lod::read_model(MOLDWRIGHT_TEST_FILES "/plate-version-1.mlod");
  ASSERT_EQ(model.features().size(), 2);
  EXPECT_EQ(model.features()[0].kind, lod::Kind::boss);
  EXPECT_NEAR(model.features()[1].width, 4, 0.05);
  expect_solid(extracted(model, {}).mesh, 1);
  const lod::Extraction boss = extracted(model, with(std::vector<lod::Id>{1}, 600));
  expect_solid(boss.mesh, 0);
  EXPECT_GE(boss.least_stretch, 0.2);
  EXPECT_NEAR(volume(boss.mesh), 30 * 20 * 5 + std::numbers::pi * 25 * 4, 15);
  EXPECT_NEAR(volume(extracted(model, with(none, 100)).mesh), 30 * 20 * 5, 1e-6);
}

}  // namespace
}  // namespace moldwright::test

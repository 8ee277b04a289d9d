#include <gmock/gmock.h>

#include "features_checks.hpp"
#include "moldwright/cad/modeling.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/part/part.hpp"
#include "support/featured_part.hpp"
#include "support/scratch.hpp"
#include "support/shapes.hpp"

namespace moldwright::test {
namespace {

using lod::Kind;
using lod::Recognition;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

mesh::Mesh chords_of(const cad::Shape& shape, double tolerance = part::default_tolerance) {
  Progress progress;
  return part::Part(shape).chord_mesh(tolerance, progress);
}

cad::Shape rod(Vec3 base, Vec3 along, double radius) {
  return cad::cylinder(base, along, radius, radius);
}

cad::Shape cut(const cad::Shape& solid, const std::vector<cad::Shape>& tools) {
  return cad::subtracted(solid, tools);
}

cad::Shape fused(const std::vector<cad::Shape>& solids) {
  return cad::united(solids);
}

cad::Shape block() {
  return cad::box({{-40, -30, 0}, {40, 30, 20}});
}

std::vector<Kind> kinds_of(const Recognition& found) {
  std::vector<Kind> kinds;
  std::ranges::transform(found.features, std::back_inserter(kinds), &lod::Feature::kind);
  return kinds;
}

Recognition sound_features(const mesh::Mesh& mesh, const lod::FeatureOptions& options = {}) {
  Recognition found = features_of(mesh, options);
  expect_sound(mesh, found);
  return found;
}

/// The found feature for each known one. They must be the same in number, kind and nesting.
std::vector<lod::Feature> matched(const FeaturedPart& part, const Recognition& found) {
  EXPECT_EQ(found.features.size(), part.features.size());
  std::vector<lod::Feature> matches;
  for (const lod::Feature& known : part.features) {
    const auto off = [&](const lod::Feature& feature) {
      const Vec3 d = feature.center - known.center;
      const bool is_like = feature.kind == known.kind &&
                           (feature.parent == lod::body) == (known.parent == lod::body);
      return is_like ? norm(Vec2{d.x, d.y}) : infinity;
    };
    matches.push_back(found.features.empty() ? lod::Feature()
                                             : std::ranges::min(found.features, {}, off));
    EXPECT_LT(off(matches.back()), known.width / 10) << "feature " << known.id;
    EXPECT_EQ(matches.back().parent,
              known.parent == lod::body ? lod::body : matches[known.parent - 1].id);
  }
  return matches;
}

TEST(Features, FindsEveryKnownFeatureWithItsSizes) {
  for (const std::uint32_t seed : {1, 2, 3}) {
    const FeaturedPart part = featured_part({.seed = seed, .pitch = 1.5, .hard = seed > 1});
    const Recognition found = features_of(part.mesh);
    const std::vector<lod::Feature> matches = matched(part, found);
    for (const lod::Feature& known : part.features) {
      EXPECT_NEAR(matches[known.id - 1].width, known.width, 0.001);
      EXPECT_NEAR(matches[known.id - 1].depth, known.depth, 0.001);
    }
    expect_sound(part.mesh, found, 2);
    EXPECT_GT(least_cap_stretch(part.mesh, found), 0.3);
    const double volume = 15 * featured_cell * featured_cell * featured_height;
    EXPECT_NEAR(mesh::volume(lod::with_features(part.mesh, found, {})), volume, 1e-6 * volume);
    for (const Vec3 vertex : found.cap_vertices) {
      const volatile auto single = static_cast<float>(vertex.x);
      ASSERT_EQ(vertex.x, single);
    }
  }
}

TEST(Features, NoiseHidesNoneAndInventsNone) {
  for (const std::uint32_t seed : {4, 5}) {
    const FeaturedPart part = featured_part({.seed = seed, .noise = 0.03});
    const Recognition found = features_of(part.mesh);
    EXPECT_NEAR(found.noise, 0.03, 0.005);
    const std::vector<lod::Feature> matches = matched(part, found);
    for (const lod::Feature& known : part.features) {
      EXPECT_NEAR(matches[known.id - 1].depth, known.depth, 0.05);
    }
    expect_sound(part.mesh, found, 1);
    EXPECT_GT(least_cap_stretch(part.mesh, found), 0.3);
  }
}

TEST(Features, CapsCarryOnACurvedBase) {
  struct Top {
    std::function<double(double, double)> lift;
    double tolerance;
  };
  const std::vector<Top> tops{
      {[](double x, double) { return std::sqrt(8100 - x * x) - 75; }, 1e-3},
      {[](double x, double y) { return std::sqrt(10000 - x * x - y * y) - 80; }, 1e-3},
      {[](double x, double y) { return std::sqrt(std::pow(60 + 0.1 * x, 2) - y * y) - 50; }, 1e-3},
      {[](double x, double y) { return 3 * std::sin(x / 17) * std::cos(y / 23); }, 0.03}};
  for (const Top& top : tops) {
    for (const double noise : {0.0, 0.02}) {
      SCOPED_TRACE(testing::Message() << "top " << &top - tops.data() << ", noise " << noise);
      const FeaturedPart part =
          featured_part({.seed = 6, .columns = 3, .rows = 2, .noise = noise, .lift = top.lift});
      const Recognition found = features_of(part.mesh);
      EXPECT_EQ(std::ranges::count(found.features, lod::body, &lod::Feature::parent), 6);
      expect_sound(part.mesh, found, 0);
      double worst = 0;
      for (const Vec3 p : lod::with_features(part.mesh, found, {}).vertices) {
        if (p.z > 1 && std::abs(p.x) < 35 && std::abs(p.y) < 23) {
          worst = std::max(worst, std::abs(p.z - featured_height - top.lift(p.x, p.y)));
        }
      }
      EXPECT_LT(worst, top.tolerance + 7 * noise);
    }
  }
}

TEST(Features, IdsDoNotDependOnTheMeshOrTheThreads) {
  const Recognition coarse = features_of(featured_part({.seed = 7, .pitch = 2}).mesh);
  mesh::Mesh mesh = featured_part({.seed = 7, .pitch = 1.2}).mesh;
  std::ranges::shuffle(mesh.triangles, std::mt19937(1));
  const Recognition fine = features_of(mesh);
  ASSERT_EQ(kinds_of(coarse), kinds_of(fine));
  for (const lod::Feature& feature : fine.features) {
    EXPECT_LT(distance(feature.center, coarse.features[feature.id - 1].center), 0.01);
  }
  const ThreadLimit limit(1);
  EXPECT_TRUE(features_of(mesh).cap_vertices == fine.cap_vertices);
}

TEST(Features, FindsHolesInTheSliversOfCurvedFaces) {
  const std::vector<cad::Shape> solids{rod({0, 0, -30}, {0, 0, 60}, 15),
                                       cad::cylinder({0, 0, -30}, {0, 0, 60}, 20, 12),
                                       cad::sphere({0, 0, 0}, 18)};
  const std::vector<std::function<double(Vec3)>> heights{
      [](Vec3 p) { return std::hypot(p.x, p.y) - 15; },
      [](Vec3 p) { return std::hypot(p.x, p.y) - 16 + p.z * 8 / 60; },
      [](Vec3 p) { return norm(p) - 18; }};
  for (std::size_t i = 0; i < solids.size(); ++i) {
    SCOPED_TRACE(i);
    const mesh::Mesh mesh = chords_of(cut(solids[i], {rod({-30, -20, 1}, {60, 40, 0}, 5)}), 0.03);
    const Recognition found = sound_features(mesh);
    ASSERT_THAT(kinds_of(found), ElementsAre(Kind::through_hole));
    EXPECT_NEAR(found.features[0].width, 10, 0.1);
    EXPECT_GT(least_cap_stretch(mesh, found), 0.3);
    ASSERT_FALSE(found.cap_vertices.empty());
    for (const Vec3 vertex : found.cap_vertices) {
      ASSERT_NEAR(heights[i](vertex), 0, 0.005);
    }
  }
}

TEST(Features, HolesThatCrossAreOneFeatureUnlessOneOpensInTheOther) {
  const cad::Shape bore = rod({-50, 0, 10}, {100, 0, 0}, 5);
  const Recognition even =
      sound_features(chords_of(cut(block(), {bore, rod({0, -40, 10}, {0, 80, 0}, 5)})));
  EXPECT_THAT(kinds_of(even), ElementsAre(Kind::through_hole));
  EXPECT_EQ(even.openings.size(), 4);
  EXPECT_THAT(even.unexplained, IsEmpty());

  const Recognition tee =
      sound_features(chords_of(cut(block(), {bore, rod({0, 0, 10}, {0, 0, 20}, 2)})));
  ASSERT_THAT(kinds_of(tee), ElementsAre(Kind::through_hole, Kind::through_hole));
  EXPECT_EQ(tee.features[1].parent, 1);
  EXPECT_NEAR(tee.features[1].width, 4, 0.01);
}

TEST(Features, AHoleMayLieAcrossTwoTangentFaces) {
  const cad::Shape solid = fused({block(), rod({40, 0, 0}, {0, 0, 20}, 30)});
  const mesh::Mesh mesh = chords_of(cut(solid, {rod({41, -40, 10}, {0, 80, 0}, 4)}));
  const Recognition found = sound_features(mesh);
  ASSERT_THAT(kinds_of(found), ElementsAre(Kind::through_hole));
  for (const Vec3 p : found.cap_vertices) {
    ASSERT_NEAR(std::hypot(std::max(p.x - 40, 0.0), p.y), 30, 0.05);
  }
}

TEST(Features, FindsHolesInAFreeFormCadFace) {
  const cad::Shape egg =
      cad::transformed(cad::sphere({}, 20), {{{{2, 0, 0}, {0, 1.4, 0}, {0, 0, 1}}}, {}});
  const mesh::Mesh mesh = chords_of(cut(egg, {rod({9, 8, -30}, {0, 0, 60}, 4)}), 0.02);
  const Recognition found = sound_features(mesh);
  ASSERT_THAT(kinds_of(found), ElementsAre(Kind::through_hole));
  for (const Vec3 p : found.cap_vertices) {
    ASSERT_NEAR(std::hypot(p.x / 2, p.y / 1.4, p.z), 20, 0.03);
  }
}

TEST(Features, ACountersinkGoesWithItsHole) {
  const Recognition found = sound_features(chords_of(
      cut(block(), {rod({0, 0, -1}, {0, 0, 30}, 2), cad::cylinder({0, 0, 15}, {0, 0, 6}, 1, 10)})));
  ASSERT_THAT(kinds_of(found), ElementsAre(Kind::through_hole));
  EXPECT_NEAR(found.features[0].width, 17, 0.01);
}

TEST(Features, TheInsideOfAThinBoxIsBodyUnlessTheSizeSaysOtherwise) {
  const mesh::Mesh mesh = chords_of(
      cut(block(), {cad::box({{-38, -28, 2}, {38, 28, 30}}), rod({0, 0, -1}, {0, 0, 9}, 3)}));
  EXPECT_THAT(kinds_of(sound_features(mesh)), ElementsAre(Kind::through_hole));
  EXPECT_THAT(kinds_of(sound_features(mesh, {{}, {}, 80})),
              ElementsAre(Kind::blind_hole, Kind::through_hole));
  const Recognition none = sound_features(mesh, {{}, {}, 5});
  EXPECT_THAT(none.features, IsEmpty());
  ASSERT_EQ(none.unexplained.size(), 1);
  EXPECT_LT(distance(none.unexplained[0], {0, 0, 1}), 3.5);
}

TEST(Features, FlatnessAndBaseAreaSetWhatCounts) {
  const mesh::Mesh mesh =
      chords_of(cut(fused({block(), rod({0, 0, 10}, {0, 0, 18}, 5)}),
                    {rod({0, 0, 22}, {0, 0, 9}, 2), rod({20, 0, 19.8}, {0, 0, 1}, 4)}));
  EXPECT_EQ(features_of(mesh).features.size(), 3);
  EXPECT_THAT(kinds_of(sound_features(mesh, {0.25, {}, {}})),
              ElementsAre(Kind::boss, Kind::blind_hole));
  const Recognition large = sound_features(mesh, {{}, 100, {}});
  EXPECT_THAT(kinds_of(large), ElementsAre(Kind::boss, Kind::blind_hole));
  EXPECT_EQ(large.features.at(1).parent, lod::body);
  EXPECT_THROW(features_of(mesh, {0, {}, {}}), InputError);
  EXPECT_THROW(features_of(mesh, {{}, -1, {}}), InputError);
  EXPECT_THROW(features_of(mesh, {{}, {}, infinity}), InputError);
}

TEST(Features, AMushroomIsOneBossAndAChamberGoesWithItsNeck) {
  const Recognition found = sound_features(revolve({{0, 8},
                                                    {6, 8},
                                                    {6, 4},
                                                    {2, 4},
                                                    {2, 0},
                                                    {40, 0},
                                                    {40, 20},
                                                    {2, 20},
                                                    {2, 25},
                                                    {6, 25},
                                                    {6, 27},
                                                    {0, 27}},
                                                   32));
  ASSERT_THAT(kinds_of(found), ElementsAre(Kind::blind_hole, Kind::boss));
  EXPECT_NEAR(found.features[0].depth, 8, 1e-6);
  EXPECT_NEAR(found.features[1].depth, 7, 1e-6);
}

TEST(Features, NeverSealsALargeHollowOrCutsThePartInTwo) {
  const Recognition flask = sound_features(
      revolve({{0, 38}, {28, 38}, {28, 2}, {2, 2}, {2, 0}, {30, 0}, {30, 40}, {0, 40}}, 32));
  const Recognition spool = sound_features(
      revolve({{0, 0}, {30, 0}, {30, 4}, {3, 4}, {3, 20}, {29, 20}, {29, 24}, {0, 24}}, 32));
  for (const Recognition& found : {flask, spool}) {
    EXPECT_THAT(found.features, IsEmpty());
    EXPECT_THAT(found.notes, ElementsAre(HasSubstr("all that joins")));
  }
}

TEST(Features, AHoleStaysIfItsCapWouldCrossAnotherBody) {
  const mesh::Mesh drilled =
      chords_of(cut(block(), {rod({0, 0, -1}, {0, 0, 30}, 4), rod({20, 0, -1}, {0, 0, 30}, 4)}));
  const Recognition found = sound_features(joined(drilled, box({-1, -1, 5}, {1, 1, 30})));
  ASSERT_EQ(found.features.size(), 1);
  EXPECT_NEAR(found.features[0].center.x, 20, 1e-3);
  EXPECT_THAT(found.notes, ElementsAre(HasSubstr("would cross")));
}

TEST(Features, AFeatureStaysIfAVoidOrABodyLiesWithinIt) {
  const cad::Shape part =
      cut(fused({block(), rod({-20, 0, 19}, {0, 0, 11}, 6)}), {rod({20, 0, 10}, {0, 0, 20}, 6)});
  const auto with = [&](Vec3 bubble, Vec3 insert) {
    const Vec3 half{0.2, 0.2, 0.2};
    return sound_features(joined(chords_of(cut(part, {cad::box({bubble - half, bubble + half})})),
                                 box(insert - half, insert + half)));
  };
  const Recognition within = with({-20, 0, 25}, {20, 0, 15});
  EXPECT_THAT(within.features, IsEmpty());
  EXPECT_THAT(within.notes, ElementsAre(HasSubstr("lies within"), HasSubstr("lies within")));
  // Each is in the corner of the box around the other's feature.
  EXPECT_THAT(kinds_of(with({14.5, -5.5, 11}, {-25.5, -5.5, 21})),
              ElementsAre(Kind::boss, Kind::blind_hole));
}

TEST(Features, ABossThatDipsIntoAPocketNeedsIt) {
  const mesh::Mesh mesh = chords_of(fused(
      {cut(block(), {rod({10, 0, 10}, {0, 0, 20}, 6)}), cad::box({{-12, -2, 15}, {-8, 2, 28}}),
       cad::box({{-12, -2, 25}, {12, 2, 28}}), cad::box({{8, -2, 15}, {12, 2, 28}})}));
  const Recognition found = sound_features(mesh);
  ASSERT_THAT(kinds_of(found), ElementsAre(Kind::blind_hole, Kind::boss));
  EXPECT_THAT(found.features[1].needs, ElementsAre(1));
  EXPECT_EQ(found.features[1].parent, lod::body);
  EXPECT_EQ(lod::with_features(mesh, found, {false, false, true}).triangles.size(),
            mesh.triangles.size());
}

TEST(Features, ASlotThatRunsOutAtAnEdgeStaysOpen) {
  const mesh::Mesh mesh = chords_of(
      cut(block(), {cad::box({{0, -1, 10}, {50, 1, 30}}), rod({0, 0, 10}, {0, 0, 20}, 3)}));
  EXPECT_THAT(sound_features(mesh).features, IsEmpty());
}

TEST(Features, ShapesWithNoFeatureHaveNone) {
  for (const mesh::Mesh& mesh :
       {sphere(10, 48), cylinder(10, 30, 40), box({}, {1, 2, 3}),
        chords_of(cut(cad::sphere({}, 20), {rod({0, 0, 18}, {0, 0, 9}, 30)}), 0.05)}) {
    EXPECT_THAT(sound_features(mesh).features, IsEmpty());
  }
  EXPECT_THAT(features_of({}).features, IsEmpty());
  Progress progress;
  std::vector<Vec2> circle;
  for (int i = 0; i <= 24; ++i) {
    circle.push_back({20 + 5 * std::cos(radians(i % 24 * 15)), 5 * std::sin(radians(i % 24 * 15))});
  }
  const Recognition torus = sound_features(part::Part(revolve(circle, 48)).chord_mesh(1, progress));
  EXPECT_THAT(torus.features, IsEmpty());
  EXPECT_EQ(torus.unexplained.size(), 1);
}

TEST(Features, TheSwellsOfANoisyScanAreNoFeatures) {
  mesh::Mesh scan = sphere(1, 240);
  std::mt19937 random(1);
  for (Vec3& p : scan.vertices) {
    const double noise = 0.1 * (static_cast<double>(random() % 1000) / 1000 - 0.5);
    p = (50 + 5 * std::sin(4 * p.x + 1) * std::cos(5 * p.y) + 3 * std::sin(7 * p.z) + noise) * p;
  }
  EXPECT_THAT(features_of(scan).features, IsEmpty());
}

TEST(Features, CapsAreWellShapedBetweenLongAndShortEdges) {
  const mesh::Mesh mesh =
      chords_of(cut(block(), {cad::box({{-8, -5, 10}, {8, 5, 30}}), rod({-8, 0, 10}, {0, 0, 20}, 5),
                              rod({8, 0, 10}, {0, 0, 20}, 5)}));
  const Recognition found = sound_features(mesh);
  ASSERT_THAT(kinds_of(found), ElementsAre(Kind::blind_hole));
  EXPECT_NEAR(found.features[0].width, 26, 0.02);
  EXPECT_GT(least_cap_stretch(mesh, found), 0.3);
}

TEST(Features, ABossCountsAHandleOfItsOwn) {
  const Recognition found =
      sound_features(chords_of(cut(fused({block(), cad::box({{-5, -5, 10}, {5, 5, 35}})}),
                                   {rod({-9, -9, 28}, {18, 18, 0}, 1.5)})));
  ASSERT_EQ(found.handles, 1);
  ASSERT_THAT(kinds_of(found), ElementsAre(Kind::boss));
  EXPECT_EQ(found.features[0].handles, 1);
}

TEST(Features, AnOpenMeshKeepsItsBorder) {
  FeaturedPart part = featured_part({.seed = 8, .pitch = 2});
  std::erase_if(part.mesh.triangles, [&](const mesh::Triangle& t) {
    return std::ranges::any_of(t, [&](mesh::Index v) { return part.mesh.vertices[v].x > 59; });
  });
  const Recognition found = features_of(part.mesh);
  matched(part, found);
  expect_sound_openings(part.mesh, found);
  EXPECT_THAT(found.unexplained, IsEmpty());
  EXPECT_EQ(mesh::count_edges(lod::with_features(part.mesh, found, {})).open,
            mesh::count_edges(part.mesh).open);
}

TEST(Features, HolesExplainTheHandlesOfARealCasting) {
  Progress progress;
  const part::Part part = part::read_part(sample_part("TR12J_OCC.stl"), Unit::mm, progress);
  const Recognition found = sound_features(*part.facets());
  EXPECT_EQ(found.handles, 22);
  EXPECT_LE(found.unexplained.size(), 1);
}

}  // namespace
}  // namespace moldwright::test

#include "moldwright/mesh/repair.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "moldwright/core/error.hpp"
#include "moldwright/mesh/topology.hpp"
#include "repair_support.hpp"
#include "support/shapes.hpp"

namespace moldwright::mesh {
namespace {

using namespace damage;
using test::box;
using test::joined;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::UnorderedElementsAre;

auto near(double value) {
  return testing::DoubleNear(value, 1e-4);
}

void expect_untouched(const Mesh& sound) {
  Mesh mesh = sound;
  EXPECT_THAT(repair(mesh), IsEmpty());
  EXPECT_TRUE(mesh.vertices == sound.vertices);
  EXPECT_TRUE(mesh.triangles == sound.triangles);
}

const Mesh unit_box = box({0, 0, 0}, {1, 1, 1});

TEST(Repair, LeavesSoundMeshesAsTheyAre) {
  expect_untouched(test::sphere(5, 16));
  expect_untouched(test::cylinder(0.05, 200, 400));  // Slivers of 250,000 to 1.
  expect_untouched(joined(unit_box, box({1, 0, 0}, {2, 1, 1})));
  expect_untouched(joined(box({-1, -1, -1}, {2, 2, 2}), flipped(unit_box)));
  expect_untouched(joined(box({-1, -1, -1}, {2, 2, 2}), unit_box));
  expect_untouched(box({5e6, 5e6, 5e6}, {5e6 + 1, 5e6 + 1, 5e6 + 0.001}));
  expect_untouched({{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {{0, 1, 2}}, {}});
}

TEST(Repair, RealOpeningsStayOpen) {
  expect_untouched(test::revolve({{5, 0}, {5, 10}}, 24));
  expect_untouched(flipped(test::revolve({{0, 0}, {5, 0}, {5, 10}}, 24)));
  // A pinhole and a rim, both with edges far shorter than a crack is wide.
  expect_untouched(test::revolve({{50, 0}, {0.01, 0}}, 32));
  expect_untouched(test::revolve({{50, 0}, {49.995, 0}}, 500));
  expect_untouched(test::revolve({{50, 0}, {0.5, 0}}, 4));
  Mesh lidless = unit_box;
  lidless.triangles.pop_back();
  expect_untouched(lidless);
}

TEST(Repair, AnOpenSheetIsNotJoinedToWhatItOnlyTouches) {
  const Mesh first{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {{0, 1, 2}}, {}};
  expect_untouched(joined(first, {{{0, 0, 0}, {-1, 0, 0}, {0, -1, 0}}, {{0, 1, 2}}, {}}));
  expect_untouched(joined(first, box({0, -1, -1}, {1, 0, 0})));
}

TEST(Repair, WeldsLooseTrianglesWithoutAWord) {
  const Mesh sphere = test::sphere(5, 16);
  Mesh mesh = loose(sphere);
  EXPECT_THAT(repair(mesh), IsEmpty());
  EXPECT_EQ(mesh.vertices.size(), sphere.vertices.size());
  EXPECT_TRUE(is_solid(mesh));
}

TEST(Repair, WeldsASeamAndDropsUnusedVertices) {
  Mesh mesh = joined(test::revolve({{0, 0}, {2, 1}}, 12), test::revolve({{2, 1}, {0, 3}}, 12));
  mesh.vertices.push_back({1e9, 0, 0});
  EXPECT_THAT(repair(mesh), ElementsAre("Welded 12 repeated vertices."));
  EXPECT_TRUE(is_solid(mesh));
}

TEST(Repair, TurnsEachInsideOutBody) {
  Mesh mesh = joined(box({2, 0, 0}, {5, 3, 3}), flipped(unit_box));
  EXPECT_THAT(repair(mesh), ElementsAre("Turned 1 inside-out body right side out."));
  EXPECT_THAT(body_volumes(mesh), ElementsAre(near(27), near(1)));
}

TEST(Repair, ABodyInAHollowOrPartlyInAnotherIsNoVoid) {
  const Mesh cup = test::revolve({{0, 0}, {5, 0}, {5, 5}, {4, 5}, {4, 1}, {0, 1}}, 16);
  for (const double z : {1.0, 2.0, 0.5}) {
    Mesh mesh = joined(cup, flipped(box({0, 0, z}, {1, 1, z + 1})));
    repair(mesh);
    EXPECT_NEAR(body_volumes(mesh)[1], 1, 1e-9) << z;
  }
}

TEST(Repair, VoidsFaceInwardAndIslandsOutward) {
  const Mesh nest =
      joined(joined(box({-2, -2, -2}, {3, 3, 3}), flipped(box({-1, -1, -1}, {2, 2, 2}))), unit_box);
  std::mt19937 random(1);
  for (Mesh mesh : {flipped(nest), scrambled(nest, random), loose(scrambled(nest, random))}) {
    repair(mesh);
    EXPECT_THAT(body_volumes(mesh), UnorderedElementsAre(near(125), near(-27), near(1)));
  }
}

TEST(Repair, AnOpenSheetKeepsTheFacingOfMostOfItsArea) {
  const Mesh sheet = flipped(test::revolve({{0, 0}, {5, 0}, {5, 10}}, 24));
  Mesh mesh = sheet;
  std::for_each(mesh.triangles.begin(), mesh.triangles.begin() + 5, flip);
  EXPECT_THAT(repair(mesh), ElementsAre("Flipped 5 triangles that faced the wrong way."));
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    EXPECT_GT(dot(area_vector(mesh.corners(t)), area_vector(sheet.corners(t))), 0);
  }
}

TEST(Repair, CutsAMoebiusStrip) {
  Mesh mesh;
  constexpr Index steps = 20;
  for (Index i = 0; i < steps; ++i) {
    const double angle = radians(360.0 * i / steps);
    const Vec3 out{std::cos(angle), std::sin(angle), 0};
    const Vec3 across = std::cos(angle / 2) * out + Vec3{0, 0, std::sin(angle / 2)};
    mesh.vertices.insert(mesh.vertices.end(), {5 * out - across, 5 * out + across});
    const Index c = i + 1 < steps ? 2 * i + 2 : 1;
    mesh.triangles.insert(mesh.triangles.end(), {{2 * i, c, c ^ 1}, {2 * i, c ^ 1, 2 * i + 1}});
  }
  const double before = area(mesh);
  repair(mesh);
  EXPECT_TRUE(is_manifold(mesh));
  EXPECT_NEAR(area(mesh), before, 1e-9);
}

TEST(Repair, RemovesCapsAndNeedlesWithoutTearing) {
  for (const double along : {0.0, 1e-9, 0.3, 1.0}) {
    Mesh mesh = test::sphere(5, 12);
    const double before = volume(mesh);
    // Both sides of some edges, and the same side twice.
    for (const std::size_t t : {0, 0, 20, 21, 22, 23, 50}) {
      mesh.triangles.push_back(cut_side(mesh, t, along));
    }
    mesh.triangles.push_back({3, 3, 9});
    mesh = tilted(mesh);
    EXPECT_THAT(repair(mesh), ElementsAre(HasSubstr("zero-area triangles"))) << along;
    EXPECT_TRUE(is_solid(mesh)) << along;
    EXPECT_GT(least_area(mesh), 1e-3) << along;
    EXPECT_NEAR(volume(mesh), before, 1e-3);
  }
}

TEST(Repair, ACapAtABorderGoesWithoutMovingItsTip) {
  Mesh mesh{{{0, 0, 0}, {100, 0, 0}, {0.01, 0, 0}, {0, -50, 0}, {0.01, 50, 0}},
            {{0, 1, 2}, {1, 0, 3}, {2, 1, 4}},
            {}};
  const double before = area(mesh);
  repair(mesh);
  EXPECT_EQ(count_edges(mesh).open, 5U);
  EXPECT_NEAR(area(mesh), before, 1e-9);
}

TEST(Repair, RemovesACapOnAnEdgeThatTwoBodiesShare) {
  Mesh mesh = unit_box;
  std::ranges::rotate(mesh.triangles[7], mesh.triangles[7].begin() + 1);  // Starts with 7 to 3.
  mesh.triangles.push_back(cut_side(mesh, 7, 0.5));
  mesh = loose(joined(mesh, box({1, 1, 0}, {2, 2, 1})));
  repair(mesh);
  EXPECT_TRUE(is_solid(mesh));
  EXPECT_GT(least_area(mesh), 0.1);
  EXPECT_THAT(body_volumes(mesh), ElementsAre(near(1), near(1)));
}

TEST(Repair, RemovesRepeatedTrianglesWhicheverWayTheyFace) {
  Mesh mesh = unit_box;
  mesh.triangles.insert(mesh.triangles.end(), {{2, 3, 0}, {0, 2, 3}, {7, 5, 4}});
  EXPECT_THAT(repair(mesh), ElementsAre("Removed 3 repeated triangles."));
  EXPECT_EQ(mesh.triangles, unit_box.triangles);
  for (const Mesh& copy : {unit_box, flipped(unit_box)}) {
    mesh = loose(joined(unit_box, copy));
    EXPECT_THAT(repair(mesh), ElementsAre("Removed 12 repeated triangles."));
    EXPECT_THAT(body_volumes(mesh), ElementsAre(near(1)));
  }
}

TEST(Repair, ClosesTJunctionsWithoutMovingAVertex) {
  Mesh mesh = unit_box;
  for (const std::size_t t : {0, 0, 0, 1, 4, 7}) {
    cut_side(mesh, t, 0.6);
  }
  const auto vertices = mesh.vertices;
  EXPECT_THAT(repair(mesh), ElementsAre(HasSubstr("Closed cracks")));
  EXPECT_TRUE(is_solid(mesh));
  EXPECT_TRUE(mesh.vertices == vertices);
  EXPECT_NEAR(area(mesh), 6, 1e-12);
}

TEST(Repair, ClosesCracksBetweenAllTriangles) {
  const Mesh sphere = test::sphere(20, 24);
  std::mt19937 random(2);
  for (const double jitter : {1e-6, 1e-4, 3e-3}) {
    Mesh mesh = loose(sphere);
    std::uniform_real_distribution<double> any(-jitter, jitter);
    for (Vec3& vertex : mesh.vertices) {
      vertex += {any(random), any(random), any(random)};
    }
    // A width within rounding is not given.
    EXPECT_THAT(repair(mesh), ElementsAre(HasSubstr(jitter > 1e-5 ? "mm wide" : "1584 edges.")));
    EXPECT_TRUE(is_solid(mesh)) << jitter;
    EXPECT_EQ(mesh.vertices.size(), sphere.vertices.size()) << jitter;
  }
}

TEST(Repair, SewsFacesThatWereMeshedApart) {
  Mesh mesh = joined(test::revolve({{0, 0}, {10, 0}, {10, 20}}, 100),
                     test::revolve({{10, 20.001}, {0, 20.001}}, 137));
  repair(mesh);
  EXPECT_TRUE(is_solid(mesh));
  EXPECT_NEAR(volume(mesh), std::numbers::pi * 2000, 10);
}

TEST(Repair, ZipsACoarseWallToAFinerLid) {
  // The chords of the wall fall 0.06 mm short of the lid.
  Mesh mesh = joined(test::revolve({{0, 0}, {50, 0}, {50, 30}}, 64),
                     test::revolve({{50, 30}, {0, 30}}, 256));
  EXPECT_THAT(repair(mesh), testing::Contains(HasSubstr("up to 0.0")));
  EXPECT_TRUE(is_solid(mesh));
}

TEST(Repair, HolesAmongSliversAreNotWeldedAcrossTheSurface) {
  const Mesh rod = test::revolve({{0, 0}, {0.5, 0}, {0.5, 30}, {0.5, 60}, {0, 60}}, 1000);
  Mesh mesh = rod;
  for (std::size_t t = 4000; t > 1000; t -= 7) {
    mesh.triangles.erase(mesh.triangles.begin() + t);
  }
  EXPECT_THAT(repair(mesh), ElementsAre("Filled 429 tiny holes."));
  EXPECT_TRUE(is_solid(mesh));
  EXPECT_NEAR(volume(mesh), volume(rod), 1e-9);
}

TEST(Repair, FillsTinyHoles) {
  Mesh mesh = test::sphere(10, 80);
  const double before = volume(mesh);
  // A quad, a triangle that touches it at a vertex, and a lone triangle.
  mesh.triangles.erase(mesh.triangles.begin() + 3000, mesh.triangles.begin() + 3003);
  mesh.triangles.erase(mesh.triangles.begin() + 1000);
  mesh = flipped(mesh);
  EXPECT_THAT(repair(mesh), ElementsAre("Filled 3 tiny holes.", HasSubstr("inside-out")));
  EXPECT_TRUE(is_solid(mesh));
  EXPECT_NEAR(volume(mesh), before, 0.01);
}

TEST(Repair, SeparatesBodiesThatTouchAtAVertexAnEdgeOrAFace) {
  for (const Vec3 at : {Vec3{1, 1, 1}, Vec3{1, 1, 0}, Vec3{1, 0, 0}}) {
    Mesh mesh = loose(joined(unit_box, box(at, at + Vec3{2, 1, 1})));
    EXPECT_THAT(repair(mesh), ElementsAre(HasSubstr("Separated surfaces that touch")));
    EXPECT_TRUE(is_solid(mesh));
    EXPECT_EQ(mesh.vertices.size(), 16U);
    EXPECT_THAT(body_volumes(mesh), UnorderedElementsAre(near(1), near(2)));
  }
}

TEST(Repair, SeparatesBodiesThatOverlapAndShareAnEdge) {
  Mesh mesh = loose(joined(box({0, 0, 0}, {3, 1, 1}), box({0, 0, 0}, {1, 2, 1})));
  repair(mesh);
  EXPECT_TRUE(is_solid(mesh));
  EXPECT_THAT(body_volumes(mesh), UnorderedElementsAre(near(3), near(2)));
}

TEST(Repair, AnyStackOfCubesComesApartIntoItsCubes) {
  std::mt19937 random(3);
  for (int trial = 0; trial < 60; ++trial) {
    Mesh mesh;
    std::size_t cubes = 0;
    for (int i = 0; i < 27; ++i) {
      const std::array cell{i % 3, i / 3 % 3, i / 9};
      const Vec3 at{1.0 * cell[0], 1.0 * cell[1], 1.0 * cell[2]};
      if (random() % 3 != 0) {
        // A mirrored cube has the other diagonals.
        mesh =
            joined(mesh, random() % 2 == 0 ? box(at, at + Vec3{1, 1, 1})
                                           : flipped(box(at + Vec3{1, 0, 0}, at + Vec3{0, 1, 1})));
        ++cubes;
      }
    }
    mesh = loose(trial % 2 == 0 ? tilted(mesh) : mesh);
    mesh = trial % 3 == 0 ? mesh : (trial % 3 == 1 ? flipped(mesh) : scrambled(mesh, random));
    repair(mesh);
    EXPECT_TRUE(is_solid(mesh)) << trial;
    EXPECT_THAT(body_volumes(mesh), testing::AllOf(testing::SizeIs(cubes), testing::Each(near(1))))
        << trial;
  }
}

TEST(Repair, FlapsAndPartitionsDoNotOpenABody) {
  Mesh mesh = unit_box;
  mesh.vertices.insert(mesh.vertices.end(), {{0.5, -1, -1}, {0.5, -1, -0.5}});
  mesh.triangles.insert(mesh.triangles.begin(), {{0, 1, 8}, {1, 0, 9}});
  repair(mesh);
  EXPECT_TRUE(is_manifold(mesh));
  EXPECT_EQ(count_edges(mesh).open, 4U);
  EXPECT_THAT(body_volumes(mesh), testing::Contains(near(1)));

  mesh = loose(joined(unit_box, box({1, 0, 0}, {2, 1, 1})));
  mesh.triangles.erase(mesh.triangles.begin() + 10, mesh.triangles.begin() + 12);
  repair(mesh);
  EXPECT_TRUE(is_manifold(mesh));
  EXPECT_EQ(count_edges(mesh).open, 4U);
  EXPECT_THAT(body_volumes(mesh), testing::Contains(near(2)));
}

TEST(Repair, FacesFollowTheirTriangles) {
  Mesh mesh = unit_box;
  mesh.triangles.push_back(cut_side(mesh, 2, 0.5));
  cut_side(mesh, 8, 0.5);
  mesh.triangles.insert(mesh.triangles.begin(), {{1, 1, 2}, mesh.triangles[5]});
  const auto face_of = [&](std::size_t t) {
    return static_cast<Index>(3 + dot(normalized(area_vector(mesh.corners(t))), {1, 2, 3}));
  };
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    mesh.faces.push_back(face_of(t));
  }
  mesh = flipped(loose(mesh));
  repair(mesh);
  ASSERT_EQ(mesh.faces.size(), mesh.triangles.size());
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    EXPECT_EQ(mesh.faces[t], face_of(t));
  }
}

TEST(Repair, AnyTangleOfTrianglesComesOutManifold) {
  std::mt19937 random(4);
  const auto any = [&](Index count) { return static_cast<Index>(random() % count); };
  for (int trial = 0; trial < 500; ++trial) {
    Mesh mesh = unit_box;
    for (int i = 0; i < 8; ++i) {
      mesh.vertices.push_back({any(3) / 2.0, any(3) / 2.0, any(3) / 2.0 + any(2) * 1e-4});
    }
    for (Index i = any(60); i > 0; --i) {
      mesh.triangles.push_back({any(16), any(16), any(16)});
    }
    repair(mesh);
    ASSERT_TRUE(is_manifold(mesh)) << trial;
  }
}

TEST(Repair, RefusesAMeshWithNoAreaOrAMissingVertex) {
  Mesh line{{{0, 0, 0}, {1, 1, 1}, {2, 2, 2}}, {{0, 1, 2}}, {}};
  Mesh missing{line.vertices, {{0, 1, 3}}, {}};
  Mesh empty;
  EXPECT_THROW(repair(line), InputError);
  EXPECT_THROW(repair(missing), InputError);
  EXPECT_THROW(repair(empty), InputError);
}

}  // namespace
}  // namespace moldwright::mesh

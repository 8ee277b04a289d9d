#include "moldwright/part/part.hpp"

#include <gmock/gmock.h>

#include "moldwright/part/choose_faces.hpp"
#include "moldwright/part/draft.hpp"
#include "moldwright/part/measure.hpp"
#include "support/scratch.hpp"
#include "support/shapes.hpp"

namespace moldwright::part {
namespace {

using std::numbers::pi;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr Vec3 up{0, 0, 1};

/// Two discs of radius 10 on a neck of radius 4 and height 6.
Part spool() {
  return Part(
      test::revolve({{0, 0}, {10, 0}, {10, 2}, {4, 2}, {4, 8}, {10, 8}, {10, 10}, {0, 10}}, 180));
}

template <class Work>
std::string refusal(const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

class PartTest : public testing::Test {
 protected:
  /// The heights of the centers of the faces that are visible from `pull`, sorted.
  std::vector<long> visible_heights(const Part& part, Vec3 pull) {
    const std::vector<bool> chosen = choose_faces(part, "visible", pull, progress);
    std::vector<long> heights;
    for (std::size_t f = 0; f < chosen.size(); ++f) {
      if (chosen[f]) {
        heights.push_back(std::lround(part.faces()[f].center.z));
      }
    }
    std::ranges::sort(heights);
    return heights;
  }

  Progress progress;
  Part cube{test::box({0, 0, 0}, {10, 10, 10})};
};

TEST_F(PartTest, TheFacesOfAMeshAreItsSmoothRegions) {
  std::vector<FaceInfo> faces = Part(test::cylinder(5, 20, 360)).faces();
  ASSERT_EQ(faces.size(), 3U);
  std::ranges::sort(faces, {}, [](const FaceInfo& face) { return face.center.z; });
  EXPECT_EQ(faces[0].kind, "plane");
  EXPECT_NEAR(faces[0].area, 25 * pi, 0.01);
  EXPECT_EQ(faces[1].kind, "curved");
  EXPECT_NEAR(faces[1].area, 200 * pi, 0.01);
  EXPECT_LT(distance(faces[1].center, {0, 0, 10}), 1e-9);
}

TEST_F(PartTest, OnlyClosedBodiesAreSolids) {
  const mesh::Mesh two =
      test::joined(test::box({0, 0, 0}, {1, 2, 3}), test::box({5, 0, 0}, {7, 2, 2}));
  const Enclosure closed = measure_enclosure(Part(two), progress);
  EXPECT_EQ(closed.solids, 2U);
  EXPECT_NEAR(closed.volume.value(), 14, 1e-12);
  const Enclosure open =
      measure_enclosure(Part(test::joined(two, test::revolve({{5, 10}, {5, 20}}, 16))), progress);
  EXPECT_EQ(open.solids, 2U);
  EXPECT_FALSE(open.volume);
}

TEST_F(PartTest, MeshesOverTheLimitAreRefusedWithAValueThatFits) {
  // 600 mm² in 50 million equilateral triangles have sides of 0.00526 mm.
  EXPECT_THAT(refusal([&] { cube.even_mesh(1e-4, progress); }), HasSubstr("at least 0.0056"));
  EXPECT_THAT(refusal([&] { cube.even_mesh(1e-300, progress); }), HasSubstr("at least 0.0056"));
  mesh::CurvedOptions options;
  options.spacing = 1e-4;
  EXPECT_THAT(refusal([&] { cube.curved_mesh(options, progress); }), HasSubstr("over the limit"));
  const Part ball = read_part(test::sample_part("Ball.brep"), Unit::mm, progress);
  EXPECT_THAT(refusal([&] { ball.chord_mesh(1e-9, progress); }), HasSubstr("over the limit"));
}

TEST_F(PartTest, AFaceThatNeedsTooManyTrianglesIsRefusedWithOneToleranceThatFits) {
  const Part terrain = read_part(test::sample_part("terrain.brep"), Unit::mm, progress);
  for (const double tolerance : {0.01, 0.0005}) {
    EXPECT_THAT(refusal([&] { terrain.chord_mesh(tolerance, progress); }),
                testing::AllOf(HasSubstr("on face 1"), HasSubstr("a mesh within 0.017 mm")));
  }
}

TEST_F(PartTest, OneLargeFaceShowsProgressWhileItIsMeshed) {
  const Part terrain = read_part(test::sample_part("terrain.brep"), Unit::mm, progress);
  std::vector<double> shares;
  Progress watched([&](std::string_view, double done) { shares.push_back(done); });
  terrain.chord_mesh(20, watched);
  EXPECT_TRUE(std::ranges::is_sorted(shares));
  EXPECT_LT(shares.at(1), 0.5);
}

TEST_F(PartTest, FacesAreChosenByIdsAndRanges) {
  EXPECT_THAT(choose_faces(cube, "1, 3-5,4", {}, progress), ElementsAre(1, 0, 1, 1, 1, 0));
  const auto refused = [&](const char* text) {
    return refusal([&] { choose_faces(cube, text, {}, progress); });
  };
  for (const char* text : {"", "1,", "-2", "2-", "top", "1-2-3", "1.5"}) {
    EXPECT_THAT(refused(text), HasSubstr("not an id or a range")) << text;
  }
  for (const char* text : {"0", "7", "2-99999999999999999999999"}) {
    EXPECT_THAT(refused(text), HasSubstr("from 1 to 6")) << text;
  }
  EXPECT_THAT(refused("5-3"), HasSubstr("write 3-5"));
  EXPECT_THAT(refused("visible"), HasSubstr("add --pull"));
}

TEST_F(PartTest, UprightWallsAreVisibleUnlessSomethingHidesThem) {
  EXPECT_THAT(visible_heights(cube, up), ElementsAre(5, 5, 5, 5, 10));
  EXPECT_THAT(visible_heights(spool(), up), ElementsAre(1, 9, 10));
  EXPECT_THAT(visible_heights(spool(), -up), ElementsAre(0, 1, 9));
  const Part cup(test::revolve({{0, 0}, {10, 0}, {10, 12}, {8, 12}, {8, 2}, {0, 2}}, 60));
  EXPECT_THAT(visible_heights(cup, up), ElementsAre(2, 6, 7, 12));
}

TEST_F(PartTest, AWallThatLeansAwayIsNotVisible) {
  const Part tapered(test::revolve({{0, 0}, {9.99, 0}, {10, 2}, {0, 2}}, 60));
  EXPECT_THAT(visible_heights(tapered, up), ElementsAre(2));
}

TEST_F(PartTest, ASphereHasTheBandsOfArchimedesAndNoUndercut) {
  const DraftAnalysis draft = analyze_draft(Part(test::sphere(30, 180)), {1, 2, 3}, progress);
  EXPECT_EQ(draft.undercut_area, 0);
  const double whole = 4 * pi * 900;
  for (const DraftBand& band : draft.bands) {
    EXPECT_NEAR(band.area / whole, std::sin(radians(band.high)) - std::sin(radians(band.low)),
                0.002);
  }
}

TEST_F(PartTest, AConeHasTheDraftThatItWasDrawnWith) {
  const Part cone(test::revolve({{10, 0}, {10 - 20 * std::tan(radians(3)), 20}}, 360));
  const DraftAnalysis draft = analyze_draft(cone, up, progress);
  EXPECT_NEAR(draft.faces[0].least, 3, 1e-3);
  EXPECT_NEAR(draft.faces[0].greatest, 3, 1e-3);
  for (const DraftBand& band : draft.bands) {
    EXPECT_NEAR(band.area, band.low == 3 ? cone.area() : 0, 1e-6);
  }
  EXPECT_NEAR(analyze_draft(cone, -up, progress).faces[0].least, -3, 1e-3);
}

TEST_F(PartTest, TheGrooveOfASpoolIsUndercutAlongItsAxisOnly) {
  const DraftAnalysis draft = analyze_draft(spool(), up, progress);
  EXPECT_NEAR(draft.undercut_area, 2 * pi * (100 - 16) + 2 * pi * 4 * 6, 1);
  Box where;
  for (const FaceDraft& face : draft.faces) {
    where.add(face.undercut);
  }
  EXPECT_NEAR(where.low.z, 2, 1e-9);
  EXPECT_NEAR(where.high.z, 8, 1e-9);
  EXPECT_EQ(analyze_draft(spool(), {1, 0, 0}, progress).undercut_area, 0);
}

TEST_F(PartTest, TheDraftOfACadFaceComesFromItsSurfaceNotFromFacets) {
  const Part screw = read_part(test::sample_part("screw.step"), Unit::mm, progress);
  const DraftAnalysis draft = analyze_draft(screw, up, progress);
  const std::vector<FaceInfo> faces = screw.faces();
  const auto shank = std::ranges::find(faces, "cylinder", &FaceInfo::kind);
  ASSERT_NE(shank, faces.end());
  const FaceDraft& found = draft.faces[shank - faces.begin()];
  EXPECT_NEAR(found.least, 0, 1e-6);
  EXPECT_NEAR(found.greatest, 0, 1e-6);
  EXPECT_EQ(draft.undercut_area, 0);
  const auto countersink = std::ranges::find(faces, "cone", &FaceInfo::kind);
  ASSERT_NE(countersink, faces.end());
  EXPECT_NEAR(draft.faces[countersink - faces.begin()].least, -45, 1e-3);
}

TEST_F(PartTest, TheVolumeOfACadPartIsThatOfItsSurfaces) {
  const Part screw = read_part(test::sample_part("screw.step"), Unit::mm, progress);
  // As Open CASCADE integrates it.
  EXPECT_NEAR(measure_enclosure(screw, progress).volume.value(), 3788.27, 0.1);
}

}  // namespace
}  // namespace moldwright::part

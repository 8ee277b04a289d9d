#include "forms.hpp"

namespace moldwright::cad {
namespace {

using namespace test;
using testing::ElementsAre;

const Vec3 up{0, 0, 1};

TEST(Modeling, PrimitivesHaveTheirVolumes) {
  EXPECT_NEAR(volume_of(box({{1, 2, 3}, {3, 5, 7}})), 24, 1e-9);
  EXPECT_NEAR(volume_of(cylinder({1, 2, 3}, {0, 3, 4}, 2, 2)), 20 * pi, 1e-7);
  EXPECT_NEAR(volume_of(cylinder({}, 6 * up, 2, 0)), 8 * pi, 1e-7);
  EXPECT_NEAR(volume_of(sphere({9, 9, 9}, 3)), 36 * pi, 1e-7);
  EXPECT_EQ(volume_of(plate(1, 5)), 0);
  EXPECT_THROW(box({{}, {1, 0, 1}}), InputError);
  EXPECT_THROW(cylinder({}, up, 0, 0), InputError);
  EXPECT_THROW(sphere({}, std::nan("")), InputError);
}

TEST(Modeling, LinesAndArcsGiveExactSurfaces) {
  const spline::Path profile{spline::line({0, 0, 0}, {5, 0, 0}), spline::line({5, 0, 0}, {5, 0, 4}),
                             spline::arc({5, 0, 4}, {4.6, 0, 4.8}, {4, 0, 5}),
                             spline::line({4, 0, 5}, {3, 0, 8}),
                             spline::arc({3, 0, 8}, {1.8, 0, 10.4}, {0, 0, 11})};
  const Shape knob = revolved(profile, {}, up, 360);
  EXPECT_THAT(kinds_of(knob), ElementsAre("plane", "cylinder", "torus", "cone", "sphere"));
  EXPECT_EQ(knob.solid_count(), 1);
  expect_sound_solid(knob);
  EXPECT_THAT(kinds_of(extruded(circle({}, 2), up)), ElementsAre("cylinder"));
}

TEST(Modeling, SweptFacesHaveTheirVolumes) {
  const std::vector<spline::Path> holes{circle({1, 0, 0}, 1)};
  const Shape washer = flat_face({spline::ellipse({}, {3, 4, 0}, {-4, 1, 0})}, holes);
  EXPECT_NEAR(volume_of(extruded(washer, {1, 2, -3})), 3 * pi * (19 - 1), 1e-6);
  const Shape disc = flat_face({spline::ellipse({5, 0, 0}, {1, 0, 0}, up)});
  EXPECT_NEAR(volume_of(revolved(disc, {}, up, 360)), 10 * pi * pi, 1e-6);
  EXPECT_NEAR(volume_of(revolved(disc, {}, up, -90)), 2.5 * pi * pi, 1e-6);
  const Shape roof = extruded(polyline({{0, 0, 0}, {2, 0, 1}, {4, 0, 0}}), {0, 5, 0});
  const Shape slab = extruded(roof, up);
  EXPECT_EQ(slab.solid_count(), 1);
  EXPECT_NEAR(volume_of(slab), 20, 1e-9);
}

TEST(Modeling, TheAreaOfASweptSplineFollowsPappus) {
  const std::vector<Vec3> ring{{39, 0, 0}, {20, 0, 26}, {2, 0, 0}, {20, 0, -27}};
  const spline::Curve loop = spline::through(ring, {{}, {}, true});
  double area = 0;
  for (int i = 0; i < 1000; ++i) {
    const spline::CurvePoint at = loop.at((i + 0.5) / 1000 * loop.basis.end());
    area += 2 * pi * at.point.x * norm(at.first) * loop.basis.end() / 1000;
  }
  EXPECT_NEAR(area_of(revolved({loop}, {}, up, 360)), area, 1e-6 * area);
}

TEST(Modeling, SweepsThatFoldAreRefused) {
  EXPECT_THROW(extruded(plate(1, 0), {1, 0, 0}), InputError);
  EXPECT_THROW(extruded(circle({}, 1), {1, 0, 0}), InputError);
  EXPECT_THROW(revolved(plate(1, 0), {}, {1, 0, 0}, 90), InputError);
  EXPECT_THROW(revolved(polyline({{-1, 0, 0}, {2, 0, 1}}), {}, up, 360), InputError);
  const std::vector<spline::Path> outside{circle({5, 0, 0}, 1)};
  EXPECT_THROW(flat_face(circle({}, 2), outside), GeometryError);
  EXPECT_THROW(flat_face(polyline({{}, {1, 0, 0}, {1, 1, 1}, {0, 1, 0}, {}})), InputError);
}

TEST(Modeling, TransformsScaleTheVolumeAndKeepFacesOutward) {
  const Shape pin = cylinder({1, 0, 0}, 3 * up, 1, 1);
  for (const Vec3 s : {Vec3{2, 2, 2}, {-1, 1, 1}, {2, 3, 1}, {2, -3, 1}}) {
    const Shape moved = transformed(pin, {{{{s.x, 0, 0}, {0, s.y, 0}, {0, 0, s.z}}}, {1, 2, 3}});
    EXPECT_NEAR(volume_of(moved), 3 * pi * std::abs(s.x * s.y * s.z), 1e-4);
    EXPECT_TRUE(soundness_of(moved).valid);
  }
}

TEST(Modeling, BooleansHaveTheirVolumesAndLeaveTheirArguments) {
  const Scratch scratch;
  const Shape block = box({{-5, -5, 0}, {5, 5, 4}});
  write_shape(scratch / "before.brep", block);
  const Shape pin = cylinder(-1 * up, 7 * up, 2, 2);
  EXPECT_NEAR(volume_of(subtracted(block, Shapes{pin, pin})), 400 - 16 * pi, 1e-6);
  EXPECT_NEAR(volume_of(united(Shapes{block, pin})), 400 + 12 * pi, 1e-6);
  EXPECT_NEAR(volume_of(common(block, sphere({}, 3))), 18 * pi, 1e-6);
  EXPECT_EQ(united(Shapes{block, box({{5, -5, 0}, {9, 5, 4}})}).face_count(), 6);
  const Shape hollow = subtracted(block, Shapes{sphere(2 * up, 1)});
  EXPECT_EQ(hollow.solid_count(), 1);
  EXPECT_NEAR(volume_of(subtracted(hollow, Shapes{box({{4, -9, -9}, {9, 9, 9}})})),
              360 - 4 * pi / 3, 1e-6);
  expect_sound_solid(hollow);
  write_shape(scratch / "after.brep", block);
  EXPECT_EQ(file_bytes(scratch / "before.brep"), file_bytes(scratch / "after.brep"));
}

TEST(Modeling, FacesKeepTheOrderOfTheArguments) {
  const Shape block = box({{-5, -5, 0}, {5, 5, 4}});
  const Shape drilled =
      subtracted(block, Shapes{sphere(4 * up, 1), cylinder({3, 3, -1}, 9 * up, 1, 1)});
  ASSERT_EQ(drilled.face_count(), 8);
  for (std::size_t f = 0; f < 6; ++f) {
    EXPECT_LT(distance(drilled.faces()[f].center, block.faces()[f].center), 0.5);
  }
  EXPECT_EQ(drilled.faces()[6].kind, "sphere");
}

TEST(Modeling, BooleansThatDoNothingAreRefused) {
  const Shape block = box({{}, {1, 1, 1}});
  const Shape far = sphere({9, 9, 9}, 1);
  EXPECT_THAT([&] { subtracted(block, Shapes{far}); }, refuses<GeometryError>("do not overlap"));
  EXPECT_THAT([&] { common(block, far); }, refuses<GeometryError>("do not overlap"));
  EXPECT_THAT([&] { subtracted(block, Shapes{sphere({}, 9)}); },
              refuses<GeometryError>("nothing is left"));
  EXPECT_THAT([&] { trimmed(block, plate(9, 5), {}); }, refuses<GeometryError>("parts nothing"));
  EXPECT_THAT([&] { trimmed(block, plate(0.5, 0.5), {}); },
              refuses<GeometryError>("parts nothing"));
  EXPECT_THROW(united(Shapes{block, plate(1, 0)}), InputError);
}

TEST(Modeling, TrimsAndCaps) {
  const Shape ball = sphere({}, 5);
  EXPECT_NEAR(volume_of(trimmed(ball, plate(9, 3), 4 * up)), pi * 4 * 13 / 3, 1e-6);
  const Shape tube = extruded(circle({}, 2), 9 * up);
  const Shape stub = trimmed(tube, plate(9, 3), {2, 0, 1});
  EXPECT_NEAR(area_of(stub), 12 * pi, 1e-6);
  EXPECT_NEAR(area_of(trimmed(plate(9, 3), tube, {5, 5, 3})), 324 - 4 * pi, 1e-4);
  EXPECT_EQ(borders_of(stub).size(), 2);
  EXPECT_THAT([&] { sewn_solid(Shapes{stub}, false); }, refuses<GeometryError>("do not close"));
  EXPECT_NEAR(volume_of(sewn_solid(Shapes{stub, extruded(circle({}, 1), 3 * up)}, true)), 9 * pi,
              1e-6);
  EXPECT_LT(distance(edge_near(stub, {0, 3, 4})[0].points[0], {2, 0, 3}), 1e-9);
}

TEST(Modeling, SewsFacesThatMeetInATee) {
  const auto tile = [](double x0, double y0, double x1, double y1) {
    return flat_face(polyline({{x0, y0, 0}, {x1, y0, 0}, {x1, y1, 0}, {x0, y1, 0}, {x0, y0, 0}}));
  };
  // The last two face down, and are outvoted by the first.
  const Shape floor = sewn(Shapes{tile(0, 0, 2, 2), tile(2, 1, 3, 0), tile(2.0004, 2, 3, 1)});
  EXPECT_EQ(borders_of(floor).size(), 1);
  for (std::size_t f = 0; f < 3; ++f) {
    const FaceSurface::Point at = FaceSurface(floor, f).at({});
    EXPECT_GT(cross(at.du, at.dv).z, 0);
  }
}

TEST(Modeling, TakesShapesFromFiles) {
  Progress progress;
  for (const char* name : {"screw.step", "Pump_Nut.brep"}) {
    const Shape part = read_shape(sample_part(name), Unit::mm, progress).shape;
    const Box all = part.bounds().grown(1);
    const Shape half = box({all.low, {all.center().x + 0.37, all.high.y, all.high.z}});
    EXPECT_NEAR(volume_of(common(part, half)) + volume_of(subtracted(part, Shapes{half})),
                volume_of(part), 1e-5 * volume_of(part));
  }
}

TEST(Writing, GivesTheSameBytesAndKeepsANameOutOfTheSyntax) {
  const Shape part = subtracted(box({{}, {4, 4, 4}}), Shapes{sphere({}, 2)});
  for (const std::string extension : {".STEP", ".igs", ".brep"}) {
    const Scratch first;
    const Scratch second;
    const std::string name = "it's;\n1H,\\金型" + extension;
    testing::internal::CaptureStdout();
    write_shape(first / name, part);
    write_shape(second / name, part);
    EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
    EXPECT_EQ(file_bytes(first / name), file_bytes(second / name));
    EXPECT_EQ(file_bytes(first / name).find("1970") != std::string::npos, extension != ".brep");
    Progress progress;
    EXPECT_NEAR(volume_of(read_shape(first / name, Unit::mm, progress).shape), 64 - 4 * pi / 3,
                1e-6);
  }
  EXPECT_THROW(write_shape(Scratch() / "a.txt", part), InputError);
  EXPECT_THROW(write_shape(Scratch() / "no/a.step", part), OutputError);
}

TEST(FaceSurfaces, LookOutwardAndHaveTheirDerivatives) {
  const Shape hollow = subtracted(box({{-9, -9, -9}, {9, 9, 9}}), Shapes{sphere({}, 5)});
  const Shape egg = transformed(sphere({}, 5), {{{{1, 0, 0}, {0, 2, 0}, {0, 0, 1}}}, {}});
  for (const auto& [surface, sign] :
       {std::pair(FaceSurface(hollow, 6), -1), {FaceSurface(egg, 0), 1}}) {
    const Vec2 uv = surface.low() + 0.3 * (surface.high() - surface.low());
    const FaceSurface::Point at = surface.at(uv);
    EXPECT_GT(sign * dot(cross(at.du, at.dv), at.point), 0);
    const double h = 1e-6;
    EXPECT_LT(distance((surface.at(uv + Vec2{h, 0}).point - at.point) / h, at.du), 1e-4);
    EXPECT_LT(distance((surface.at(uv + Vec2{h, 0}).du - at.du) / h, at.duu), 1e-4);
    EXPECT_LT(distance((surface.at(uv + Vec2{0, h}).du - at.du) / h, at.duv), 1e-4);
    EXPECT_LT(distance((surface.at(uv + Vec2{0, h}).dv - at.dv) / h, at.dvv), 1e-4);
    EXPECT_EQ(surface.depth_inside(uv), infinity);
  }
}

TEST(FaceSurfaces, DepthHasTheRightSignEverywhere) {
  struct Case {
    Shape shape;
    std::function<double(Vec3)> inside;
  };
  const std::vector<spline::Path> hole{circle({3, 1.2, 0}, 1)};
  const std::vector<Vec3> ring{{9, 0, 0}, {0, 6, 0}, {-8, 0, 0}, {0, -7, 0}};
  const Shape slope = extruded(polyline({{-20, -20, -3}, {20, -20, 5}}), {0, 40, 0});
  const auto above = [](Vec3 p) { return p.z - 1 - p.x / 5; };
  const std::vector<Case> cases{
      {flat_face(polyline({{}, {9, 0, 0}, {0, 4, 0}, {}}), hole),
       [](Vec3 p) {
         return std::min({p.x, p.y, 4 - p.y - p.x * 4 / 9, distance(p, {3, 1.2, 0}) - 1});
       }},
      {trimmed(sphere({}, 5), slope, 5 * up), above},
      {trimmed(extruded({spline::through(ring, {{}, {}, true})}, -9 * up), slope, {9, 0, -9}),
       [&](Vec3 p) {
         return std::min({-above(p), -p.z, p.z + 9});
       }}};
  Dice dice(1);
  for (const auto& [shape, inside] : cases) {
    const FaceSurface surface(shape, 0);
    const Vec2 size = surface.high() - surface.low();
    const auto pick = [&] {
      return surface.low() + Vec2{dice(-1, 2) * size.x, dice(-0.4, 1.4) * size.y};
    };
    for (int i = 0; i < 300; ++i) {
      Vec2 a = pick();
      Vec2 b = pick();
      ASSERT_EQ(surface.depth_inside(a) > 0, inside(surface.at(a).point) > 0);
      if ((surface.depth_inside(a) > 0) != (surface.depth_inside(b) > 0)) {
        for (int halving = 0; halving < 40; ++halving) {
          const Vec2 middle = 0.5 * (a + b);
          ((surface.depth_inside(middle) > 0) == (surface.depth_inside(a) > 0) ? a : b) = middle;
        }
        ASSERT_NEAR(inside(surface.at(a).point), 0, 1e-5);
        ASSERT_NEAR(surface.depth_inside(a), 0, 1e-6);
      }
    }
  }
}

}  // namespace
}  // namespace moldwright::cad

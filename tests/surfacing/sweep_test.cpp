#include <gmock/gmock.h>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/cad/write.hpp"
#include "moldwright/spline/curves.hpp"
#include "moldwright/spline/ruler.hpp"
#include "moldwright/surfacing/nearest.hpp"
#include "moldwright/surfacing/sweep.hpp"

namespace moldwright::surfacing {
namespace {

using spline::Path;
using Paths = std::vector<Path>;

Path curve(const std::vector<Vec3>& points, const spline::Ends& ends = {}) {
  return {spline::through(points, ends)};
}

Path arc(Vec3 a, Vec3 b, Vec3 c) {
  return {spline::arc(a, b, c)};
}

spline::Surface swept(const Paths& guides, const Paths& sections,
                      const SweepOptions& options = {}) {
  Progress progress;
  spline::Surface surface = sweep(guides, sections, options, progress);
  EXPECT_TRUE(cad::soundness_of(cad::face_of(surface)).valid);
  return surface;
}

SweepOptions maps(int bits) {
  return {(bits & 1) != 0, (bits & 2) != 0, (bits & 4) != 0, false, {}};
}

/// The largest size of `error(point)` where `place(t)` gives the parameters.
template <class Place, class Error>
double largest(const spline::Surface& surface, const Place& place, const Error& error) {
  double most = 0;
  for (int i = 0; i <= 211; ++i) {
    most = std::max(most, std::abs(error(surface.at(place(i / 211.0)).point)));
  }
  return most;
}

Vec2 all_over(double t) {
  return {t, std::fmod(37.7 * t, 1.0)};
}

/// Expects some side of the surface to be the whole of `path`.
void expect_holds(const spline::Surface& surface, const Path& path) {
  const spline::Ruler ruler(path);
  double least = infinity;
  for (int side = 0; side < 4; ++side) {
    const auto place = [side](double t) {
      return side < 2 ? Vec2{1.0 * side, t} : Vec2{t, side - 2.0};
    };
    if (std::abs(ruler.nearest(surface.at(place(0)).point) -
                 ruler.nearest(surface.at(place(1)).point)) > 0.999) {
      least = std::min(least, largest(surface, place, [&](Vec3 p) {
                         return distance(ruler.at(ruler.nearest(p)).point, p);
                       }));
    }
  }
  EXPECT_LE(least, 1e-4);
}

const Path left = curve({{-60, 0, 0}, {-75, 80, 12}, {-50, 150, 4}, {-40, 200, -10}});
const Path right = curve({{60, 0, 5}, {50, 110, -6}, {70, 190, 20}});
const Path front = curve({{-60, 0, 0}, {-20, -5, 30}, {30, 0, 26}, {60, 0, 5}});
const Path back = arc({70, 190, 20}, {10, 200, 45}, {-40, 200, -10});

TEST(Sweep, HoldsItsFourCurvesUnderEveryCombinationOfMaps) {
  for (int bits = 0; bits < 8; ++bits) {
    const spline::Surface surface =
        swept({left, spline::reversed(right)}, {back, front}, maps(bits));
    for (const Path& path : {left, right, front, back}) {
      expect_holds(surface, path);
    }
  }
}

TEST(Sweep, ScalingKeepsASectionsShapeAndOtherwiseItKeepsItsHeight) {
  const Paths guides{curve({{-10, 0, 0}, {-20, 50, 0}}), curve({{10, 0, 0}, {20, 50, 0}})};
  const Paths half_round{arc({-10, 0, 0}, {0, 0, 10}, {10, 0, 0})};
  EXPECT_LT(largest(swept(guides, half_round), all_over,
                    [](Vec3 p) { return std::hypot(p.x, p.z) - 10 - p.y / 5; }),
            1e-4);
  EXPECT_LT(largest(swept(guides, half_round, maps(5)), all_over,
                    [](Vec3 p) { return std::hypot(p.x / (1 + p.y / 50), p.z) - 10; }),
            1e-4);
}

TEST(Sweep, TurningWithTheChordOrWithTheTangentsGivesATorus) {
  const auto ring = [](double radius, double z) {
    return Path{spline::ellipse({0, 0, z}, {radius, 0, 0}, {0, radius, 0}, 270)};
  };
  const auto off_torus = [](Vec3 p) { return std::hypot(std::hypot(p.x, p.y) - 30, p.z) - 8; };
  const Paths over{arc({22, 0, 0}, {30, 0, 8}, {38, 0, 0})};
  const Paths outside{arc({30, 0, -8}, {38, 0, 0}, {30, 0, 8})};
  EXPECT_LT(largest(swept({ring(22, 0), ring(38, 0)}, over, maps(1)), all_over, off_torus), 1e-4);
  EXPECT_LT(largest(swept({ring(30, -8), ring(30, 8)}, outside, maps(4)), all_over, off_torus),
            1e-4);
  EXPECT_LT(largest(swept({ring(30, -8), ring(30, 8)}, outside), all_over, off_torus), 1e-4);
  const Path tube{spline::ellipse({30, 0, 0}, {8, 0, 0}, {0, 0, 8})};
  EXPECT_LT(largest(swept({ring(30, 0)}, {tube}), all_over, off_torus), 1e-4);
}

TEST(Sweep, OneGuideCarriesASectionUnturnedOrWithoutTwistAndCloses) {
  const Path path = curve({{0, 0, 0}, {10, 40, 8}, {-5, 80, 0}});
  const spline::Surface shifted = swept({path}, {curve({{0, 0, 0}, {9, 0, 7}})}, maps(0));
  EXPECT_LT(distance(shifted.at({1, 0.4}).point - shifted.at({0, 0.4}).point, {9, 0, 7}), 1e-4);
  const Path knot = curve({{40, 0, 0}, {0, 30, 18}, {-40, 0, -4}, {-5, -35, 9}}, {{}, {}, true});
  const spline::Ruler spine(knot);
  const Vec3 x = perpendicular(spine.at(0).tangent);
  const spline::Surface pipe =
      swept({knot}, {{spline::ellipse({40, 0, 0}, 3 * x, 3 * cross(spine.at(0).tangent, x))}});
  EXPECT_LT(largest(pipe, all_over,
                    [&](Vec3 p) { return distance(spine.at(spine.nearest(p)).point, p) - 3; }),
            1e-4);
  EXPECT_EQ(pipe.points[3].front(), pipe.points[3].back());
}

TEST(Sweep, ClosedSectionsDoNotTwistWhereverTheyStart) {
  const spline::Ruler spine(curve({{0, 0, 0}, {0, 0, 30}, {20, 20, 60}, {50, 60, 70}}));
  const auto ring = [&](double share, double start, double sense) {
    const auto [center, axis] = spine.at(share);
    const Vec3 x = turned(perpendicular(axis), axis, start);
    return Path{spline::ellipse(center, 5 * x, sense * 5 * cross(axis, x))};
  };
  for (const double start : {0.0, 1.0, 3.0}) {
    const spline::Surface pipe =
        swept({spine.path()}, {ring(0, 0, 1), ring(1, start, start > 2 ? -1 : 1)});
    EXPECT_LT(largest(pipe, all_over,
                      [&](Vec3 p) { return distance(spine.at(spine.nearest(p)).point, p) - 5; }),
              1e-4);
  }
}

TEST(Sweep, ThreeSidedPatchesCloseInAPoint) {
  const Path meridian = arc({20, 0, 0}, {12, 0, 16}, {0, 0, 20});
  const Path other = arc({0, 0, 20}, {0, 16, 12}, {0, 20, 0});
  const Path equator = arc({20, 0, 0}, {12, 16, 0}, {0, 20, 0});
  const auto off_sphere = [](Vec3 p) { return norm(p) - 20; };
  const spline::Surface by_guides = swept({meridian, other}, {equator}, maps(3));
  const spline::Surface by_sections = swept({equator}, {meridian, other});
  for (const Path& path : {meridian, other, equator}) {
    expect_holds(by_guides, path);
    expect_holds(by_sections, path);
  }
  EXPECT_LT(largest(by_guides, all_over, off_sphere), 1e-4);
  EXPECT_LT(largest(by_sections, all_over, off_sphere), 1e-4);
  // Both ends are tips, and the guides meet head on there.
  const spline::Surface hull =
      swept({arc({0, -20, 0}, {-20, 0, 0}, {0, 20, 0}), arc({0, -20, 0}, {20, 0, 0}, {0, 20, 0})},
            {arc({-20, 0, 0}, {0, 0, 20}, {20, 0, 0})});
  EXPECT_LT(largest(hull, all_over, off_sphere), 1e-4);
}

TEST(Sweep, SymmetricCurvesGiveASymmetricSurfaceThatDoesNotRipple) {
  const Path mirrored = transformed(left, Transform::about({}, [](Vec3 v) {
                                      return Vec3{-v.x, v.y, v.z};
                                    }));
  const spline::Surface s =
      swept({left, mirrored}, {curve({{-60, 0, 0}, {-30, 0, 22}, {30, 0, 22}, {60, 0, 0}}),
                               curve({{40, 200, -10}, {0, 200, 20}, {-40, 200, -10}})});
  for (int i = 1; i < 200; ++i) {
    const Vec2 uv = all_over(i / 200.0);
    const Vec3 p = s.at(uv).point;
    EXPECT_LT(distance(s.at({1 - uv.x, uv.y}).point, {-p.x, p.y, p.z}), 1e-6);
    const Vec3 bend = s.at({uv.x + 0.004, uv.y}).point + s.at({uv.x - 0.004, uv.y}).point - 2 * p;
    EXPECT_LT(bend.z, 0) << "every cut is convex, as both sections are";
  }
}

TEST(Sweep, IsTangentToANeighborAlongEitherGuideOrBoth) {
  const Vec3 down{-0.3, 0, -1};
  const cad::Shape skirt = cad::extruded(left, 30 * down);
  const cad::Shape shelf = cad::extruded(right, {30, 0, -12});
  const Paths sections{
      curve({{-60, 0, 0}, {0, 0, 35}, {60, 0, 5}}, {-down, Vec3{30, 0, -12}}),
      curve({{-40, 200, -10}, {10, 195, 40}, {70, 190, 20}}, {-down, Vec3{30, 0, -12}})};
  for (const std::vector<cad::Shape>& neighbors : {std::vector{skirt}, {shelf}, {shelf, skirt}}) {
    SweepOptions options;
    options.neighbors = neighbors;
    const spline::Surface surface = swept({left, right}, sections, options);
    for (const Path& path : {left, right, sections[0], sections[1]}) {
      expect_holds(surface, path);
    }
    for (const cad::Shape& neighbor : neighbors) {
      const bool is_skirt = &neighbor.data() == &skirt.data();
      const spline::Ruler guide(is_skirt ? left : right);
      for (int i = 0; i <= 101; ++i) {
        const spline::SurfacePoint p = surface.at({is_skirt ? 0.0 : 1.0, i / 101.0});
        const Vec3 normal = normalized(
            cross(guide.at(guide.nearest(p.point)).tangent, is_skirt ? down : Vec3{30, 0, -12}));
        EXPECT_LE(degrees(norm(cross(normal, p.normal()))), 0.01);
      }
    }
  }
}

TEST(Sweep, CornersOfTwoSectionsRunIntoEachOther) {
  const auto gable = [](double y, double x) {
    return spline::joined(Paths{curve({{-10, y, 0}, {x, y, 8}}), curve({{x, y, 8}, {10, y, 0}})});
  };
  const cad::Shape roof =
      cad::face_of(swept({curve({{-10, 0, 0}, {-10, 40, 0}}), curve({{10, 0, 0}, {10, 40, 0}})},
                         {gable(0, -4), gable(40, 6)}));
  EXPECT_EQ(roof.face_count(), 2);
  EXPECT_LT(distance(nearest_on(roof, {1, 20, 9}).point, {1, 20, 8}), 1e-4);
}

TEST(Sweep, WhatCannotBeSweptIsRefusedWithThePlace) {
  const auto says = [](const char* text) {
    return testing::ThrowsMessage<Error>(testing::HasSubstr(text));
  };
  EXPECT_THAT(
      [] {
        swept({left, right}, {curve({{-60, 0, 0}, {60, 0, 5.5}})});
      },
      says("[60, 0, 5.5]"));
  EXPECT_THAT([] { swept({left, right, left}, {front}); }, says("one or two"));
  EXPECT_THAT(
      [] {
        swept({arc({5, 0, 0}, {0, 5, 0}, {-5, 0, 0})}, {curve({{5, 0, 0}, {-4, 0, 0}})});
      },
      says("folds"));
  SweepOptions options;
  options.neighbors = {cad::extruded(left, {0, 0, -9})};
  EXPECT_THAT([&] { swept({left, right}, {front}, options); }, says("degrees"));
  EXPECT_THAT([&] { swept({right}, {front}, options); }, says("no guide lies"));
}

}  // namespace
}  // namespace moldwright::surfacing

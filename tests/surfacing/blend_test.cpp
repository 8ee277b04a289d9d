#include "moldwright/surfacing/blend.hpp"

#include <gmock/gmock.h>

#include <iostream>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/cad/write.hpp"
#include "moldwright/spline/curves.hpp"
#include "moldwright/spline/ruler.hpp"
#include "moldwright/surfacing/detail/working_range.hpp"
#include "support/free_form.hpp"
#include "support/joints.hpp"
#include "support/ranges.hpp"

namespace moldwright::test {
namespace {

using namespace surfacing;
using spline::Path;
using std::numbers::pi;
using testing::HasSubstr;
using Setback = std::array<double, 2>;

void expect_g3(const JointFaults& faults, int samples) {
  EXPECT_GE(faults.samples, samples);
  EXPECT_LE(faults.gap, 1e-4);
  EXPECT_LE(faults.angle, 1e-3);
  EXPECT_LE(faults.curvature, 0.01);
  EXPECT_LE(faults.rate, 0.01);
}

cad::Shape wall(const Path& path) {
  return cad::extruded(path, {0, 10, 0});
}

/// The stated ends work, and values 1.1% beyond them, past the next of three digits, do not.
void expect_true_range(const std::string& message, const std::function<void(double)>& make) {
  const auto range = range_in(message);
  ASSERT_TRUE(range) << message;
  const auto [low, high] = *range;
  for (const double inside : {low, 1.002 * low, (low + high) / 2, 0.998 * high, high}) {
    EXPECT_NO_THROW(make(inside)) << inside << " of " << message;
  }
  EXPECT_THROW(make(0.989 * low), Error) << message;
  EXPECT_THROW(make(1.011 * high), GeometryError) << message;
}

class Blends : public testing::Test {
 protected:
  JointFaults checked(const cad::Shape& a, const cad::Shape& b, const BlendOptions& options,
                      int cuts = 15) {
    const SurfaceBlend made = blend(a, b, options, progress);
    const JointFaults faults =
        joint_faults(shape_of(made.strips), cad::gathered(std::array{a, b}), infinity, cuts);
    expect_g3(faults, 2 * cuts * static_cast<int>(made.strips.surfaces.size()));
    EXPECT_NEAR(faults.least_radius / std::ranges::min(options.radius), 1,
                options.radius.size() > 1 ? 0.3 : 1e-3);
    EXPECT_NEAR(faults.largest_radius / std::ranges::max(options.radius), 1,
                options.radius.size() > 1 ? 0.3 : 1e-3);
    return faults;
  }

  /// The curves lie in the x-z plane.
  static CurveBlend checked(const Path& a, const Path& b, const BlendOptions& options) {
    CurveBlend made = blend(a, b, options);
    const JointFaults faults =
        joint_faults(wall({made.curve}), cad::gathered(std::array{wall(a), wall(b)}), infinity, 1);
    expect_g3(faults, 2);
    EXPECT_NEAR(faults.least_radius / options.radius[0], 1, 1e-3);
    for (std::size_t i = 1; i < made.whole.size(); ++i) {
      EXPECT_LT(distance(made.whole[i - 1].points.back(), made.whole[i].points.front()), 1e-6);
    }
    return made;
  }

  Progress progress;
  const Path level{spline::line({60, 0, 0}, {-20, 0, 0})};
  const Path upright{spline::line({0, 0, -20}, {0, 0, 60})};
};

TEST_F(Blends, TwoLinesAreJoinedAtAnyAngle) {
  for (const double turn : {2.0, 30.0, 90.0, 150.0}) {
    const Vec3 way{-std::cos(radians(turn)), 0, std::sin(radians(turn))};
    const CurveBlend made = checked(level, {spline::line({}, 80 * way)}, {{4}});
    // The plot's mean is half its peak.
    EXPECT_NEAR(spline::Ruler({made.curve}).length(), 8 * radians(turn), 1e-4);
    EXPECT_NEAR(made.setback[0], made.setback[1], 1e-6);
    EXPECT_EQ(start_of(made.whole), (Vec3{60, 0, 0}));
  }
}

TEST_F(Blends, NearPicksTheCornerAndSetbackTheStarts) {
  const CurveBlend made = checked(level, upright, {{4}, Vec3{-1, 0, 5}, Setback{12, 7}});
  EXPECT_LT(distance(made.curve.points.front(), {-12, 0, 0}), 1e-6);
  EXPECT_LT(distance(made.curve.points.back(), {0, 0, 7}), 1e-6);
  EXPECT_LT(distance(end_of(made.whole), {0, 0, 60}), 1e-9);
}

TEST_F(Blends, CurvedDesignsAreCarriedOnInAllFourCorners) {
  const Path spiral{
      curvature_curve({{0, -0.03}, {30, 0.05}, {50, -0.04}, {90, 0.03}}, {-45, 0, 3}, 0).curve};
  for (const Path& other : {Path{spline::arc({-8, 0, -30}, {0, 0, 0}, {-8, 0, 30})},
                            Path{spline::through(std::array<Vec3, 5>{
                                {{9, 0, -40}, {1, 0, -15}, {0, 0, 2}, {3, 0, 20}, {1, 0, 45}}})}}) {
    for (const Vec3 near : {Vec3{9, 0, 12}, Vec3{-9, 0, 12}, Vec3{9, 0, -12}, Vec3{-9, 0, -12}}) {
      const CurveBlend free = checked(spiral, other, {{5}, near});
      checked(spiral, other, {{5}, near, Setback{1.2 * free.setback[0], free.setback[1]}});
    }
  }
}

TEST_F(Blends, CurvesThatDoNotCrossAreJoinedAtTheirEnds) {
  const Path lower{spline::line({50, 0, 0}, {0, 0, 0})};
  for (const double far : {20.0, 10.0, 40.0}) {
    const CurveBlend made =
        checked(lower, {spline::line({0, 0, 20}, {50, 0, far})}, {{8}, Vec3{}, Setback{}});
    EXPECT_LT(distance(made.curve.points.back(), {0, 0, 20}), 1e-6);
  }
  EXPECT_EQ(checked(lower, {spline::line({0, 0, 20}, {50, 0, 20})}, {{7}}).setback, Setback{});
  // A small gap changes nothing.
  EXPECT_LT(distance(checked(lower, {spline::line({-1, 0, 1}, {-1, 0, 50})}, {{5}}).curve.points[0],
                     blend(level, upright, {{5}}).curve.points[0] - Vec3{1, 0, 0}),
            1e-6);
}

TEST_F(Blends, CurvesMayLieInAnyPlaneButMustShareIt) {
  const Transform turn = Transform::about({3, 4, 5}, [](Vec3 v) {
    return turned(v, normalized({1, 2, 3}), 1);
  });
  const CurveBlend made = blend(transformed(level, turn), transformed(upright, turn), {{5}});
  EXPECT_LT(distance(made.curve.at(0.4).point,
                     turn.of_point(blend(level, upright, {{5}}).curve.at(0.4).point)),
            1e-6);
  EXPECT_THAT(thrown_by<InputError>([&] {
                blend(level, {spline::line({0, 3, 0}, {0, 3, 9})}, {{1}});
              }),
              HasSubstr("not in one plane"));
  EXPECT_THROW(blend(level, {spline::arc({0, 0, 0}, {0, 3, 15}, {0, 12, 30})}, {{5}}),
               GeometryError);
  EXPECT_THAT(thrown_by([&] {
                blend(level, {spline::line({70, 0, 0}, {90, 0, 0})}, {{1}});
              }),
              HasSubstr("in line"));
  EXPECT_THAT(thrown_by<InputError>([&] {
                blend(level, {spline::ellipse({}, {9, 0, 0}, {0, 0, 9})}, {{1}});
              }),
              HasSubstr("give near"));
}

TEST_F(Blends, TheStatedRangesOfCurvesAreTrue) {
  const auto check_range = [](const char* words, double wrong,
                              const std::function<void(double)>& make) {
    const std::string message = thrown_by([&] { make(wrong); });
    EXPECT_THAT(message, HasSubstr(words));
    expect_true_range(message, make);
  };
  check_range("the radius may", 80, [&](double r) { blend(level, upright, {{r}}); });
  check_range("the radius may", 0.5, [&](double r) {
    blend(level, upright, {{r}, {}, Setback{12, 9}});
  });
  check_range("the second setback may", 55, [&](double s) {
    blend(level, upright, {{4}, {}, Setback{8, s}});
  });
}

TEST_F(Blends, AStatedRangeHasNoGap) {
  // Small radii join the two ends, large ones start on both lines, and those between do neither.
  const auto make = [](double r) {
    blend({spline::line({}, {50, 0, 0})}, {spline::line({80, 0, 16}, {80, 0, 90})}, {{r}});
  };
  for (const double wrong : {1.0, 14.0, 16.0, 90.0}) {
    const auto range = range_in(thrown_by([&] { make(wrong); }));
    ASSERT_TRUE(range);
    for (int i = 0; i <= 20; ++i) {
      EXPECT_NO_THROW(make(std::lerp((*range)[0], (*range)[1], i / 20.0))) << wrong;
    }
  }
}

TEST_F(Blends, ARangeEndsAtTheRefusedValueOrAtAGap) {
  const auto works = [](double r) { return r <= 2.94 || (r >= 4.9 && r <= 5.1); };
  using Range = std::array<double, 2>;
  using surfacing::detail::working_range;
  EXPECT_EQ(working_range(works, 40, {2, 1.25, 2.4, true}, 40), (Range{0.01, 2.94}));
  EXPECT_EQ(working_range(works, 40, {2, 1.25, 2.4}, 40), (Range{4.9, 5.1}));
  EXPECT_EQ(working_range([](double r) { return r != 3; }, 3, {}, 3), (Range{3.01, 1e5}));
}

TEST_F(Blends, OneCurveGivenTwiceIsBlendedAtItsOwnCorners) {
  const auto length_of = [](const Path& path) { return spline::Ruler(path).length(); };
  const double saved = 120 - length_of(blend(level, upright, {{5}}).whole);
  const std::array<Vec3, 4> corners{{{0, 0, 0}, {50, 0, 0}, {50, 0, 50}, {0, 0, 50}}};
  Path path{spline::line(corners[0], corners[1]), spline::line(corners[1], corners[2])};
  EXPECT_NEAR(length_of(blend(path, path, {{5}}).whole), 100 - saved, 1e-4);
  path.push_back(spline::line(corners[2], corners[3]));
  path.push_back(spline::line(corners[3], corners[0]));
  EXPECT_THAT(thrown_by<InputError>([&] { blend(path, path, {{5}}); }), HasSubstr("4 corners"));
  for (const Vec3 corner : corners) {
    path = blend(path, path, {{5}, corner}).whole;
  }
  EXPECT_TRUE(spline::is_closed(path));
  EXPECT_NEAR(length_of(path), 200 - 4 * saved, 1e-4);
  EXPECT_THAT(thrown_by<InputError>([&] { blend(path, path, {{5}}); }), HasSubstr("no corner"));
}

TEST_F(Blends, NearPicksTheSideOfACurveThatStopsShort) {
  const Path stem{spline::line({0, 0, 2}, {0, 0, 60})};
  EXPECT_EQ(start_of(checked(level, stem, {{4}, Vec3{5, 0, 5}}).whole).x, 60);
  EXPECT_EQ(start_of(checked(level, stem, {{4}, Vec3{-5, 0, 5}}).whole).x, -20);
  EXPECT_EQ(end_of(checked(stem, level, {{4}, Vec3{-5, 0, 5}}).whole).x, -20);
}

TEST_F(Blends, RefusalsNameTheBlendOrAnS) {
  const cad::Shape wedge = cad::subtracted(cad::box({{0, 0, 0}, {40, 30, 20}}),
                                           std::array{cad::sphere({40, -30, 10}, 40)});
  EXPECT_THAT(thrown_by([&] {
                round_blend(wedge, wedge, {{2}, Vec3{39, 20, 19}}, progress);
              }),
              testing::AllOf(HasSubstr("blend"), testing::Not(HasSubstr("fillet"))));
  EXPECT_THAT(thrown_by([&] {
                blend(level, {spline::line({90, 0, 9}, {150, 0, 9})}, {{9}});
              }),
              HasSubstr("only an S"));
}

TEST_F(Blends, TwoFlatFacesGiveTheBlendOfTheirLines) {
  for (const Vec3 near : {Vec3{3, 5, 3}, Vec3{-3, 5, 3}, Vec3{3, 5, -3}, Vec3{-3, 5, -3}}) {
    for (const auto& setback : {std::optional<Setback>{}, std::optional(Setback{12, 7})}) {
      const BlendOptions options{{4}, near, setback};
      checked(wall(level), wall(upright), options, 3);
      const cad::Shape whole = round_blend(wall(level), wall(upright), options, progress);
      double area = 0;
      for (const cad::FaceInfo& face : whole.faces()) {
        area += face.area;
      }
      EXPECT_NEAR(area, 10 * spline::Ruler(blend(level, upright, options).whole).length(), 0.01);
      EXPECT_EQ(cad::borders_of(whole).size(), 1U);
    }
  }
}

TEST_F(Blends, FreeFormPairsAreJoinedToTheThirdOrder) {
  constexpr unsigned count = 20;
  JointFaults worst;
  for (unsigned seed = 0; seed < count; ++seed) {
    SCOPED_TRACE(seed);
    const Pair pair(seed);
    BlendOptions options{pair.options.radius, pair.options.near};
    const std::array shapes{cad::face_of(pair.roof), cad::face_of(pair.wall)};
    if (seed % 4 == 2) {
      // Lopsided, about the sides of the triangle around the usual blend.
      const spline::Surface usual =
          blend(shapes[0], shapes[1], options, progress).strips.surfaces[0];
      const spline::SurfacePoint a = usual.at({0, 0.5});
      const spline::SurfacePoint b = usual.at({1, 0.5});
      const double side = distance(a.point, b.point) / 2 / std::cos(angle_between(a.du, b.du) / 2);
      options.setback = {1.2 * side, 0.95 * side};
    }
    const JointFaults faults = checked(shapes[0], shapes[1], options, 41);
    worst = {std::max(worst.gap, faults.gap), std::max(worst.angle, faults.angle),
             std::max(worst.curvature, faults.curvature), std::max(worst.rate, faults.rate)};
  }
  std::cout << "pairs: " << worst.gap << " mm, " << worst.angle << " degrees, " << worst.curvature
            << " of the curvature, " << worst.rate << " of the rate\n";
}

TEST_F(Blends, TheCheckSeesThatAFilletIsNotG3) {
  const JointFaults faults = joint_faults(
      shape_of(fillet(wall(level), wall(upright), {{4}, {3, 5, 3}, Gauge::ball, {}}, progress)),
      cad::gathered(std::array{wall(level), wall(upright)}), infinity, 2);
  EXPECT_NEAR(faults.curvature, 1, 0.01);
}

TEST_F(Blends, ABlendClosesAroundARimAndKeepsTheSolid) {
  const cad::Shape can = cad::cylinder({}, {0, 0, 30}, 20, 20);
  const cad::Shape made = round_blend(can, can, {{3}, Vec3{19, 0, 29}}, progress);
  ASSERT_EQ(made.solid_count(), 1U);
  // The same outline, turned about the axis, by the rule of discs.
  const spline::Curve rim =
      blend({spline::line({0, 0, 30}, {20, 0, 30})}, {spline::line({20, 0, 30}, {20, 0, 0})}, {{3}})
          .curve;
  double volume = pi * 400 * rim.points.back().z;
  for (int i = 0; i < 1000; ++i) {
    const spline::CurvePoint p = rim.at((i + 0.5) / 1000);
    volume -= pi * p.point.x * p.point.x * p.first.z / 1000;
  }
  EXPECT_NEAR(cad::volume_of(made), volume, 0.05);
}

TEST_F(Blends, ABlendRunsOnAcrossTangentFaces) {
  const Path plan{spline::line({-30, -20, -20}, {20, -20, -20}),
                  spline::ellipse({20, -10, -20}, {0, -10, 0}, {10, 0, 0}, 90),
                  spline::line({30, -10, -20}, {30, 20, -20})};
  const cad::Shape side = cad::extruded(plan, {0, 0, 40});
  const cad::Shape dome = cad::sphere({0, 0, -190}, 200);
  const BlendOptions options{{2}, Vec3{0, -15, 5}};
  const SurfaceBlend made = blend(side, dome, options, progress);
  ASSERT_EQ(made.strips.surfaces.size(), 3U);
  expect_g3(
      joint_faults(shape_of(made.strips), cad::gathered(std::array{side, dome}), infinity, 15), 90);
  EXPECT_EQ(cad::borders_of(shape_of(made.strips)).size(), 1U);
}

TEST_F(Blends, TheStatedRangesOfSurfacesAreTrue) {
  const cad::Shape ball = cad::sphere({0, 5, -40}, 40);
  const cad::Shape flat = wall(upright);
  for (const auto& setback : {std::optional<Setback>{}, std::optional(Setback{9, 7})}) {
    const auto make = [&](double r) {
      blend(ball, flat, {{r}, Vec3{3, 5, -3}, setback}, progress);
    };
    expect_true_range(thrown_by([&] { make(30); }), make);
  }
}

TEST_F(Blends, WrongOptionsAreRefused) {
  const auto refusal = [&](const BlendOptions& options) {
    return thrown_by<InputError>([&] { blend(wall(level), wall(upright), options, progress); });
  };
  EXPECT_THAT(refusal({{4}}), HasSubstr("near: "));
  EXPECT_THAT(refusal({{}, Vec3{3, 5, 3}}), HasSubstr("radius: "));
  EXPECT_THAT(refusal({{-1}, Vec3{3, 5, 3}}), HasSubstr("radius: "));
  EXPECT_THAT(refusal({{4}, Vec3{3, 5, 3}, Setback{-1, 2}}), HasSubstr("setback: "));
  EXPECT_THROW(blend(level, upright, {{4, 5}}), InputError);
}

}  // namespace
}  // namespace moldwright::test

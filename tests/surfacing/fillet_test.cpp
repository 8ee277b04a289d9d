#include <gmock/gmock.h>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/cad/write.hpp"
#include "moldwright/spline/curves.hpp"
#include "moldwright/surfacing/nearest.hpp"
#include "support/free_form.hpp"

namespace moldwright::surfacing {
namespace {

using spline::line;
constexpr double pi = std::numbers::pi;

/// The parallelogram from `corner` along two sides.
cad::Shape sheet(Vec3 corner, Vec3 a, Vec3 b) {
  return cad::extruded({line(corner, corner + a)}, b);
}

cad::Shape ground() {
  return sheet({-50, -50, 0}, {100, 0, 0}, {0, 100, 0});
}

cad::Shape wall() {
  return sheet({-50, 0, -30}, {100, 0, 0}, {0, 0, 60});
}

FilletOptions of(std::vector<double> radius, Vec3 near) {
  return {std::move(radius), near, Gauge::ball, {}};
}

Fillet made(const cad::Shape& a, const cad::Shape& b, const FilletOptions& options) {
  Progress progress;
  Fillet result = fillet(a, b, options, progress);
  EXPECT_LE(result.step, 1e-4);
  EXPECT_LE(result.angle, 0.01);
  return result;
}

cad::Shape rounded(const cad::Shape& a, const cad::Shape& b, const FilletOptions& options) {
  Progress progress;
  cad::Shape shape = round(a, b, options, progress);
  EXPECT_TRUE(cad::soundness_of(shape).valid);
  EXPECT_LE(cad::soundness_of(shape).tolerance, 0.001);
  return shape;
}

/// The largest size of `error(point)` over the fillet.
template <class Error>
double largest(const Fillet& fillet, const Error& error) {
  double most = 0;
  for (const spline::Surface& surface : fillet.surfaces) {
    for (int i = 0; i <= 10; ++i) {
      for (int j = 0; j <= 97; ++j) {
        most = std::max(most, std::abs(error(surface.at({i / 10.0, j / 97.0}).point)));
      }
    }
  }
  return most;
}

double area_of(const cad::Shape& shape) {
  double area = 0;
  for (const cad::FaceInfo& face : shape.faces()) {
    area += face.area;
  }
  return area;
}

/// The message that refuses a radius, whose advice must work and be within 1% of `limit`.
void expect_largest(const cad::Shape& a, const cad::Shape& b, FilletOptions options, double limit,
                    double share = 0.01) {
  try {
    made(a, b, options);
    ADD_FAILURE() << "it was not refused";
  } catch (const GeometryError& error) {
    const std::string message = error.what();
    ASSERT_THAT(message, testing::ContainsRegex("\\[.*\\].*the largest that fits is "));
    options.radius = {std::stod(message.substr(message.rfind(' ')))};
    EXPECT_NEAR(options.radius[0], limit, share * limit) << message;
    rounded(a, b, options);
  }
}

TEST(Fillet, ASphereOnAPlaneGivesATorusInEachCornerAndByEitherGauge) {
  const cad::Shape ball = cad::sphere({0, 0, 5}, 20);
  for (const Vec3 near : {Vec3{24, 1, 3}, Vec3{24, 1, -3}, Vec3{15, 1, 3}, Vec3{15, 1, -3}}) {
    for (const Gauge gauge : {Gauge::ball, Gauge::disc}) {
      const double z = std::copysign(4, near.z);
      const double ring = std::sqrt(std::pow(near.x > 20 ? 24 : 16, 2) - (z - 5) * (z - 5));
      const Fillet torus = made(ball, ground(), {{4}, near, gauge, {}});
      ASSERT_EQ(torus.surfaces.size(), 1);
      EXPECT_LT(
          largest(torus,
                  [&](Vec3 p) { return std::hypot(std::hypot(p.x, p.y) - ring, p.z - z) - 4; }),
          1e-4);
      EXPECT_EQ(torus.surfaces[0].points[2].front(), torus.surfaces[0].points[2].back());
      EXPECT_LE(torus.surfaces[0].v.size(), 60);
    }
  }
}

TEST(Fillet, AGrowingBallSweepsAConeAndAGrowingDiscKeepsItsPlanes) {
  const auto radius_at = [](double x) { return 0.01 + 7.99 * (x + 50) / 100; };
  const Fillet by_disc = made(ground(), wall(), {{0.01, 8}, {0, 5, 5}, Gauge::disc, {}});
  EXPECT_LT(largest(by_disc,
                    [&](Vec3 p) {
                      return std::hypot(p.y - radius_at(p.x), p.z - radius_at(p.x)) -
                             radius_at(p.x);
                    }),
            1e-4);
  const Vec3 tip{-50 - 0.01 / 0.0799, 0, 0};
  const Vec3 axis{1, 0.0799, 0.0799};
  const double half_angle = std::asin(0.0799 / norm(axis));
  EXPECT_LT(largest(made(ground(), wall(), of({0.01, 8}, {0, 5, 5})),
                    [&](Vec3 p) {
                      return distance(p, tip) * (angle_between(p - tip, axis) - half_angle);
                    }),
            1e-4);
  EXPECT_EQ(rounded(ground(), wall(), of({0.01, 8}, {0, 5, 5})).face_count(), 3);
}

TEST(Fillet, ADiscInAGivenDirectionIsRoundInThosePlanes) {
  const Fillet oblique = made(ground(), wall(), {{5}, {0, 5, 5}, Gauge::disc, Vec3{1, 1, 0}});
  EXPECT_LT(
      largest(oblique, [](Vec3 p) { return std::hypot(std::sqrt(2) * p.y - 5, p.z - 5) - 5; }),
      1e-4);
  EXPECT_THAT(
      [] {
        made(ground(), wall(), {{5}, {0, 5, 5}, Gauge::disc, Vec3{0, 1, 0}});
      },
      testing::ThrowsMessage<GeometryError>(testing::HasSubstr("direction")));
}

TEST(Fillet, RadiiAreSpreadEvenlyAndNeverOvershoot) {
  const spline::Surface strip =
      made(wall(), ground(), of({1, 1, 8, 8, 2}, {0, -5, 5})).surfaces.at(0);
  for (int i = 0; i <= 400; ++i) {
    const Vec3 p = strip.at({0, i / 400.0}).point;
    EXPECT_GE(p.z, p.x > -25 ? 1 - 1e-4 : 0.9999);
    EXPECT_LE(p.z, p.x > -25 ? 8 + 1e-4 : 1.0001);
    if (p.x > 0 && p.x < 25) {
      EXPECT_NEAR(p.z, 8, 1e-4);
    }
  }
  const spline::Surface ring =
      made(ground(), cad::cylinder({0, 0, -9}, {0, 0, 30}, 10, 10), of({2, 5}, {0, 12, 2}))
          .surfaces.at(0);
  for (int i = 0; i < 100; ++i) {
    const Vec3 p = ring.at({1, i / 100.0}).point;
    EXPECT_NEAR(p.z, 3.5 - 0.15 * p.y, 0.04) << "least beside near, and greatest opposite";
  }
}

TEST(Fillet, DoesNotDependOnWhereASeamOrAPoleLies) {
  std::optional<double> first;
  for (const double turn : {0.0, 0.3, 1.5707963267948966, 3.141592653589793, 4.0}) {
    const auto spun = [turn](Vec3 fixed, Vec3 axis) {
      return Transform::about(fixed, [&](Vec3 v) { return turned(v, normalized(axis), turn); });
    };
    const cad::Shape post =
        cad::transformed(cad::cylinder({0, 0, -15}, {0, 0, 30}, 10, 10), spun({}, {0, 0, 1}));
    const cad::Shape ball = cad::transformed(cad::sphere({10, 0, 0}, 4),
                                             spun({10, 0, 0}, {turn > 2 ? 1.0 : 0.0, 1, 0}));
    const Fillet rim = made(post, ball, of({1}, {8, 5, 0}));
    const double area = area_of(shape_of(rim));
    EXPECT_NEAR(area, first.value_or(area), 1e-3) << turn;
    first = area;
    const cad::Shape dimpled = rounded(post, ball, of({1}, {8, 5, 0}));
    EXPECT_EQ(dimpled.solid_count(), 1) << turn;
    EXPECT_LT(cad::volume_of(dimpled), pi * 100 * 30 - 100);
    EXPECT_GT(cad::volume_of(dimpled), pi * 100 * 30 - 140);
  }
}

TEST(Fillet, RunsOnAcrossTangentFacesWhetherSewnOrNot) {
  const std::vector<spline::Path> pieces{
      {line({-20, -10, -5}, {20, -10, -5})},
      {spline::arc({20, -10, -5}, {30, 0, -5}, {20, 10, -5})},
      {line({-20, 10, -5}, {20, 10, -5})},
      {spline::arc({-20, -10, -5}, {-30, 0, -5}, {-20, 10, -5})}};
  std::vector<cad::Shape> loose;
  loose.reserve(pieces.size());
  for (const spline::Path& piece : pieces) {
    loose.push_back(cad::extruded(piece, {0, 0, 25}));
  }
  for (const cad::Shape& boss :
       {cad::gathered(loose), cad::extruded(spline::joined(pieces), {0, 0, 25})}) {
    const Fillet foot = made(boss, ground(), of({3}, {0, 13, 2}));
    EXPECT_EQ(foot.surfaces.size(), 4);
    EXPECT_LT(largest(foot,
                      [](Vec3 p) {
                        return std::hypot(std::hypot(std::max(std::abs(p.x) - 20, 0.0), p.y) - 13,
                                          p.z - 3) -
                               3;
                      }),
              1e-4);
    // Pappus's rule for the fillet's ends.
    const double around = 80 + 2 * pi * (13 - 6 / pi);
    EXPECT_NEAR(area_of(rounded(boss, ground(), of({3}, {0, 13, 2}))),
                17 * (80 + 20 * pi) + 1.5 * pi * around + 10000 - 40 * 26 - pi * 169, 0.02);
  }
}

TEST(Fillet, RunsOverAnEarlierFillet) {
  const cad::Shape side = sheet({0, -50, -30}, {0, 100, 0}, {0, 0, 60});
  const cad::Shape corner = rounded(wall(), side, of({10}, {5, 5, 0}));
  const Fillet brim = made(corner, ground(), of({4}, {20, 5, -5}));
  EXPECT_EQ(brim.surfaces.size(), 3);
  EXPECT_LT(largest(brim,
                    [](Vec3 p) {
                      return std::hypot(
                                 std::hypot(std::max(10 - p.x, 0.0), std::max(10 - p.y, 0.0)) - 6,
                                 p.z + 4) -
                             4;
                    }),
            1e-4);
  EXPECT_EQ(rounded(corner, ground(), of({3, 7, 2}, {20, 5, -5})).face_count(), 7);
  expect_largest(corner, ground(), of({12}, {20, 5, -5}), 10, 0.02);
}

TEST(Fillet, JoinsFacesThatAlreadyMeetInAnEdge) {
  const cad::Shape top = sheet({}, {40, 0, 0}, {0, 20, 0});
  const cad::Shape front = sheet({}, {40, 0, 0}, {0, 0, -9});
  EXPECT_NEAR(area_of(rounded(top, front, of({4}, {20, 1, -1}))), 40 * (16 + 5 + 2 * pi), 0.01);
  expect_largest(top, front, of({50}, {20, 1, -1}), 9);
}

TEST(Fillet, TooLargeARadiusIsRefusedWithThePlaceAndTheLargestThatFits) {
  expect_largest(cad::sphere({0, 0, 5}, 20), ground(), of({9}, {15, 0, -3}), 7.5);
  expect_largest(ground(), cad::cylinder({0, 0, -4}, {0, 0, 10}, 5, 5), of({30}, {6, 0, 1}), 6);
  // Between the arms of a U, the fillet runs into the far one.
  const spline::Path u = spline::joined(
      std::vector<spline::Path>{{line({-40, 0, -5}, {-40, 0, 30})},
                                {spline::arc({-40, 0, 30}, {-40, 4, 34}, {-40, 8, 30})},
                                {line({-40, 8, 30}, {-40, 8, -5})}});
  for (const Gauge gauge : {Gauge::ball, Gauge::disc}) {
    expect_largest(cad::extruded(u, {80, 0, 0}), ground(), {{12}, {0, 1, 1}, gauge, {}}, 8, 0.03);
  }
}

/// What a fillet of radius `r` adds to the foot of a round boss of radius `boss`, or takes from the
/// rim of such a hole, by Pappus's rule.
double ring_volume(double boss, double r) {
  const double area = r * r * (1 - pi / 4);
  return 2 * pi * (boss + r * (10 - 3 * pi) / (12 - 3 * pi)) * area;
}

TEST(Round, SolidsThatMeetTwiceLoseNothingAndDoNotCross) {
  const cad::Shape plate = cad::box({{0, 0, 0}, {60, 40, 10}});
  const cad::Shape pin = cad::cylinder({15, 20, -5}, {0, 0, 20}, 5, 5);
  const double ring = ring_volume(5, 2);
  EXPECT_NEAR(cad::volume_of(rounded(plate, pin, of({2}, {21, 20, 9}))), 24000 - 250 * pi - ring,
              0.01);
  const cad::Shape pinned = rounded(plate, pin, of({2}, {21, 20, 11}));
  EXPECT_NEAR(cad::volume_of(pinned), 24000 + 250 * pi + ring, 0.01);
  EXPECT_NEAR(cad::volume_of(rounded(pinned, pinned, of({2}, {21, 20, -1}))),
              24000 + 250 * pi + 2 * ring, 0.01);
  const cad::Shape bosses = cad::gathered(std::array{cad::cylinder({15, 20, 5}, {0, 0, 15}, 5, 5),
                                                     cad::cylinder({45, 20, 5}, {0, 0, 15}, 5, 5)});
  EXPECT_NEAR(cad::volume_of(rounded(plate, bosses, of({2}, {21, 20, 11}))),
              24000 + 500 * pi + ring, 0.01);
}

TEST(Round, AnEdgeOfOneSolidMayTakeOverHalfItsThickness) {
  const cad::Shape puck = cad::cylinder({}, {0, 0, 10}, 30, 30);
  EXPECT_NEAR(cad::volume_of(rounded(puck, puck, of({8}, {28, 0, 8}))),
              9000 * pi + ring_volume(-30, 8), 0.02);
  const cad::Shape bar = cad::box({{0, 0, 0}, {100, 40, 20}});
  const double promised = 1e-4 * 100 * 2 * pi;  // The step, over the area of a fillet of radius 4.
  EXPECT_NEAR(cad::volume_of(rounded(bar, bar, of({4}, {50, 2, 18}))), 80000 - 1600 * (1 - pi / 4),
              promised);
  EXPECT_NEAR(cad::volume_of(rounded(bar, bar, {{2, 8}, {50, 2, 18}, Gauge::disc, {}})),
              80000 - 2800 * (1 - pi / 4), promised);
  EXPECT_THAT(
      [&] {
        rounded(bar, bar, of({2, 8}, {50, 2, 18}));
      },
      testing::ThrowsMessage<GeometryError>(testing::HasSubstr("disc")));
}

TEST(Fillet, WhatHasNoFilletIsRefusedWithTheReason) {
  const auto says = [](const char* text) {
    return testing::ThrowsMessage<Error>(testing::HasSubstr(text));
  };
  EXPECT_THAT(
      [] {
        made(cad::sphere({0, 0, 30}, 5), ground(), of({1}, {9, 0, 9}));
      },
      says("do not cross"));
  EXPECT_THAT(
      [] {
        made(cad::box({{-5, -5, -5}, {5, 5, 5}}), ground(), of({1}, {6, 0, 1}));
      },
      says("sharp corner"));
  EXPECT_THAT(
      [] {
        made(wall(), ground(), of({1}, {0, 5, 0}));
      },
      says("lies on one of the shapes"));
  EXPECT_THAT([] { made(wall(), ground(), of({2, 0}, {0, 5, 5})); }, says("out of range"));
}

TEST(Fillet, IsRightOnRandomFreeFormPairs) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    const test::Pair pair(seed);
    const test::Faults faults =
        faults_of(pair, made(cad::face_of(pair.roof), cad::face_of(pair.wall), pair.options));
    EXPECT_FALSE(faults.is_wrong())
        << seed << ": " << faults.step << " " << faults.angle << " " << faults.radius;
    EXPECT_GT(faults.length, 95) << seed;
    EXPECT_LE(faults.points, 0.6 * std::max(faults.length, 100.0)) << seed;
  }
}

TEST(Fillet, StaysCompactOnWavyFaces) {
  std::vector<Vec3> crest;
  std::vector<Vec3> plan;
  for (int i = -5; i <= 5; ++i) {
    crest.push_back({9.6 * i, -40, 3 * std::sin(0.8 * i)});
    plan.push_back({14.0 * i, 3 * std::cos(1.5 * i), -30});
  }
  const spline::Surface strip =
      made(cad::extruded({spline::through(crest)}, {0, 80, 0}),
           cad::extruded({spline::through(plan)}, {0, 10, 60}), of({5}, {0, 20, 15}))
          .surfaces.at(0);
  EXPECT_LE(strip.v.size(), 60);
}

TEST(Nearest, IsInsideAFaceOrOnItsOutline) {
  EXPECT_LT(distance(nearest_on(cad::sphere({}, 5), {6, 0, 8}).point, {3, 0, 4}), 1e-7);
  const Nearest on_rim = nearest_on(ground(), {70, 10, 4});
  EXPECT_LT(distance(on_rim.point, {50, 10, 0}), 1e-7);
  EXPECT_NEAR(std::abs(on_rim.normal.z), 1, 1e-9);
}

}  // namespace
}  // namespace moldwright::surfacing

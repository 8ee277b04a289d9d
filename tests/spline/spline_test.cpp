#include <gmock/gmock.h>

#include "moldwright/core/error.hpp"
#include "moldwright/spline/approximate.hpp"
#include "moldwright/spline/curves.hpp"

namespace moldwright::spline {
namespace {

constexpr double pi = std::numbers::pi;
const std::vector<Vec3> uneven{{0, 0, 0}, {0.01, 0.002, 0}, {10, 4, 1}, {25, -3, 6}, {300, 0, 0}};

TEST(Basis, DerivativesAreThoseOfDifferences) {
  const Basis basis{4, {0, 0, 0, 0, 0, 0.3, 0.3, 0.7, 1, 1, 1, 1, 1}};
  for (const double t : {0.1, 0.5, 0.9, 1.2}) {
    const Blend here = basis.at(t, 3);
    double sum = 0;
    for (int i = 0; i <= 4; ++i) {
      sum += here.weights[0][i];
      for (int order = 1; order <= 3; ++order) {
        const double change = basis.at(t + 1e-6, 3).weights[order - 1][i] -
                              basis.at(t - 1e-6, 3).weights[order - 1][i];
        EXPECT_NEAR(here.weights[order][i], change / 2e-6, 1e-5);
      }
    }
    EXPECT_NEAR(sum, 1, 1e-12);
  }
}

TEST(Curves, AnArcIsExactAndGoesTheLongWayIfItMust) {
  const Ruler ruler({arc({5, 0, 1}, {-3, 4, 1}, {0, -5, 1})});
  EXPECT_NEAR(ruler.length(), 5 * 1.5 * pi, 1e-9);
  for (double share = 0; share <= 1; share += 0.0625) {
    const double angle = 1.5 * pi * share;
    EXPECT_LT(distance(ruler.at(share).point, {5 * std::cos(angle), 5 * std::sin(angle), 1}), 1e-9);
    EXPECT_NEAR(ruler.nearest(2 * ruler.at(share).point), share, 1e-9);
  }
  EXPECT_TRUE(ruler.joints().empty());
}

TEST(Curves, AnEllipseHasItsKnownPerimeter) {
  EXPECT_NEAR(Ruler({ellipse({}, {2, 0, 0}, {0, 1, 0})}).length(), 9.688448220547675, 1e-9);
}

TEST(Curves, ASplinePassesThroughUnevenPointsWithItsEndTangents) {
  const Ruler ruler({through(uneven, {Vec3{1, 0, 0}, Vec3{0, 0, -3}})});
  for (const Vec3& point : uneven) {
    EXPECT_LT(distance(ruler.at(ruler.nearest(point)).point, point), 1e-7);
  }
  EXPECT_LT(distance(ruler.at(0).tangent, {1, 0, 0}), 1e-9);
  EXPECT_LT(distance(ruler.at(1).tangent, {0, 0, -1}), 1e-9);
}

TEST(Curves, ThreePointsGiveAParabolaAndAClosedSplineHasNoSeam) {
  const Curve arch = through(std::vector<Vec3>{{-6, 0, 0}, {0, 0, 3}, {6, 0, 0}});
  const Vec3 p = arch.at(0.2 * arch.basis.end()).point;
  EXPECT_NEAR(p.z, 3 - p.x * p.x / 12, 1e-10);
  const Curve ring = through(std::span(uneven).subspan(1), {{}, {}, true});
  EXPECT_LT(distance(ring.at(0).first, ring.at(ring.basis.end()).first), 1e-9);
  EXPECT_LT(distance(ring.at(0).second, ring.at(ring.basis.end()).second), 1e-9);
}

TEST(Curves, JoinTakesAnyOrderAndDirectionAndFindsTheCorners) {
  const Path outline = joined(std::vector<Path>{{line({0, 0, 0}, {4, 0, 0})},
                                                {line({0, 2, 0}, {4, 2, 0})},
                                                {line({0, 0, 0}, {0, 2, 0})},
                                                {arc({4, 2, 0}, {5, 1, 0}, {4, 0, 0})}});
  const Ruler ruler(outline);
  EXPECT_TRUE(is_closed(outline));
  EXPECT_NEAR(ruler.length(), 10 + pi, 1e-9);
  EXPECT_EQ(std::ranges::count(ruler.joints(), 1, &Joint::continuity), 2);
  EXPECT_EQ(std::ranges::count(ruler.joints(), 0, &Joint::continuity), 1);
}

TEST(Curves, WhatMakesNoCurveIsRefusedWithThePlace) {
  const auto refuses = [](const char* text) {
    return testing::ThrowsMessage<InputError>(testing::HasSubstr(text));
  };
  EXPECT_THAT([] { line({1, 2, 3}, {1, 2, 3}); }, refuses("[1, 2, 3]"));
  EXPECT_THAT([] { arc({}, {1, 1, 1}, {3, 3, 3}); }, refuses("one line"));
  EXPECT_THAT([] { through(std::vector<Vec3>(1)); }, refuses("two points"));
  EXPECT_THAT(
      [] {
        joined(std::vector<Path>{{line({}, {1, 0, 0})}, {line({1.5, 0, 0}, {3, 0, 0})}});
      },
      refuses("0.5 mm"));
}

TEST(Ruler, AStretchLiesOnItsPathEitherWay) {
  for (const Curve& curve : {through(uneven), ellipse({}, {9, 0, 0}, {0, 4, 2})}) {
    const Ruler whole({curve});
    for (const auto& [from, to] : {Vec2{0, 0.25}, Vec2{0.03, 0.81}, Vec2{0.5, 1}}) {
      const Ruler part(reversed(whole.between(from, to)));
      for (const double share : {0.0, 0.3, 0.9, 1.0}) {
        EXPECT_LT(distance(part.at(share).point, whole.at(std::lerp(to, from, share)).point), 1e-7);
      }
    }
  }
}

TEST(Approximate, HoldsItsToleranceBetweenSamplesAndSaysWhenItCannot) {
  const auto helix = [](double t) {
    return std::vector<Vec3>{{20 * std::cos(9 * t), 20 * std::sin(9 * t), std::abs(t - 0.3)}};
  };
  Approximation what{helix, within(1e-5), {{0.3, 0}}};
  const Bundle bundle = approximate(what);
  EXPECT_LT(bundle.basis.size(), 60);
  for (int i = 0; i <= 997; ++i) {
    EXPECT_LT(distance(bundle.at(i / 997.0)[0], helix(i / 997.0)[0]), 1.05e-5);
  }
  what.joints.clear();
  what.most_points = 40;
  EXPECT_GT(approximate(what).error, 1);
  EXPECT_NEAR(approximate(what).worst, 0.3, 0.02);
}

}  // namespace
}  // namespace moldwright::spline

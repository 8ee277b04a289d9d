#include <gtest/gtest.h>

#include <random>

#include "moldwright/mill/cutter_surface.hpp"
#include "moldwright/mill/detail/contact.hpp"
#include "support/shapes.hpp"

namespace moldwright::mill {
namespace {

using detail::Corners;

const std::array<Body, 5> bodies{{{0, 1}, {1, 0}, {0.7, 0.3}, {0.995, 0.005}, {0.01, 0.99}}};

class Dice {
 public:
  double between(double low, double high) {
    return std::uniform_real_distribution<>(low, high)(engine_);
  }
  Vec3 within(double size) {
    return {between(-size, size), between(-size, size), between(-size, size)};
  }

  /// Every fourth is a sliver, is upright, or is all but level.
  Corners triangle(Vec3 center, double size) {
    Corners c{center + within(size), center + within(size), center + within(size)};
    switch (engine_() % 4) {
      case 0:
        c[2] = lerp(c[0], c[1], 0.3) + within(1e-3);
        break;
      case 1:
        c[2] = {c[0].x, c[0].y, c[2].z};
        break;
      case 2:
        c[1].z = c[0].z;
        c[2].z = c[0].z + between(0, 1e-4);
        break;
      default:
        break;
    }
    return c;
  }

 private:
  std::mt19937 engine_{7};
};

/// The least of a convex function from 0 to 1.
template <class F>
double least(const F& f) {
  double low = 0;
  double high = 1;
  for (int step = 0; step < 40; ++step) {
    const double third = (high - low) * 0.49;
    if (f(low + third) < f(high - third)) {
      high -= third;
    } else {
      low += third;
    }
  }
  return f(low);
}

/// From a triangle to the body whose underside is at `height`; below 0 if it is inside.
double gap(const Body& body, double height, const Corners& c) {
  return least([&](double s) {
    return least([&](double t) {
      const Vec3 p = lerp(c[0], lerp(c[1], c[2], t), s);
      const double out = std::hypot(p.x, p.y) - body.flat;
      const double down = height + body.corner - p.z;
      return (out > 0 && down > 0 ? std::hypot(out, down) : std::max(out, down)) - body.corner;
    });
  });
}

TEST(Contact, ABodyRestsWhereItsDistanceFromTheTriangleIsZero) {
  Dice dice;
  int touching = 0;
  for (int trial = 0; trial < 600; ++trial) {
    const Body& body = bodies[trial % bodies.size()];
    const Corners corners = dice.triangle(dice.within(1), 1.5);
    const detail::Rest rest = detail::rest_on(body, corners);
    ASSERT_EQ(rest.height, detail::rest_height(body, corners));
    if (rest.height == -infinity) {
      EXPECT_GT(gap(body, -100, corners), 0) << trial;
      continue;
    }
    ++touching;
    EXPECT_NEAR(gap(body, rest.height, corners), 0, 1e-7) << trial;
    EXPECT_LT(gap(body, rest.height - 1e-3, corners), 1e-9) << trial;
    EXPECT_NEAR(gap(body, rest.height, {rest.point, rest.point, rest.point}), 0, 1e-7) << trial;
  }
  EXPECT_GT(touching, 400);
}

TEST(Contact, TheNormalIsThatOfTheSurfaceOnWhichTheTipMoves) {
  Dice dice;
  for (int trial = 0; trial < 500; ++trial) {
    const Body& body = bodies[trial % 3];
    const Corners c = dice.triangle(dice.within(1), 1.5);
    const detail::Rest rest = detail::rest_on(body, c);
    const Vec3 step{1e-7, 0.6e-7, 0};
    const double moved = detail::rest_height(body, {c[0] - step, c[1] - step, c[2] - step});
    if (rest.height > -infinity && rest.normal.z > 0.1) {
      EXPECT_NEAR(dot(step + Vec3{0, 0, moved - rest.height}, rest.normal), 0, 1e-10) << trial;
    }
  }
}

TEST(Contact, AMoveIsLiftedAsMuchAsItsWorstPoint) {
  Dice dice;
  for (int trial = 0; trial < 1500; ++trial) {
    const Body& body = bodies[trial % bodies.size()];
    const Corners c = dice.triangle(dice.within(1), 1);
    const Vec3 move = trial % 7 == 0 ? Vec3{3, 0, 0} : dice.within(3);
    const auto at = [&](double share) {
      return detail::rest_height(body,
                                 {c[0] - share * move, c[1] - share * move, c[2] - share * move});
    };
    const detail::Lift lift = detail::lift_over(body, c, move);
    const double found = std::max(lift.height, at(0));
    for (int i = 0; i <= 200; ++i) {
      ASSERT_LE(at(i / 200.0), found + 1e-9) << trial;
    }
    // It is no higher than it must be: a body that is a hair wider rests there at least as high.
    if (lift.height > -infinity) {
      const Vec3 by = lift.share * move;
      EXPECT_GE(detail::rest_height(body.widened(1e-9), {c[0] - by, c[1] - by, c[2] - by}),
                lift.height - 1e-7)
          << trial;
    }
  }
}

Corners seen_from(Corners corners, Vec3 axis) {
  for (Vec3& corner : corners) {
    corner -= Vec3{axis.x, axis.y, 0};
  }
  return corners;
}

mesh::Mesh soup(Dice& dice, Vec3 center) {
  mesh::Mesh mesh = test::sphere(3, 40);
  for (Vec3& vertex : mesh.vertices) {
    vertex += center;
  }
  for (int t = 0; t < 700; ++t) {
    const auto first = static_cast<mesh::Index>(mesh.vertices.size());
    for (const Vec3& corner : dice.triangle(center + dice.within(12), t % 50 == 0 ? 6 : 0.4)) {
      mesh.vertices.push_back(corner);
    }
    mesh.triangles.push_back({first, first + 1, first + 2});
  }
  return mesh;
}

TEST(CutterSurface, DropsAndSweepsAgreeWithTryingEveryTriangleEvenFarFromTheOrigin) {
  Dice dice;
  for (const Vec3 center : {Vec3{}, Vec3{40000, -25000, 9000}}) {
    const mesh::Mesh mesh = soup(dice, center);
    const CutterSurface tree(mesh, Cutter(bodies[0]));
    int blocked = 0;
    for (int trial = 0; trial < 300; ++trial) {
      const Body& body = bodies[trial % bodies.size()];
      const CutterSurface surface = tree.with(Cutter(body));
      const Vec3 from = center + dice.within(trial % 2 == 0 ? 12 : 3);
      const Vec3 move = dice.within(trial % 3 == 0 ? 15 : 0.5);
      double rest = -infinity;
      double lift = -infinity;
      for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
        const Corners corners = seen_from(mesh.corners(t), from);
        rest = std::max(rest, detail::rest_height(body, corners));
        lift = std::max(lift, detail::lift_over(body, corners, move).height);
      }
      const double z = surface.drop({from.x, from.y}).z;
      EXPECT_TRUE(z == rest || std::abs(z - rest) < 2e-7) << trial;
      if (lift > rest + 1e-4) {
        ++blocked;
        const Vec3 start{from.x, from.y, lift};
        const Vec3 hair{0, 0, 1e-5};
        EXPECT_FALSE(surface.obstacle(start + hair, start + hair + move)) << trial;
        EXPECT_TRUE(surface.obstacle(start - hair, start - hair + move)) << trial;
      }
    }
    EXPECT_GT(blocked, 80);
  }
}

TEST(CutterSurface, EachCutterRestsOnASphereAsTheClosedFormSays) {
  const mesh::Mesh ball = test::sphere(10, 720);
  const CutterSurface tree(ball, Cutter(bodies[0]));
  std::vector<Vec2> points(60);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const auto n = static_cast<double>(i);
    points[i] = 0.15 * n * Vec2{std::cos(n), std::sin(n)};
  }
  for (const Body& body : bodies) {
    for (const double leave : {0.0, 0.4, -0.2}) {
      const std::vector<double> heights = tree.with(Cutter(body.grown(leave))).heights(points);
      for (std::size_t i = 0; i < points.size(); ++i) {
        // A corner that is shrunk away takes the rest from the flat.
        const double corner = std::max(body.corner + leave, 0.0);
        const double out = std::max(norm(points[i]) - (body.radius() + leave - corner), 0.0);
        EXPECT_NEAR(heights[i], std::sqrt(std::pow(10 + corner, 2) - out * out) - corner + leave,
                    1e-3);
      }
    }
  }
  EXPECT_EQ(tree.heights(std::array{Vec2{11.01, 0}})[0], -infinity);
}

TEST(CutterSurface, TheShankAndTheHolderRestOnAWallToo) {
  const mesh::Mesh wall = test::box({0, -50, 0}, {10, 50, 40});
  const nc::Tool tool{4, 2, 8, 6, 20, 15};
  const CutterSurface surface(wall, Cutter(tool, 0, 0.5));
  EXPECT_NEAR(surface.drop({5, 0}).z, 40, 1e-9);
  EXPECT_NEAR(surface.drop({-3.4, 0}).z, 40 - 8 + 0.5, 1e-9);
  EXPECT_NEAR(surface.drop({-3.6, 0}).z, 40 - 15 + 0.5, 1e-9);
  EXPECT_FALSE(surface.drop({-10.6, 0}).touches());
}

}  // namespace
}  // namespace moldwright::mill

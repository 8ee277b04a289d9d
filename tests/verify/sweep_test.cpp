#include "moldwright/verify/detail/sweep.hpp"

#include <gtest/gtest.h>

#include <functional>
#include <random>
#include <utility>

#include "moldwright/verify/detail/tight_tree.hpp"
#include "support/shapes.hpp"

namespace moldwright::verify::detail {
namespace {

/// The largest value of a concave function from `low` to `high`, by golden sections.
double peak(double low, double high, int steps, const std::function<double(double)>& f) {
  constexpr double share = std::numbers::phi - 1;
  double a = high - share * (high - low);
  double b = low + share * (high - low);
  double at_a = f(a);
  double at_b = f(b);
  for (int i = 0; i < steps; ++i) {
    if (at_a < at_b) {
      low = std::exchange(a, b);
      b = low + share * (high - low);
      at_a = std::exchange(at_b, f(b));
    } else {
      high = std::exchange(b, a);
      a = high - share * (high - low);
      at_b = std::exchange(at_a, f(a));
    }
  }
  return std::max(at_a, at_b);
}

/// Bodies of each kind, and moves that are sloped, level, upright, all but upright, long or none.
class RandomSweep {
 public:
  explicit RandomSweep(unsigned seed) : random_(seed) {
    body = {2, std::array{0.0, 0.6, 2.0}[seed % 3], seed % 5 == 0 ? 1.0 : 0.0};
    from = point();
    const Vec3 way = point();
    const std::array<Vec3, 6> ways{
        way, {way.x, way.y, 0}, {0, 0, way.z}, {1e-6 * way.x, 0, way.z}, 5 * way, {}};
    to = from + ways[seed / 3 % 6];
  }

  Vec3 point() { return {number(), number(), number()}; }

  double depth_at(Vec3 p, double t) const {
    const Vec3 offset = p - lerp(from, to, t);
    return body.depth(std::hypot(offset.x, offset.y), offset.z);
  }

  Body body;
  Vec3 from;
  Vec3 to;

 private:
  double number() { return (random_() % 60001) / 1e4 - 3; }

  std::mt19937 random_;
};

TEST(Sweep, FindsTheDepthThatNestedSearchesDo) {
  for (unsigned seed = 0; seed < 108; ++seed) {
    RandomSweep test(seed);
    std::array<Vec3, 3> corners{test.point(), test.point(), test.point()};
    if (seed % 4 == 0) {
      corners[2] = lerp(corners[0], corners[1], 0.3) + (seed % 8 * 1e-5) * corners[2];
    }
    constexpr int steps = 27;
    const double expected = peak(0, 1, steps, [&](double u) {
      return peak(0, 1 - u, steps, [&](double v) {
        const Vec3 p = (1 - u - v) * corners[0] + u * corners[1] + v * corners[2];
        return peak(0, 1, steps, [&](double t) { return test.depth_at(p, t); });
      });
    });
    const Sweep sweep(test.body, test.from, test.to);
    Vec3 hint{0, 0, 1};
    for (const double floor : {-20.0, expected - 1e-4}) {
      const auto contact = sweep.deepest(corners, floor, hint);
      ASSERT_TRUE(contact) << seed;
      EXPECT_NEAR(contact->depth, expected, 5e-5) << seed;
      EXPECT_NEAR(test.depth_at(contact->place - contact->tip + test.from, 0), expected, 5e-5);
      EXPECT_GE(sweep.depth_bound(mesh::bounds(corners), floor), expected - 1e-9) << seed;
    }
    EXPECT_FALSE(sweep.deepest(corners, expected + 1e-4, hint)) << seed;
  }
}

TEST(Sweep, KnowsTheDepthOfAPointAndItsOwnUnderside) {
  int covered = 0;
  for (unsigned seed = 0; seed < 3000; ++seed) {
    RandomSweep test(seed);
    const Sweep sweep(test.body, test.from, test.to);
    const auto depth = [&](Vec3 p) {
      return peak(0, 1, 45, [&](double t) { return test.depth_at(p, t); });
    };
    const Vec3 p = test.point();
    ASSERT_NEAR(sweep.depth(p, -infinity), depth(p), 3e-5) << seed;
    // A move that leans by less than 1e-7 mm is taken as upright.
    ASSERT_GE(sweep.depth_bound(Box{p, p}, depth(p) - 1e-6), depth(p) - 1e-7) << seed;
    const double lowest = sweep.lowest({p.x, p.y}, 100);
    ASSERT_EQ(lowest<100, depth({p.x, p.y, 100})> 0) << seed;
    if (lowest < 100) {
      ++covered;
      ASSERT_GE(depth({p.x, p.y, lowest}), -1e-6) << seed;
      ASSERT_LT(depth({p.x, p.y, lowest - 1e-4}), 0) << seed;
      const auto [low_x, high_x] = sweep.reach_in_row(p.y);
      ASSERT_TRUE(low_x <= p.x && p.x <= high_x) << seed;
    }
  }
  EXPECT_GT(covered, 500);
}

TEST(TightTree, LosesNoTriangleThatBruteForceFinds) {
  const Surface surface(test::joined(test::sphere(2.5, 16), test::cylinder(3.5, 1, 24)));
  const TightTree tree(surface);
  int found = 0;
  for (unsigned seed = 0; seed < 300; ++seed) {
    RandomSweep test(seed);
    const Vec3 shift = test.point();
    const Sweep sweep(test.body, test.from + shift, test.to + shift);
    const double floor = seed % 2 == 0 ? 0.01 : -0.3;
    std::vector<bool> visited(surface.mesh.triangles.size());
    tree.search(sweep, floor, [&](mesh::Index triangle) { visited[triangle] = true; });
    for (std::size_t t = 0; t < visited.size(); ++t) {
      Vec3 hint{0, 0, 1};
      const bool deeper = sweep.deepest(surface.mesh.corners(t), floor, hint).has_value();
      ASSERT_TRUE(visited[t] || !deeper) << seed;
      found += deeper ? 1 : 0;
    }
  }
  EXPECT_GT(found, 3000);
}

}  // namespace
}  // namespace moldwright::verify::detail

#include "moldwright/mesh/delaunay.hpp"

#include <gtest/gtest.h>

#include <random>

#include "moldwright/core/error.hpp"
#include "moldwright/mesh/linked_triangles.hpp"
#include "moldwright/mesh/predicates.hpp"
#include "support/shapes.hpp"

namespace moldwright::mesh {
namespace {

struct Region {
  std::vector<Vec2> points;
  std::vector<std::array<Index, 2>> border;

  void add_loop(const std::vector<Vec2>& loop) {
    const auto first = static_cast<Index>(points.size());
    const auto count = static_cast<Index>(loop.size());
    for (Index i = 0; i < count; ++i) {
      points.push_back(loop[i]);
      border.push_back({first + i, first + (i + 1) % count});
    }
  }

  /// Checks the area against the shoelace formula, and each inner edge's empty circle.
  std::size_t checked_count() const {
    const auto triangles = triangulate(points, border);
    double twice_area = 0;
    for (const auto [a, b] : border) {
      twice_area += cross(points[a], points[b]);
    }
    const LinkedTriangles links(triangles, points.size());
    int faults = 0;
    for (Index side = 0; side < links.side_count(); ++side) {
      const auto [a, b, c] = links.triangle(side);
      twice_area -= side % 3 == 0 ? cross(points[b] - points[a], points[c] - points[a]) : 0;
      faults += orientation(points[a], points[b], points[c]) <= 0;
      if (const Index twin = links.twin(side); twin != no_index) {
        faults += in_circle(points[a], points[b], points[c], points[links.apex(twin)]) > 0;
      }
    }
    EXPECT_EQ(faults, 0);
    EXPECT_NEAR(twice_area, 0, 1e-6);
    return triangles.size();
  }
};

TEST(Predicates, SeeOneBitOfDifference) {
  const double above = std::nextafter(0.5, 1.0);
  EXPECT_EQ(orientation(Vec2{12, 12}, {24, 24}, {0.5, 0.5}), 0);
  EXPECT_EQ(orientation(Vec2{12, 12}, {24, 24}, {0.5, above}), 1);
  EXPECT_EQ(orientation(Vec3{12, 0, 12}, {24, 0, 24}, {12, 1, 12}, {0.5, 7, 0.5}), 0);
  EXPECT_EQ(orientation(Vec3{12, 0, 12}, {24, 0, 24}, {12, 1, 12}, {0.5, 7, above}), 1);
  EXPECT_EQ(in_circle({-0.5, 0}, {0, -0.5}, {0.5, 0}, {0, 0.5}), 0);
  EXPECT_EQ(in_circle({-0.5, 0}, {0, -0.5}, {0.5, 0}, {0, above}), -1);
}

TEST(Delaunay, FillsAGridAroundAHoleWithRepeatedAndCollinearPoints) {
  Region region;
  region.add_loop({{0, 0}, {20, 0}, {20, 20}, {0, 20}});
  region.add_loop({{5, 5}, {5, 10}, {10, 10}, {10, 5}});
  for (int x = -2; x < 23; ++x) {
    for (int y = -2; y < 23; ++y) {
      region.points.push_back({1.0 * x, 1.0 * y});
    }
  }
  EXPECT_EQ(region.checked_count(), 2 * (400 - 25));
}

TEST(Delaunay, FillsRandomStars) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> any(-1, 1);
  for (int trial = 0; trial < 50; ++trial) {
    std::vector<Vec2> loop(40);
    for (int i = 0; i < 40; ++i) {
      loop[i] = (1.1 + any(random)) * Vec2{std::cos(radians(9 * i)), std::sin(radians(9 * i))};
    }
    Region region;
    region.add_loop(loop);
    for (int i = 0; i < 10 * trial; ++i) {
      region.points.push_back({2 * any(random), 2 * any(random)});
    }
    EXPECT_GE(region.checked_count(), 38);
  }
}

TEST(Delaunay, FillsALongStripOfCollinearPoints) {
  constexpr int count = 30000;
  std::vector<Vec2> loop(2 * count);
  for (int i = 0; i < count; ++i) {
    loop[i] = {1.0 * i, 0};
    loop[2 * count - 1 - i] = {1.0 * i, 500};
  }
  Region region;
  region.add_loop(loop);
  EXPECT_EQ(region.checked_count(), 2 * count - 2);
}

TEST(Delaunay, RefusesABorderThatCrossesItselfOrRunsBackward) {
  Region crossed;
  crossed.add_loop({{0, 0}, {1, 1}, {1, 0}, {0, 1}});
  EXPECT_THROW(triangulate(crossed.points, crossed.border), GeometryError);
  Region backward;
  backward.add_loop({{0, 0}, {0, 1}, {1, 0}});
  EXPECT_THROW(triangulate(backward.points, backward.border), GeometryError);
}

TEST(LinkedTriangles, RandomChangesKeepASphereClosed) {
  Mesh mesh = test::sphere(1, 8);
  LinkedTriangles links(mesh.triangles, mesh.vertices.size());
  std::mt19937 random(5);
  std::size_t vertices = mesh.vertices.size();
  for (int step = 0; step < 3000; ++step) {
    const Index side = random() % links.side_count();
    if (links.removed(side)) {
      continue;
    }
    if (step % 4 == 0) {
      links.split_edge(side, static_cast<Index>(mesh.vertices.size()));
      mesh.vertices.emplace_back();
      ++vertices;
    } else if (step % 2 == 1 && links.can_collapse(side)) {
      links.collapse(side);
      --vertices;
    } else if (links.find(links.apex(side), links.apex(links.twin(side))) == no_index) {
      links.flip(side);
    }
  }
  mesh.triangles.clear();
  for (Index side = 0; side < links.side_count(); side += 3) {
    if (!links.removed(side)) {
      mesh.triangles.push_back(links.triangle(side));
    }
  }
  EXPECT_TRUE(count_edges(mesh).closed());
  EXPECT_EQ(mesh.triangles.size(), 2 * vertices - 4);
}

}  // namespace
}  // namespace moldwright::mesh

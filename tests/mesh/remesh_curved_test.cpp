#include <gtest/gtest.h>

#include <map>
#include <random>

#include "moldwright/core/parallel.hpp"
#include "moldwright/mesh/intersections.hpp"
#include "moldwright/mesh/queries.hpp"
#include "moldwright/mesh/remesh.hpp"
#include "moldwright/mesh/topology.hpp"
#include "remesh_shapes.hpp"

namespace moldwright::mesh {
namespace {

using test::greatest;
using test::radius_of;
using test::with_faces;

CurvedMesh curve(const Mesh& input, const CurvedOptions& options = {}) {
  Progress progress;
  return curved_mesh(with_faces(input), options, progress);
}

/// Each cubic triangle cut into 36 flat ones.
Mesh refined(const CurvedMesh& curved) {
  constexpr Index steps = 6;
  using Lattice = std::array<std::array<Index, steps + 1>, steps + 1>;
  const auto on_side = [](Lattice& lattice, Index side, Index step) -> Index& {
    const std::array<Index, 3> is{step, steps - step, 0};
    return lattice[is[side % 3]][is[(side + 2) % 3]];
  };
  const Topology topology(curved.mesh);
  Mesh result{curved.mesh.vertices, {}, {}};
  std::vector<Lattice> lattices(curved.nodes.size());
  for (Index t = 0; t < lattices.size(); ++t) {
    Lattice& at = lattices[t];
    for (auto& row : at) {
      row.fill(no_index);
    }
    for (Index side = 3 * t; side < 3 * t + 3; ++side) {
      on_side(at, side, 0) = vertex_at(curved.mesh, side);
      for (Index step = 1, twin = topology.twin(side); twin < side && step < steps; ++step) {
        on_side(at, side, step) = on_side(lattices[twin / 3], twin, steps - step);
      }
    }
    for (Index i = 0; i <= steps; ++i) {
      for (Index j = 0; i + j <= steps; ++j) {
        if (at[i][j] == no_index) {
          at[i][j] = static_cast<Index>(result.vertices.size());
          result.vertices.push_back(cubic_point(curved.nodes[t], 1.0 * i / steps, 1.0 * j / steps));
        }
        if (i > 0) {
          result.triangles.push_back({at[i - 1][j], at[i][j], at[i - 1][j + 1]});
        }
        if (i > 0 && j > 0) {
          result.triangles.push_back({at[i][j - 1], at[i][j], at[i - 1][j]});
        }
      }
    }
  }
  return result;
}

/// Checks what holds for every result, and returns points all over it.
std::vector<Vec3> checked_points(const CurvedMesh& curved) {
  const Topology topology(curved.mesh);
  std::size_t gaps = 0;
  for (Index side = 0; side < 3 * curved.nodes.size(); ++side) {
    const CubicNodes& own = curved.nodes[side / 3];
    const Index twin = topology.twin(side);
    gaps += own[side % 3] != curved.mesh.vertices[vertex_at(curved.mesh, side)] ? 1 : 0;
    if (twin != no_index) {
      gaps += own[3 + 2 * (side % 3)] != curved.nodes[twin / 3][4 + 2 * (twin % 3)] ? 1 : 0;
    }
  }
  EXPECT_EQ(gaps, 0U);
  Mesh fine = refined(curved);
  EXPECT_EQ(self_intersections(fine).size(), 0U);
  return std::move(fine.vertices);
}

/// An octahedron whose triangles are quartered again and again. Its facets bend very unevenly.
Mesh quartered_sphere(double radius, int times) {
  Mesh mesh = test::sphere(radius, 4);
  for (int i = 0; i < times; ++i) {
    std::map<std::pair<Index, Index>, Index> middles;
    const auto middle = [&](Index a, Index b) {
      const auto [found, is_new] = middles.emplace(std::minmax(a, b), mesh.vertices.size());
      if (is_new) {
        mesh.vertices.push_back(radius * normalized(mesh.vertices[a] + mesh.vertices[b]));
      }
      return found->second;
    };
    for (const auto& [a, b, c] : std::exchange(mesh.triangles, {})) {
      const Triangle inner{middle(a, b), middle(b, c), middle(c, a)};
      mesh.triangles.insert(
          mesh.triangles.end(),
          {inner, {a, inner[0], inner[2]}, {b, inner[1], inner[0]}, {c, inner[2], inner[1]}});
    }
  }
  return mesh;
}

TEST(CurvedMesh, RoundsASphereHoweverItIsCut) {
  for (const Mesh& input : {test::sphere(5, 28), test::sphere(5, 200), quartered_sphere(5, 4)}) {
    const CurvedMesh result = curve(input);
    EXPECT_LT(greatest(checked_points(result), [](Vec3 p) { return norm(p) - 5; }), 0.001);
    EXPECT_LT(result.deviation, 0.001);
    EXPECT_TRUE(count_edges(result.mesh).closed());
    EXPECT_GT(test::evenness(result.mesh).least_angle, 25);
    EXPECT_NEAR(test::evenness(result.mesh).mean_edge, 1, 0.15);
    for (std::size_t t = 0; t < result.nodes.size(); ++t) {
      ASSERT_LT(angle_between(result.normals[t][1], result.nodes[t][1]), radians(0.1));
      ASSERT_NEAR(distance(result.nodes[t][0], result.nodes[t][3]) /
                      distance(result.nodes[t][3], result.nodes[t][4]),
                  1, 0.02);
    }
  }
}

TEST(CurvedMesh, RoundsACylinderAndItsRims) {
  const CurvedMesh result = curve(test::cylinder(5, 8, 36));
  const auto points = checked_points(result);
  EXPECT_LT(greatest(points,
                     [](Vec3 p) {
                       return std::max({radius_of(p) - 5, -p.z, p.z - 8});
                     }),
            2e-4);
  EXPECT_NEAR(volume(refined(result)) / (std::numbers::pi * 25 * 8), 1, 3e-4);
  EXPECT_NEAR(result.rounding, 5 * (1 - std::cos(radians(5))), 2e-4);
  for (std::size_t t = 0; t < result.nodes.size(); ++t) {
    const Vec3 up = normalized(area_vector(result.mesh.corners(t)));
    ASSERT_LT(angle_between(result.normals[t][0], up), radians(12));
  }
}

TEST(CurvedMesh, FindsItsWayAcrossAFanOfThousandsOfSlivers) {
  const CurvedMesh result = curve(test::cylinder(5, 3, 20000));
  EXPECT_LT(result.deviation, 0.001);
  EXPECT_GT(test::evenness(result.mesh).least_angle, 20);
}

TEST(CurvedMesh, RoundsAnArcUpToItsEnds) {
  std::vector<Vec2> profile;
  test::add_arc(profile, {}, 10, {120, 30}, 6);
  const auto points = checked_points(curve(test::extruded(profile, 12)));
  EXPECT_LT(greatest(points, [](Vec3 p) { return std::hypot(p.x, p.z) - 10; }), 0.003);
}

TEST(CurvedMesh, FollowsTheFacetsWhenAskedTo) {
  const Mesh input = test::cylinder(10, 5, 20);
  const CurvedMesh result = curve(input, {1, 0.001, {}, false});
  const Queries queries(input);
  EXPECT_LT(greatest(checked_points(result), [&](Vec3 p) { return queries.nearest(p).distance; }),
            0.001);
  EXPECT_EQ(result.rounding, 0);
}

TEST(CurvedMesh, LeavesPlanesAndWallsAloneBesideFillets) {
  std::vector<Vec2> profile{{0, 0}, {6, 0}};
  test::add_arc(profile, {4.5, 10}, 1.5, {0, 90}, 6);
  profile.push_back({0, 11.5});
  const auto points = checked_points(curve(test::revolve(profile, 40)));
  const auto top = [](Vec3 p) { return p.z > 1 && radius_of(p) < 3.5 ? p.z - 11.5 : 0; };
  const auto wall = [](Vec3 p) { return p.z > 0.1 && p.z < 10 ? radius_of(p) - 6 : 0; };
  const auto fillet = [](Vec3 p) {
    return p.z > 10 && radius_of(p) > 4.5 ? std::hypot(radius_of(p) - 4.5, p.z - 10) - 1.5 : 0;
  };
  EXPECT_LT(greatest(points, top), 1e-12);
  EXPECT_LT(greatest(points, wall), 6 * (1 - std::cos(radians(4.5))) / 2);  // Half the sag.
  EXPECT_LT(greatest(points, [&](Vec3 p) { return p.z < 8.5 ? wall(p) : 0; }), 5e-4);
  EXPECT_LT(greatest(points, fillet), 0.005);
}

TEST(CurvedMesh, KeepsShallowCreasesBetweenPlanes) {
  const std::vector<std::vector<Vec2>> profiles{{{0, 0}, {6, 0.8}, {12, 0}},
                                                {{0, 0}, {8, 0}, {9, -0.36}, {15, -5.4}},
                                                {{0, 0}, {5, 0}, {8, 0.4}, {13, 0.4}}};
  for (const auto& profile : profiles) {
    const Mesh input = test::extruded(profile, 40);
    const CurvedMesh result = curve(input, {2, 0.001, {}, true});
    EXPECT_EQ(result.rounding, 0);
    EXPECT_NEAR(area(refined(result)), area(input), 1e-8);
  }
}

TEST(CurvedMesh, KeepsAShallowChamferRoundACylinder) {
  const double drop = 2 * std::tan(radians(15));
  const auto points =
      checked_points(curve(test::revolve({{0, 0}, {8, 0}, {8, 4 - drop}, {6, 4}, {0, 4}}, 36)));
  const auto error = [&](Vec3 p) {
    return std::max({-p.z, radius_of(p) - 8, p.z - 4, p.z - 4 + drop * (radius_of(p) - 6) / 2});
  };
  EXPECT_LT(greatest(points, error), 0.001);
}

TEST(CurvedMesh, KeepsTheMitersOfFilletsAsTheyFade) {
  std::vector<Vec2> profile{{0, 0}, {16, 0}};
  test::add_arc(profile, {14, 3}, 2, {0, 90}, 12);
  profile.push_back({0, 5});
  const Mesh input = test::revolve(profile, 6);
  const CurvedMesh result = curve(input, {2, 0.002, {}, true});
  const Queries queries(input);
  const double sag = 2 * (1 - std::cos(radians(90.0 / 24)));
  EXPECT_LT(greatest(checked_points(result), [&](Vec3 p) { return queries.nearest(p).distance; }),
            3 * sag);
}

TEST(CurvedMesh, FoldsNothingOnANarrowRingOrACone) {
  Mesh ring = test::revolve({{3, 0}, {3.03, 0}, {3.03, 2}, {3, 2}}, 60);
  EXPECT_LT(greatest(checked_points(curve(ring, {1.5, 0.002, {}, true})),
                     [](Vec3 p) { return radius_of(p) - 3.015; }),
            0.018);
  const auto points = checked_points(curve(test::revolve({{0, 0}, {4, 0}, {0, 8}}, 36)));
  EXPECT_LT(greatest(points, [](Vec3 p) { return std::max(-p.z, radius_of(p) + p.z / 2 - 4); }),
            0.01);
}

TEST(CurvedMesh, DoesNotTangleAFilletNarrowerThanTheSag) {
  std::vector<Vec2> profile;
  test::add_arc(profile, {4.35, 0}, 0.17, {0, 67}, 6);
  profile.insert(profile.end(), {{4.51, 0.75}, {0, 1.84}});
  for (const int segments : {13, 14, 16}) {
    EXPECT_FALSE(
        checked_points(curve(test::revolve(profile, segments), {0.9, 0.001, {}, true})).empty());
  }
}

TEST(CurvedMesh, DoesNotChaseNoiseAndReportsIt) {
  Mesh input = quartered_sphere(6, 5);
  std::mt19937 random(3);
  for (Vec3& vertex : input.vertices) {
    vertex = (1 + (random() % 201 - 100.0) * 2e-5) * vertex;
  }
  const CurvedMesh result = curve(input);
  EXPECT_LT(greatest(checked_points(result), [](Vec3 p) { return norm(p) - 6; }), 0.03);
  EXPECT_GT(test::evenness(result.mesh).mean_edge, 0.75);
  EXPECT_NEAR(result.deviation, 0.02, 0.012);
}

TEST(CurvedMesh, LeavesTheOtherFacesAsTheyAre) {
  const Mesh input = with_faces(test::cylinder(8, 6, 16));
  const CurvedMesh result = curve(input, {0.8, 0.001, {false, true, false}, true});
  checked_points(result);
  EXPECT_TRUE(count_edges(result.mesh).closed());
  const Queries queries(input);
  double kept_area = 0;
  for (std::size_t t = 0; t < result.nodes.size(); ++t) {
    const auto corners = result.mesh.corners(t);
    if (result.mesh.faces[t] == 1) {
      ASSERT_LT(distance(corners[0], corners[1]), 1.3);
      continue;
    }
    kept_area += norm(area_vector(corners));
    ASSERT_EQ(result.nodes[t], flat_nodes(corners));
    const auto parent = input.corners(queries.nearest(centroid(corners)).triangle);
    for (const Vec3& corner : corners) {
      ASSERT_LT(distance(mix(parent, nearest_weights(parent, corner)), corner), 1e-12);
      ASSERT_TRUE(radius_of(corner) == 0 || radius_of(corner) > 7.8);
    }
  }
  EXPECT_NEAR(kept_area, 16 * 64 * std::sin(radians(22.5)), 1e-9);
}

TEST(CurvedMesh, IsTheSameOnOneThread) {
  const Mesh input = test::revolve({{0, 0}, {4, 0}, {5, 3}, {0, 8}}, 30);
  const CurvedMesh first = curve(input, {0.4, 0.001, {}, true});
  const ThreadLimit limit(1);
  EXPECT_EQ(curve(input, {0.4, 0.001, {}, true}).nodes, first.nodes);
}

}  // namespace
}  // namespace moldwright::mesh

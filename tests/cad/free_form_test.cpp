#include "forms.hpp"

namespace moldwright::cad {
namespace {

using namespace test;

const Vec3 up{0, 0, 1};
constexpr int seeds = 6;

/// Both pieces add up to the whole, and sew together again.
void expect_parts(const Shape& whole, const spline::Path& line, Vec3 one, Vec3 other) {
  try {
    const Shapes pieces{trimmed_along(whole, line, one), trimmed_along(whole, line, other)};
    EXPECT_NEAR(area_of(pieces[0]) + area_of(pieces[1]), area_of(whole), 1e-3 * area_of(whole));
    const Shape again = sewn(pieces);
    EXPECT_EQ(borders_of(again).size(), borders_of(whole).size());
    EXPECT_NEAR(volume_of(again), volume_of(whole), 1e-5 * volume_of(whole));
    Progress progress;
    EXPECT_EQ(mesh::count_edges(chord_mesh(again, 0.1, progress)).closed(),
              whole.solid_count() > 0);
  } catch (const Error& error) {
    ADD_FAILURE() << error.what();
  }
}

TEST(TrimmingAlong, CirclesOnASphereBesideItsSeamAndPole) {
  const Shape ball = sphere({}, 10);
  for (int seed = 0; seed < seeds; ++seed) {
    for (const double miss : {0.3, 1e-3, 5e-5, 5e-6, 0.0, -5e-5, -1e-3}) {
      Dice dice(seed);
      const double opening = dice(0.2, 1.4);
      // It passes the pole, or grazes the seam, by `miss` radians.
      const Vec3 near = seed % 2 == 0 ? up : normalized({1, 0, dice(-0.5, 0.5)});
      const Vec3 axis = turned(near,
                               seed % 4 < 2 ? normalized(cross(near, {0, 1, 0}))
                                            : turned(perpendicular(near), near, dice(0, 7)),
                               opening + miss);
      const Vec3 nearest = turned(near, normalized(cross(near, axis)), miss);
      const Vec3 start = turned(nearest, axis, seed % 3 == 0 ? 0 : dice(0, 7));
      SCOPED_TRACE(testing::Message() << seed << " " << miss);
      const spline::Path line =
          fitted([&](double t) { return 10 * turned(start, axis, 2 * pi * t); });
      expect_parts(ball, line, 10 * axis, -10 * axis);
      EXPECT_NEAR(area_of(trimmed_along(ball, line, 10 * axis)), 200 * pi * (1 - std::cos(opening)),
                  0.02);
    }
  }
}

TEST(TrimmingAlong, WavesAroundTubes) {
  const std::vector<Vec3> ring{{9, 0, 0}, {0, 6, 0}, {-8, 0, 0}, {0, -7, 0}};
  for (const spline::Curve& section : {circle({}, 8)[0], spline::through(ring, {{}, {}, true})}) {
    const Shape tube = extruded({section}, 20 * up);
    for (int seed = 0; seed < seeds; ++seed) {
      SCOPED_TRACE(seed);
      Dice dice(seed);
      const double start = std::array{0.0, 1e-6, 1e-5, 1e-4, dice(0, 1)}[seed % 5];
      const double phase = dice(0, 7);
      const FaceSurface surface(tube, 0);
      const spline::Path line = fitted([&](double t) {
        const Vec3 p =
            surface.at({std::lerp(surface.low().x, surface.high().x, start + t), 0}).point;
        return Vec3{p.x, p.y, 10 + 3 * std::sin(4 * pi * t + phase)};
      });
      expect_parts(tube, line, {9, 0, 1}, {9, 0, 19});
    }
  }
}

TEST(TrimmingAlong, LinesAcrossEarlierCutsAndTheirCorners) {
  for (int seed = 0; seed < seeds; ++seed) {
    SCOPED_TRACE(seed);
    const spline::Surface ground = hills(seed, 6);
    Shape shape = face_of(ground);
    Dice dice(seed);
    const double miss = std::array{0.0, 1e-4, 4e-4, 2e-3, 0.05, 3.0}[seed % 6];
    for (int cut = 0; cut < 3; ++cut) {
      // All three pass near the middle, and some end inside.
      const double angle = cut + dice(0, 0.9);
      const Vec3 along{std::cos(angle), std::sin(angle), 0};
      const Vec3 side = cross(up, along);
      const double bow = dice(-8, 8);
      const double reach = dice(20, 45);
      const spline::Path line = fitted([&](double t) {
        const double s = 2 * t - 1;
        const Vec3 p = reach * s * along + (bow * s * s + (cut == 2 ? miss : 0)) * side;
        return over(ground, p.x, p.y);
      });
      const Vec3 left = over(ground, 30 * side.x, 30 * side.y);
      const Vec3 right = over(ground, -30 * side.x, -30 * side.y);
      expect_parts(shape, line, left, right);
      shape = sewn(Shapes{trimmed_along(shape, line, left), trimmed_along(shape, line, right)});
    }
  }
}

TEST(TrimmingAlong, RunsOnStraightAndFollowsEdges) {
  const Shape square = plate(5, 0);
  EXPECT_NEAR(area_of(trimmed_along(square, polyline({{1, 0, 0}, {1, 1, 0}}), {4, 0, 0})), 40,
              1e-6);
  const Shape block = box({{}, {4, 4, 4}});
  const spline::Path loop = polyline({{0, 0, 4}, {4, 0, 4}, {4, 4, 2}, {0, 4, 2}, {0, 0, 4}});
  EXPECT_NEAR(area_of(trimmed_along(block, loop, {2, 2, 4})), 16 + 8 + 8, 1e-6);
  EXPECT_THAT([&] { trimmed_along(square, circle(up, 1), {}); },
              refuses<GeometryError>("parts nothing"));
}

void expect_on(const spline::Path& path, const std::function<double(Vec3)>& off) {
  for (const spline::Curve& curve : path) {
    for (int i = 0; i <= 200; ++i) {
      ASSERT_NEAR(off(curve.at(std::lerp(curve.basis.start(), curve.basis.end(), i / 200.0)).point),
                  0, 1e-4);
    }
  }
}

TEST(Intersections, ChainAcrossSeamsAndFaces) {
  const auto loops =
      intersections(cylinder({-9, 0, 0}, {18, 0, 0}, 2, 2), cylinder(-9 * up, 18 * up, 3, 3));
  ASSERT_EQ(loops.size(), 2);
  for (const spline::Path& loop : loops) {
    EXPECT_TRUE(is_closed(loop));
    expect_on(loop, [](Vec3 p) { return std::hypot(p.y, p.z) - 2; });
    expect_on(loop, [](Vec3 p) { return std::hypot(p.x, p.y) - 3; });
  }
  const auto outline = intersections(box({{}, {1, 2, 3}}), plate(9, 1));
  ASSERT_EQ(outline.size(), 1);
  EXPECT_EQ(outline[0].size(), 4);
  EXPECT_TRUE(intersections(sphere({}, 1), plate(9, 5)).empty());
}

TEST(Intersections, FindBumpsThatBarelyPokeThrough) {
  for (int seed = 0; seed < seeds; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const double wave = seed % 2 == 0 ? 0 : 4;
    const auto base = [&](int i, int j) {
      return wave * std::sin(i / 2.0 + seed) * std::cos(j / 3.0);
    };
    const int row = 3 + seed % 3;
    const int column = static_cast<int>(dice(3, 11));
    // A cubic B-spline peaks at 4/9 of its control point, here 0.01 mm above the other surface.
    const spline::Surface bumps = terrain(11, [&](int i, int j) {
      return base(i, j) - 2 + ((i == row || i == row + 5) && j == column ? 2.01 * 9 / 4 : 0);
    });
    const spline::Surface ground = terrain(11, base);
    const auto loops =
        intersections(face_of(bumps), seed % 4 == 0 ? plate(60, 0) : face_of(ground));
    EXPECT_EQ(loops.size(), 2);
    for (const spline::Path& loop : loops) {
      EXPECT_TRUE(is_closed(loop));
      expect_on(loop, [&](Vec3 p) { return p.z - over(bumps, p.x, p.y).z; });
      expect_on(loop, [&](Vec3 p) { return p.z - over(ground, p.x, p.y).z; });
    }
  }
}

TEST(Intersections, CoverEverySignChangeBetweenHills) {
  for (int seed = 0; seed < seeds / 2; ++seed) {
    SCOPED_TRACE(seed);
    const spline::Surface a = hills(seed, 8);
    const spline::Surface b = hills(seed + 1000, 8);
    const auto gap = [&](double x, double y) { return over(a, x, y).z - over(b, x, y).z; };
    int crossings = 0;
    for (const spline::Path& path : intersections(face_of(a), face_of(b))) {
      expect_on(path, [&](Vec3 p) { return gap(p.x, p.y); });
      for (const spline::Curve& curve : path) {
        const auto band = [&](int i) {
          return std::floor(
              (curve.at(std::lerp(curve.basis.start(), curve.basis.end(), i / 2000.0)).point.y +
               55) /
              10);
        };
        for (int i = 0; i < 2000; ++i) {
          crossings += band(i) != band(i + 1) ? 1 : 0;
        }
      }
    }
    int changes = 0;
    for (int y = -45; y < 50; y += 10) {
      for (int i = -500; i < 500; ++i) {
        changes += gap(i / 10.0, y) * gap((i + 1) / 10.0, y) < 0 ? 1 : 0;
      }
    }
    EXPECT_EQ(crossings, changes);
  }
}

TEST(Thickening, GivesClosedFormVolumes) {
  EXPECT_NEAR(volume_of(thickened(plate(5, 0), 2, up)), 200, 1e-6);
  const Shape tube = thickened(extruded(circle({}, 5), 4 * up), 2, up);
  EXPECT_NEAR(volume_of(tube), 4 * pi * 16, 2e-3);
  EXPECT_THAT(kinds_of(tube), testing::ElementsAre("cylinder", "cylinder", "plane", "plane"));
  const Shape dome = revolved({spline::arc({5, 0, 0}, {3, 0, 4}, {0, 0, 5})}, {}, up, 360);
  EXPECT_NEAR(volume_of(thickened(dome, 1, 9 * up)), 2 * pi / 3 * (216 - 125), 2e-3);
  EXPECT_NEAR(volume_of(thickened(sphere({}, 5), 1, up)), 4 * pi / 3 * (125 - 64), 2e-3);
  expect_sound_solid(tube);
}

TEST(Thickening, MitersSharpEdges) {
  const std::vector<std::size_t> walls{0, 1, 2, 3, 4};
  const Shape tray = faces_of(box({{}, {10, 20, 5}}), walls);
  EXPECT_NEAR(volume_of(thickened(tray, 1, {5, 5, 2})), 1000 - 8 * 18 * 4, 1e-5);
  EXPECT_NEAR(volume_of(thickened(tray, 1, {5, 5, -2})), 12 * 22 * 6 - 1000, 1e-5);
  const Shape cup = revolved(polyline({{}, {5, 0, 0}, {5, 0, 8}}), {}, up, 360);
  EXPECT_NEAR(volume_of(thickened(cup, 1, up)), pi * (200 - 16 * 7), 2e-3);
  expect_sound_solid(thickened(cup, 1, -1 * up));
}

TEST(Thickening, FreeFormShellsTakeBossesAndHoles) {
  for (int seed = 0; seed < seeds / 3; ++seed) {
    SCOPED_TRACE(seed);
    const Shape top = face_of(hills(seed, 3));
    const std::vector<Vec3> ring{{39, 0, -20}, {0, 26, -20}, {-38, 0, -20}, {0, -27, -20}};
    const Shape wall = extruded({spline::through(ring, {{}, {}, true})}, 40 * up);
    const Shape shell = sewn(Shapes{trimmed(top, wall, {}), trimmed(wall, top, ring[0])});
    const Shape cover = thickened(shell, 2, seed % 2 == 0 ? -10 * up : 10 * up);
    // A wall holds its thickness times the mean of its two sides, but for the square of its
    // bends.
    const std::vector<FaceInfo> faces = cover.faces();
    EXPECT_NEAR(volume_of(cover), area_of(cover) - faces.back().area, 0.002 * volume_of(cover));
    const Shape bossed = united(Shapes{cover, cylinder({5, 3, -15}, 25 * up, 4, 5)});
    expect_sound_solid(subtracted(
        bossed, Shapes{cylinder({5, 3, -30}, 60 * up, 2, 2), box({{-20, -40, -9}, {-17, 9, 9}})}));
  }
}

TEST(Thickening, AClosedWallThatSlotsHavePartedReadsBack) {
  const std::vector<Vec3> ring{{19, 0, 0}, {0, 16, 0}, {-18, 0, 0}, {0, -17, 0}};
  const Shape tube = thickened(extruded({spline::through(ring, {{}, {}, true})}, 9 * up), 2, up);
  expect_sound_solid(subtracted(tube, Shapes{box({{-30, -1, -1}, {0, 1, 10}})}));
}

TEST(Thickening, SaysWhatWouldFit) {
  const spline::Path bend{spline::line({9, 0, 0}, {2, 0, 0}),
                          spline::arc({2, 0, 0}, {0.8, 0.4, 0}, {0, 2, 0}),
                          spline::line({0, 2, 0}, {0, 9, 0})};
  const Shape angle = extruded(bend, 5 * up);
  EXPECT_THAT([&] { thickened(angle, 3, {5, 5, 1}); }, refuses<GeometryError>("at most 1.9"));
  EXPECT_NEAR(volume_of(thickened(angle, 1.97, {5, 5, 1})), 5 * (14 * 1.97 + pi / 4 * (4 - 0.0009)),
              1e-3);
  const Shape cone = revolved(polyline({{5, 0, 0}, 5 * up}), {}, up, 360);
  EXPECT_THAT([&] { thickened(cone, 1, 9 * up); }, refuses<GeometryError>("sharp tip"));
  const Shape channel = extruded(polyline({{0, 9, 0}, {}, {3, 0, 0}, {3, 9, 0}}), 5 * up);
  EXPECT_THAT([&] { thickened(channel, 2, {1, 5, 1}); }, refuses<GeometryError>("under 1.4"));
  const Shape neck = extruded(
      polyline({{0, 19, 0}, {0, 9, 0}, {-9, 0, 0}, {12, 0, 0}, {3, 9, 0}, {3, 19, 0}}), 5 * up);
  EXPECT_THAT(
      [&] {
        thickened(neck, 2, {1, 3, 1});
      },
      refuses<GeometryError>("run into each other"));
}

}  // namespace
}  // namespace moldwright::cad

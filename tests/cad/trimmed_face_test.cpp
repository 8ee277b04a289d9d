#include "moldwright/cad/trimmed_face.hpp"

#include <numeric>

#include "forms.hpp"

namespace moldwright::cad {
namespace {

using namespace test;

/// Counterclockwise, unless the radius is below 0.
Loop ring(Vec2 center, double radius, int corners, double waviness = 0) {
  Loop loop;
  for (int i = 0; i < corners; ++i) {
    const double angle = std::copysign(2 * pi * i / corners, radius);
    const Vec2 p = center + radius * (1 + waviness * std::sin(5 * angle)) *
                                Vec2{std::cos(angle), std::sin(angle)};
    loop.push_back({std::clamp(p.x, 0.0, 1.0), std::clamp(p.y, 0.0, 1.0)});
  }
  return loop;
}

const Loop whole{{0, 0}, {1, 0}, {1, 1}, {0, 1}};

spline::Surface flat() {
  return terrain(4, [](int, int) { return 0; });
}

std::size_t edges_of(const Shape& face) {
  std::size_t count = 0;
  for (const spline::Path& border : borders_of(face)) {
    count += border.size();
  }
  return count;
}

TEST(TrimmedFace, HasTheAreaOfItsLoopsAndAnEdgeForEachSharpCorner) {
  const Shape washer =
      trimmed_face(flat(), std::array{ring({0.5, 0.5}, 0.4, 3000), ring({0.5, 0.5}, -0.1, 24)});
  EXPECT_NEAR(area_of(washer), pi * (40 * 40 - 10 * 10), 0.5);
  EXPECT_EQ(edges_of(washer), 2);
  const Shape square = trimmed_face(flat(), std::array{whole});
  EXPECT_NEAR(area_of(square), 100 * 100, 1e-6);
  EXPECT_EQ(edges_of(square), 4);
  EXPECT_NEAR(FaceSurface(square, 0).normal({0.5, 0.5}).z, 1, 1e-12);
  // The range cuts four segments off a disc.
  const Shape clipped = trimmed_face(flat(), std::array{ring({0.5, 0.5}, 0.55, 500)});
  const double angle = 2 * std::acos(50.0 / 55);
  EXPECT_NEAR(area_of(clipped), 55 * 55 * (pi - 2 * (angle - std::sin(angle))), 3);
  EXPECT_LE(clipped.bounds().high.x, 50 + model_tolerance);
}

TEST(TrimmedFace, ASmoothedHoleStaysClearOfANearOutline) {
  // A curve through the corners of the hole would bulge 0.25 mm past the side between them.
  Loop hole;
  for (int i = 0; i < 20; ++i) {
    const double angle = -2 * pi * (i + 0.5) / 20;
    hole.push_back({0.5 + 0.2 * std::cos(angle), 0.5 + 0.2 * std::sin(angle)});
  }
  const double side = hole[0].x + 0.001;
  const Loop outline{{0, 0}, {side, 0}, {side, 1}, {0, 1}};
  EXPECT_TRUE(soundness_of(trimmed_face(flat(), std::array{outline, hole})).valid);
}

TEST(TrimmedFace, KeepsItsNetAndComesBackSoundFromEachFormat) {
  const Scratch scratch;
  Progress progress;
  for (const int degree : {1, 2, 7}) {
    spline::Basis basis = spline::Basis::bezier(degree);
    basis.knots.insert(basis.knots.end() - degree - 1, {0.25, 0.5, 0.501, 0.75});
    spline::Surface surface{basis, basis, {}};
    const auto place = [&](std::size_t i) {
      return 100 * std::accumulate(&basis.knots[i + 1], &basis.knots[i + 1] + degree, 0.0) / degree;
    };
    for (std::size_t i = 0; i < basis.size(); ++i) {
      surface.points.emplace_back();
      for (std::size_t j = 0; j < basis.size(); ++j) {
        surface.points.back().push_back(
            {5e6 + place(i), 6e6 + place(j), 8 * std::sin(place(i) / 9) * std::cos(place(j) / 14)});
      }
    }
    const Shape face = trimmed_face(
        surface, std::array{ring({0.5, 0.5}, 0.2, 400, 0.1), ring({0.5, 0.5}, -0.05, 5)});
    for (const char* name : {"a.step", "a.igs", "a.brep"}) {
      SCOPED_TRACE(name + std::to_string(degree));
      write_shape(scratch / name, face);
      const Shape back = read_shape(scratch / name, Unit::mm, progress).shape;
      ASSERT_EQ(back.face_count(), 1);
      EXPECT_TRUE(soundness_of(back).valid);
      EXPECT_NEAR(mesh::area(chord_mesh(back, 0.01, progress)), area_of(face),
                  0.002 * area_of(face));
    }
    std::string step = file_bytes(scratch / "a.step");
    std::erase_if(step, [](char c) { return c == ' ' || c == '\n'; });
    EXPECT_THAT(step,
                testing::HasSubstr("(0.,0.25,0.5,0.501,0.75,1.),(0.,0.25,0.5,0.501,0.75,1.)"));
  }
}

TEST(TrimmedFace, CanBeThickenedAndTrimmed) {
  const Shape face = trimmed_face(
      hills(1, 4), std::array{ring({0.5, 0.5}, 0.48, 900, 0.1), ring({0.4, 0.5}, -0.1, 40)});
  const Shape wall = thickened(face, 1, {20, 20, 50});
  EXPECT_NEAR(volume_of(wall), area_of(face), 0.02 * area_of(face));
  expect_sound_solid(wall);
  const Shape knife = extruded(polyline({{-8, -70, -30}, {-5, 70, -30}}), {0, 0, 60});
  EXPECT_NEAR(
      area_of(trimmed(face, knife, {30, 0, 0})) + area_of(trimmed(face, knife, {-30, 0, 0})),
      area_of(face), 1e-3 * area_of(face));
}

TEST(TrimmedFace, RefusesLoopsThatBoundNoFace) {
  const auto trimming = [](const std::vector<Loop>& loops) {
    return [=] { trimmed_face(flat(), loops); };
  };
  EXPECT_THAT(trimming({{{0, 0}, {1, 1}, {1, 0}, {0, 1}}}), refuses<GeometryError>("crosses"));
  EXPECT_THAT(trimming({{{0, 0}, {2, 0}, {0, 1}}}), refuses<GeometryError>("outside"));
  EXPECT_THAT(trimming({{{0, 0}, {1, 0}}}), refuses<GeometryError>("three corners"));
  EXPECT_THAT(trimming({ring({0.5, 0.5}, -0.3, 30)}), refuses<GeometryError>("counterclockwise"));
  EXPECT_THAT(trimming({ring({0.3, 0.5}, 0.2, 30), ring({0.8, 0.5}, -0.1, 30)}),
              refuses<GeometryError>("valid"));
}

}  // namespace
}  // namespace moldwright::cad

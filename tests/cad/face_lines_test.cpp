#include "moldwright/cad/face_lines.hpp"

#include <gtest/gtest.h>

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>

#include "cad/parts.hpp"

namespace moldwright::cad {
namespace {

constexpr double tolerance = 0.002;
constexpr double pi = std::numbers::pi;

Vec2 place(int along, double t, double at) {
  return along == 0 ? Vec2{t, at} : Vec2{at, t};
}

double level(const FaceLines& lines, int along, double share) {
  const Vec2 uv = lines.low() + share * (lines.high() - lines.low());
  return along == 0 ? uv.y : uv.x;
}

/// By the divergence theorem, which needs the spans, the points and the normals to be right.
double volume(const Shape& shape, int along, int count) {
  constexpr int steps = 24;
  double sum = 0;
  for (std::size_t face = 0; face < shape.face_count(); ++face) {
    const FaceLines lines(shape, face, tolerance);
    const double width = (level(lines, along, 1) - level(lines, along, 0)) / count;
    for (int i = 0; i < count; ++i) {
      const double at = level(lines, along, (i + 0.5) / count);
      for (const auto [low, high] : lines.spans(along, at)) {
        for (int j = 0; j < steps; ++j) {
          const double t = std::lerp(low, high, (j + 0.5) / steps);
          const auto change = [&](double dt, double dat) {
            return 1e3 * (lines.at(place(along, t + 1e-3 * dt, at + 1e-3 * dat)).point -
                          lines.at(place(along, t, at)).point);
          };
          const auto [point, normal] = lines.at(place(along, t, at));
          sum +=
              dot(point, normal) * norm(cross(change((high - low) / steps, 0), change(0, width)));
        }
      }
    }
  }
  return sum / 3;
}

TopoDS_Shape plate_with_hole() {
  return BRepAlgoAPI_Cut(BRepPrimAPI_MakeBox(gp_Pnt(-10, -8, 0), 20, 16, 3),
                         BRepPrimAPI_MakeCylinder(5, 3));
}

TEST(FaceLines, EncloseTheVolumeOfSolidsWithSeamsPolesAndHoles) {
  gp_Trsf turn;
  turn.SetRotation(gp_Ax1({3, 1, 2}, {1, 2, 3}), 1);
  const std::vector<std::pair<TopoDS_Shape, double>> solids{
      {BRepPrimAPI_MakeSphere(3), 36 * pi},
      {BRepPrimAPI_MakeCone(3, 0, 4), 12 * pi},
      {BRepPrimAPI_MakeTorus(5, 1), 10 * pi * pi},
      {plate_with_hole(), 960 - 75 * pi},
      {plate_with_hole().Moved(turn), 960 - 75 * pi},
      {BRepBuilderAPI_NurbsConvert(plate_with_hole()), 960 - 75 * pi}};
  for (const auto& [solid, exact] : solids) {
    const Shape shape = test::shape_of(solid);
    for (const int along : {0, 1}) {
      EXPECT_NEAR(volume(shape, along, 60), exact, 0.004 * exact);
    }
  }
}

TEST(FaceLines, EndOnTheOutlineAndRunAlongTheBorder) {
  const Shape shape = test::shape_of(plate_with_hole());
  int split = 0;
  for (std::size_t face = 0; face < shape.face_count(); ++face) {
    const FaceLines lines(shape, face, tolerance);
    for (const int along : {0, 1}) {
      EXPECT_TRUE(lines.spans(along, level(lines, along, 1.01)).empty());
      for (int i = 0; i <= 37; ++i) {
        const double at = level(lines, along, i / 37.0);
        const auto spans = lines.spans(along, at);
        ASSERT_FALSE(spans.empty());
        EXPECT_NEAR(spans.front().low, level(lines, 1 - along, 0), 1e-9);
        EXPECT_NEAR(spans.back().high, level(lines, 1 - along, 1), 1e-9);
        if (spans.size() == 2) {
          ++split;
          for (const double t : {spans[0].high, spans[1].low}) {
            const Vec3 end = lines.at(place(along, t, at)).point;
            EXPECT_NEAR(std::hypot(end.x, end.y), 5, tolerance);
          }
        }
      }
    }
  }
  EXPECT_EQ(split, 2 * (18 + 24));
}

TEST(FaceLines, HaveOutwardNormalsAtPoles) {
  const TopoDS_Shape sphere = BRepPrimAPI_MakeSphere(3);
  for (const TopoDS_Shape& solid : {sphere, BRepBuilderAPI_NurbsConvert(sphere).Shape()}) {
    const FaceLines lines(test::shape_of(solid), 0, tolerance);
    for (int i = 0; i < 25; ++i) {
      const auto [point, normal] =
          lines.at({level(lines, 1, i % 5 / 4.0), level(lines, 0, std::floor(i / 5.0) / 4)});
      EXPECT_LT(distance(normal, point / 3), 1e-3);
    }
  }
}

TEST(FaceLines, RefuseAFaceThatIsNotThere) {
  EXPECT_THROW(FaceLines(test::shape_of(BRepPrimAPI_MakeSphere(3)), 1, tolerance), InputError);
}

}  // namespace
}  // namespace moldwright::cad

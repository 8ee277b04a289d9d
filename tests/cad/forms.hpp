#pragma once

#include <gmock/gmock.h>

#include <random>

#include "moldwright/cad/face_surface.hpp"
#include "moldwright/cad/modeling.hpp"
#include "moldwright/cad/write.hpp"
#include "moldwright/mesh/topology.hpp"
#include "moldwright/spline/approximate.hpp"
#include "moldwright/spline/curves.hpp"
#include "support/scratch.hpp"

namespace moldwright::test {

inline constexpr double pi = std::numbers::pi;

using Shapes = std::vector<cad::Shape>;

inline double area_of(const cad::Shape& shape) {
  double area = 0;
  for (const cad::FaceInfo& face : shape.faces()) {
    area += face.area;
  }
  return area;
}

inline std::vector<std::string> kinds_of(const cad::Shape& shape) {
  std::vector<std::string> kinds;
  for (const cad::FaceInfo& face : shape.faces()) {
    kinds.push_back(face.kind);
  }
  return kinds;
}

inline spline::Path polyline(const std::vector<Vec3>& points) {
  spline::Path path;
  for (std::size_t i = 1; i < points.size(); ++i) {
    path.push_back(spline::line(points[i - 1], points[i]));
  }
  return path;
}

inline spline::Path circle(Vec3 center, double radius) {
  return {spline::ellipse(center, {radius, 0, 0}, {0, radius, 0})};
}

/// A square about the z axis, facing up.
inline cad::Shape plate(double half, double z) {
  return cad::flat_face(polyline(
      {{-half, -half, z}, {half, -half, z}, {half, half, z}, {-half, half, z}, {-half, -half, z}}));
}

/// Quintics, as a fillet's side is.
inline spline::Path fitted(const std::function<Vec3(double)>& point) {
  const spline::Bundle bundle = spline::approximate(
      {.exact = [&](double t) { return std::vector{point(t)}; }, .error = spline::within(3e-5)});
  return {{bundle.basis, bundle.points[0], {}}};
}

/// A cubic over x and y from -50 to 50, whose control points have the given heights.
inline spline::Surface terrain(int spans, const std::function<double(int i, int j)>& height) {
  spline::Basis basis = spline::Basis::bezier(3);
  for (int i = 1; i < spans; ++i) {
    basis.knots.insert(basis.knots.end() - 4, 1.0 * i / spans);
  }
  const auto place = [&](int i) {
    return 100 * (basis.knots[i + 1] + basis.knots[i + 2] + basis.knots[i + 3]) / 3 - 50;
  };
  spline::Surface surface{basis, basis, {}};
  for (int i = 0; i < spans + 3; ++i) {
    std::vector<Vec3>& row = surface.points.emplace_back();
    for (int j = 0; j < spans + 3; ++j) {
      row.push_back({place(i), place(j), height(i, j)});
    }
  }
  return surface;
}

inline Vec3 over(const spline::Surface& ground, double x, double y) {
  return ground.at({(x + 50) / 100, (y + 50) / 100}).point;
}

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}
  double operator()(double low, double high) {
    return low + (high - low) * std::ldexp(engine_(), -32);
  }

 private:
  std::mt19937 engine_;
};

inline spline::Surface hills(unsigned seed, double height) {
  Dice dice(seed);
  return terrain(4, [&](int, int) { return dice(-height, height); });
}

/// It meshes closed, and comes back from each format as the same solid.
inline void expect_sound_solid(const cad::Shape& solid) {
  Progress progress;
  EXPECT_TRUE(mesh::count_edges(cad::chord_mesh(solid, 0.05, progress)).closed());
  EXPECT_LT(cad::curved_mesh(solid, {4, 0.02, {}, true}, progress).deviation, 0.05);
  const Scratch scratch;
  const double volume = cad::volume_of(solid);
  for (const char* name : {"a.step", "a.igs", "a.brep"}) {
    SCOPED_TRACE(name);
    cad::write_shape(scratch / name, solid);
    const cad::ReadResult back = cad::read_shape(scratch / name, Unit::mm, progress);
    EXPECT_THAT(back.repairs, testing::IsEmpty());
    EXPECT_EQ(back.shape.solid_count(), solid.solid_count());
    EXPECT_TRUE(cad::soundness_of(back.shape).valid);
    EXPECT_LE(cad::soundness_of(back.shape).tolerance, cad::model_tolerance);
    EXPECT_NEAR(cad::volume_of(back.shape), volume, 1e-4 * volume);
  }
}

template <class Error>
auto refuses(const char* words) {
  return testing::ThrowsMessage<Error>(testing::HasSubstr(words));
}

}  // namespace moldwright::test

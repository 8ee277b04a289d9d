#include "moldwright/spline/surface.hpp"

namespace moldwright::spline {

SurfacePoint Surface::at(Vec2 uv) const {
  const Blend across = u.at(uv.x, 1);
  const Blend along = v.at(uv.y, 1);
  SurfacePoint result;
  for (int i = 0; i <= u.degree; ++i) {
    Vec3 point;
    Vec3 velocity;
    for (int j = 0; j <= v.degree; ++j) {
      const Vec3& control = points[across.first + i][along.first + j];
      point += along.weights[0][j] * control;
      velocity += along.weights[1][j] * control;
    }
    result.point += across.weights[0][i] * point;
    result.du += across.weights[1][i] * point;
    result.dv += across.weights[0][i] * velocity;
  }
  return result;
}

}  // namespace moldwright::spline

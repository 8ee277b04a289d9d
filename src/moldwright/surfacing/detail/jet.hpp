#pragma once

#include "moldwright/spline/curve.hpp"

namespace moldwright::surfacing::detail {

/// A point of a curve, and its first three derivatives by length.
struct Jet {
  Vec3 point;
  Vec3 tangent;
  Vec3 bend;
  Vec3 change;

  /// Of the same curve, run the other way.
  Jet reversed() const { return {point, -tangent, bend, -change}; }
};

/// At a knot it is that of the span which follows.
inline Jet jet_of(const spline::Curve& curve, double t) {
  const spline::Blend blend = curve.basis.at(t, 3);
  // Differences keep the digits that a curve far from the origin would lose.
  const Vec3 origin = curve.points[blend.first];
  std::array<Vec3, 4> d{};
  std::array<double, 4> w{};
  for (int i = 0; i <= curve.basis.degree; ++i) {
    const double own = curve.weights.empty() ? 1 : curve.weights[blend.first + i];
    for (int order = 0; order < 4; ++order) {
      d[order] += own * blend.weights[order][i] * (curve.points[blend.first + i] - origin);
      w[order] += own * blend.weights[order][i];
    }
  }
  d[0] = d[0] / w[0];
  d[1] = (d[1] - w[1] * d[0]) / w[0];
  d[2] = (d[2] - 2 * w[1] * d[1] - w[2] * d[0]) / w[0];
  d[3] = (d[3] - 3 * w[1] * d[2] - 3 * w[2] * d[1] - w[3] * d[0]) / w[0];
  const double speed = norm(d[1]);
  const Vec3 tangent = d[1] / speed;
  const double gain = dot(d[2], tangent);
  const Vec3 bend = (d[2] - gain * tangent) / (speed * speed);
  const Vec3 across = d[3] - dot(d[3], tangent) * tangent - 3 * speed * gain * bend;
  return {origin + d[0], tangent, bend,
          across / (speed * speed * speed) - dot(bend, bend) * tangent};
}

}  // namespace moldwright::surfacing::detail

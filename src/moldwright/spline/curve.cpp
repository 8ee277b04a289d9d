#include "moldwright/spline/curve.hpp"

namespace moldwright::spline {
namespace {

/// Inserts `t` until it is there `degree` times, so that the curve passes through a control point.
void pin(Curve& curve, double t) {
  std::vector<double>& knots = curve.basis.knots;
  const int degree = curve.basis.degree;
  while (std::ranges::count(knots, t) < degree) {
    const auto span = std::ranges::upper_bound(knots, t) - knots.begin() - 1;
    curve.points.insert(curve.points.begin() + span, Vec3(curve.points[span]));
    curve.weights.insert(curve.weights.begin() + span, double{curve.weights[span]});
    for (auto i = span; i > span - degree; --i) {
      const double share = (t - knots[i]) / (knots[i + degree] - knots[i]);
      const double weight = std::lerp(curve.weights[i - 1], curve.weights[i], share);
      curve.points[i] =
          lerp(curve.points[i - 1], curve.points[i], share * curve.weights[i] / weight);
      curve.weights[i] = weight;
    }
    knots.insert(knots.begin() + span + 1, t);
  }
}

}  // namespace

CurvePoint Curve::at(double t) const {
  const Blend blend = basis.at(t, 2);
  std::array<Vec3, 3> sum;
  std::array<double, 3> weight{};
  for (int i = 0; i <= basis.degree; ++i) {
    for (int order = 0; order < 3; ++order) {
      const double w = blend.weights[order][i] * (weights.empty() ? 1 : weights[blend.first + i]);
      sum[order] += w * points[blend.first + i];
      weight[order] += w;
    }
  }
  if (weights.empty()) {
    return {sum[0], sum[1], sum[2]};
  }
  const Vec3 point = sum[0] / weight[0];
  const Vec3 first = (sum[1] - weight[1] * point) / weight[0];
  return {point, first, (sum[2] - 2 * weight[1] * first - weight[2] * point) / weight[0]};
}

Path reversed(Path path) {
  std::ranges::reverse(path);
  for (Curve& curve : path) {
    const double sum = curve.basis.start() + curve.basis.end();
    for (double& knot : curve.basis.knots) {
      knot = sum - knot;
    }
    std::ranges::reverse(curve.basis.knots);
    std::ranges::reverse(curve.points);
    std::ranges::reverse(curve.weights);
  }
  return path;
}

Path transformed(Path path, const Transform& transform) {
  for (Curve& curve : path) {
    for (Vec3& point : curve.points) {
      point = transform.of_point(point);
    }
  }
  return path;
}

Curve between(const Curve& curve, double from, double to) {
  Curve whole = curve;
  whole.weights.resize(whole.points.size(), 1);
  // An end that all but meets a knot would leave a span of no length.
  const double near = 1e-9 * (curve.basis.end() - curve.basis.start());
  for (const double knot : curve.basis.knots) {
    from = std::abs(knot - from) < near ? knot : from;
    to = std::abs(knot - to) < near && knot > from ? knot : to;
  }
  pin(whole, from);
  pin(whole, to);
  const std::vector<double>& knots = whole.basis.knots;
  const int degree = curve.basis.degree;
  const auto inner = std::ranges::upper_bound(knots, from);
  const auto inner_end = std::ranges::lower_bound(knots, to);
  Curve result{{degree, std::vector<double>(degree + 1, from)}, {}, {}};
  result.basis.knots.insert(result.basis.knots.end(), inner, inner_end);
  result.basis.knots.insert(result.basis.knots.end(), degree + 1, to);
  const auto first = inner - knots.begin() - degree - 1;
  const auto last = inner_end - knots.begin();
  result.points.assign(whole.points.begin() + first, whole.points.begin() + last);
  if (!curve.weights.empty()) {
    result.weights.assign(whole.weights.begin() + first, whole.weights.begin() + last);
  }
  return result;
}

}  // namespace moldwright::spline

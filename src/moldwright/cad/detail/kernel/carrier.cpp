#include "moldwright/cad/detail/kernel/carrier.hpp"

#include <Adaptor3d_Curve.hxx>
#include <BRep_Tool.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>

#include "moldwright/cad/detail/shape_data.hpp"

namespace moldwright::cad::kernel {
namespace {

using detail::to_vec;

/// The two sides of a seam are at most this far apart, mm, and their normals this many radians.
constexpr double seam_gap = 1e-4;
constexpr double seam_angle = 2e-3;

/// A projection stops at a step shorter than this, mm.
constexpr double settled = 1e-10;

/// Past an end each B-spline runs on as a parabola, which keeps the curvature and stays tame.
spline::Blend blend_at(const spline::Basis& basis, double t) {
  const double within = std::clamp(t, basis.start(), basis.end());
  spline::Blend blend = basis.at(within, 2);
  auto& [value, first, second, third] = blend.weights;
  const double beyond = t - within;
  for (int i = 0; beyond != 0 && i <= basis.degree; ++i) {
    value[i] += beyond * (first[i] + beyond * second[i] / 2);
    first[i] += beyond * second[i];
  }
  return blend;
}

/// The value and the derivatives, in the order of a `Jet`.
template <class T>
std::array<T, 6> weighed(const std::vector<T>& net, const std::array<spline::Basis, 2>& bases,
                         const spline::Blend& u, const spline::Blend& v) {
  std::array<T, 6> sums{};
  for (int i = 0; i <= bases[0].degree; ++i) {
    const T* row = &net[(u.first + i) * bases[1].size() + v.first];
    std::array<T, 3> along{};
    for (int j = 0; j <= bases[1].degree; ++j) {
      along[0] += v.weights[0][j] * row[j];
      along[1] += v.weights[1][j] * row[j];
      along[2] += v.weights[2][j] * row[j];
    }
    sums[0] += u.weights[0][i] * along[0];
    sums[1] += u.weights[1][i] * along[0];
    sums[2] += u.weights[0][i] * along[1];
    sums[3] += u.weights[2][i] * along[0];
    sums[4] += u.weights[1][i] * along[1];
    sums[5] += u.weights[0][i] * along[2];
  }
  return sums;
}

/// Newton's step toward the foot, or that of Gauss where the distance does not curve upward.
Vec2 step_toward(const Jet& at, Vec3 offset) {
  // The damping keeps the step finite at a pole.
  const double uu = dot(at.du, at.du);
  const double vv = dot(at.dv, at.dv);
  double e = (1 + 1e-12) * uu + 1e-20 * vv;
  double f = dot(at.du, at.dv);
  double g = (1 + 1e-12) * vv + 1e-20 * uu;
  const Vec3 normal = normalized(cross(at.du, at.dv));
  const Vec3 rise = dot(offset, normal) * normal;
  const Vec3 bent{e - dot(rise, at.duu), f - dot(rise, at.duv), g - dot(rise, at.dvv)};
  if (bent.x > 0 && bent.x * bent.z - bent.y * bent.y > 0.01 * (e * g - f * f)) {
    e = bent.x;
    f = bent.y;
    g = bent.z;
  }
  const Vec2 pull{dot(offset, at.du), dot(offset, at.dv)};
  const double determinant = e * g - f * f;
  return determinant > 0 ? Vec2{g * pull.x - f * pull.y, e * pull.y - f * pull.x} / determinant
                         : Vec2{};
}

}  // namespace

Carrier::Carrier(const TopoDS_Face& face) : surface_(BRep_Tool::Surface(face)) {
  surface_.Surface()->Bounds(low_.x, high_.x, low_.y, high_.y);
  if (surface_.GetType() == GeomAbs_BSplineSurface) {
    take_net();
  }
  const Vec2 size = high_ - low_;
  period_ = {surface_.IsUPeriodic() || closes_smoothly(0) ? size.x : 0,
             surface_.IsVPeriodic() || closes_smoothly(1) ? size.y : 0};
}

void Carrier::take_net() {
  Handle(Geom_BSplineSurface) source = surface_.BSpline();
  if (source->IsUPeriodic() || source->IsVPeriodic() ||
      std::min(source->UMultiplicity(1), source->UMultiplicity(source->NbUKnots())) <=
          source->UDegree() ||
      std::min(source->VMultiplicity(1), source->VMultiplicity(source->NbVKnots())) <=
          source->VDegree()) {
    source = Handle(Geom_BSplineSurface)::DownCast(source->Copy());
    source->SetUNotPeriodic();
    source->SetVNotPeriodic();
    source->Segment(low_.x, high_.x, low_.y, high_.y);
  }
  const auto basis = [](int degree, const TColStd_Array1OfReal& knots) {
    return spline::Basis{degree, {knots.begin(), knots.end()}};
  };
  Net net{{basis(source->UDegree(), source->UKnotSequence()),
           basis(source->VDegree(), source->VKnotSequence())},
          {},
          {}};
  const bool rational = source->IsURational() || source->IsVRational();
  const TColgp_Array2OfPnt& poles = source->Poles();
  net.points.reserve(poles.Size());
  for (int i = 1; i <= poles.NbRows(); ++i) {
    for (int j = 1; j <= poles.NbColumns(); ++j) {
      const double weight = rational ? net.weights.emplace_back(source->Weight(i, j)) : 1;
      net.points.push_back(weight * to_vec(poles(i, j).XYZ()));
    }
  }
  net_ = std::move(net);
}

bool Carrier::closes_smoothly(int axis) const {
  if (Precision::IsInfinite(part(high_ - low_, axis))) {
    return false;
  }
  const bool endless = Precision::IsInfinite(part(high_ - low_, 1 - axis));
  return std::ranges::all_of(std::array{0.47, 0.03, 0.21, 0.74, 0.97}, [&](double share) {
    Vec2 first = low_;
    Vec2 last = high_;
    part(first, 1 - axis) = part(last, 1 - axis) =
        endless ? share : std::lerp(part(low_, 1 - axis), part(high_, 1 - axis), share);
    const Jet a = at(first);
    const Jet b = at(last);
    return distance(a.point, b.point) < seam_gap &&
           angle_between(cross(a.du, a.dv), cross(b.du, b.dv)) < seam_angle;
  });
}

Jet Carrier::on_net(Vec2 uv) const {
  const Net& net = *net_;  // NOLINT(bugprone-unchecked-optional-access): `at` checks it.
  const spline::Blend u = blend_at(net.bases[0], uv.x);
  const spline::Blend v = blend_at(net.bases[1], uv.y);
  const auto p = weighed(net.points, net.bases, u, v);
  if (net.weights.empty()) {
    return {p[0], p[1], p[2], p[3], p[4], p[5]};
  }
  const auto w = weighed(net.weights, net.bases, u, v);
  const Vec3 point = p[0] / w[0];
  const Vec3 du = (p[1] - w[1] * point) / w[0];
  const Vec3 dv = (p[2] - w[2] * point) / w[0];
  return {point,
          du,
          dv,
          (p[3] - 2 * w[1] * du - w[3] * point) / w[0],
          (p[4] - w[1] * dv - w[2] * du - w[4] * point) / w[0],
          (p[5] - 2 * w[2] * dv - w[5] * point) / w[0]};
}

Jet Carrier::at(Vec2 uv) const {
  for (const int axis : {0, 1}) {
    double& t = part(uv, axis);
    const double period = part(period_, axis);
    // Rounding must not carry a point of the seam to its other side.
    const double slack = 1e-12 * period;
    if (period > 0 && (t < part(low_, axis) - slack || t > part(high_, axis) + slack)) {
      t -= period * std::floor((t - part(low_, axis)) / period);
    }
  }
  if (net_) {
    return on_net(uv);
  }
  gp_Pnt point;
  std::array<gp_Vec, 5> d;
  surface_.D2(uv.x, uv.y, point, d[0], d[1], d[2], d[4], d[3]);
  return {to_vec(point.XYZ()), to_vec(d[0].XYZ()), to_vec(d[1].XYZ()),
          to_vec(d[2].XYZ()),  to_vec(d[3].XYZ()), to_vec(d[4].XYZ())};
}

Vec3 Carrier::normal(Vec2 uv, Vec2 inside) const {
  const Jet jet = at(uv);
  const Vec3 across = cross(jet.du, jet.dv);
  if (norm(across) > 1e-9 * (dot(jet.du, jet.du) + dot(jet.dv, jet.dv))) {
    return normalized(across);
  }
  Vec2 way = inside - uv;
  part(way, norm(jet.du) < norm(jet.dv) ? 0 : 1) = 0;
  const auto beside = [&](double share) {
    const Jet near = at(uv + share * way);
    return normalized(cross(near.du, near.dv));
  };
  return normalized(2 * beside(1e-4) - beside(2e-4));
}

Vec2 Carrier::project(Vec3 target, Vec2 start) const {
  Jet best = at(start);
  double share = 1;
  for (int i = 0; i < 60; ++i) {
    const Vec3 offset = target - best.point;
    Vec2 step = share * step_toward(best, offset);
    // Beside a pole a step can go many times round, and land on the far side of a seam.
    for (const int axis : {0, 1}) {
      const double most =
          part(period_, axis) > 0 ? part(period_, axis) / 8 : part(high_ - low_, axis) / 4;
      part(step, axis) = std::clamp(part(step, axis), -most, most);
    }
    if (norm(step.x * best.du) + norm(step.y * best.dv) < settled) {
      break;
    }
    const Jet next = at(start + step);
    if (distance(next.point, target) <= norm(offset) + 1e-13) {
      best = next;
      start += step;
      share = std::min(1.0, 2 * share);
    } else {
      share /= 3;
    }
  }
  return start;
}

std::vector<double> Carrier::breaks(int axis, double from, double to) const {
  std::vector<double> knots;
  const GeomAbs_SurfaceType type = surface_.GetType();
  if (net_) {
    knots = net_->bases[axis].breaks();
  } else if (type == (axis == 0 ? GeomAbs_SurfaceOfExtrusion : GeomAbs_SurfaceOfRevolution) &&
             surface_.BasisCurve()->GetType() == GeomAbs_BSplineCurve) {
    const Handle(Geom_BSplineCurve) curve = surface_.BasisCurve()->BSpline();
    knots.assign(curve->Knots().begin(), curve->Knots().end());
  }
  const double period = part(period_, axis);
  const double slack = 1e-6 * (to - from);
  std::vector<double> result{from};
  for (const double turn : {-1, 0, 1}) {
    for (const double knot : knots) {
      const double t = knot + turn * period;
      if (t > result.back() + slack && t < to - slack) {
        result.push_back(t);
      }
    }
  }
  result.push_back(to);
  return result;
}

}  // namespace moldwright::cad::kernel

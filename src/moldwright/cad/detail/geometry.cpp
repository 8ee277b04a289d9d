#include "moldwright/cad/detail/geometry.hpp"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRep_Tool.hxx>
#include <Geom2dAdaptor_Curve.hxx>

#include "moldwright/cad/detail/shape_data.hpp"

namespace moldwright::cad::detail {
namespace {

/// Projection starts near its goal, so that more steps mean that it will not get there.
constexpr int projection_steps = 16;

Vec2 clamped(Vec2 p, Vec2 low, Vec2 high) {
  return {std::min(std::max(p.x, low.x), high.x), std::min(std::max(p.y, low.y), high.y)};
}

/// The change of parameters that moves along the tangent plane as near as it can to `offset`.
Vec2 tangent_step(const SurfacePoint& at, Vec3 offset) {
  // The damping keeps the step finite at a pole, where the two tangents span no plane.
  constexpr double damping = 1 + 1e-10;
  const double e = damping * dot(at.du, at.du) + 1e-24 * dot(at.dv, at.dv);
  const double f = dot(at.du, at.dv);
  const double g = damping * dot(at.dv, at.dv) + 1e-24 * dot(at.du, at.du);
  const Vec2 pull{dot(offset, at.du), dot(offset, at.dv)};
  const double determinant = e * g - f * f;
  return determinant > 0 ? Vec2{g * pull.x - f * pull.y, e * pull.y - f * pull.x} / determinant
                         : Vec2{};
}

}  // namespace

Curve::Curve(const TopoDS_Edge& edge) : curve_(std::make_shared<BRepAdaptor_Curve>(edge)) {}

CurvePoint Curve::at(double t) const {
  const double first = curve_->FirstParameter();
  const double last = curve_->LastParameter();
  gp_Pnt point;
  gp_Vec velocity;
  curve_->D1(std::lerp(first, last, t), point, velocity);
  return {to_vec(point.XYZ()), (last - first) * to_vec(velocity.XYZ())};
}

std::optional<Trace> Trace::of(const TopoDS_Edge& edge, const TopoDS_Face& face) {
  double first = 0;
  double last = 0;
  const auto curve = BRep_Tool::CurveOnSurface(edge, face, first, last);
  if (curve.IsNull()) {
    return std::nullopt;
  }
  Trace trace;
  trace.curve_ = std::make_shared<Geom2dAdaptor_Curve>(curve, first, std::max(first, last));
  return trace;
}

Vec2 Trace::at(double t) const {
  const gp_Pnt2d p = curve_->Value(std::lerp(curve_->FirstParameter(), curve_->LastParameter(), t));
  return {p.X(), p.Y()};
}

Surface::Surface(const TopoDS_Face& face, bool swap)
    : surface_(std::make_shared<BRepAdaptor_Surface>(face, false)),
      swap_(swap),
      sign_((face.Orientation() == TopAbs_REVERSED) == swap ? 1 : -1),
      plane_(surface_->GetType() == GeomAbs_Plane) {
  const double u_beyond = surface_->IsUPeriodic() ? infinity : 0;
  const double v_beyond = surface_->IsVPeriodic() ? infinity : 0;
  low_ = turned({surface_->FirstUParameter() - u_beyond, surface_->FirstVParameter() - v_beyond});
  high_ = turned({surface_->LastUParameter() + u_beyond, surface_->LastVParameter() + v_beyond});
  if (sign_ < 0) {
    std::swap(low_.x, high_.x);
  }
}

Vec2 Surface::turned(Vec2 raw) const {
  return swap_ ? Vec2{sign_ * raw.y, raw.x} : Vec2{sign_ * raw.x, raw.y};
}

Vec2 Surface::raw(Vec2 uv) const {
  return swap_ ? Vec2{uv.y, sign_ * uv.x} : Vec2{sign_ * uv.x, uv.y};
}

void Surface::limit(Vec2 low, Vec2 high) {
  low_ = clamped(low_, low, high);
  high_ = clamped(high_, low, high);
}

SurfacePoint Surface::at(Vec2 uv) const {
  const Vec2 p = raw(uv);
  gp_Pnt point;
  gp_Vec du;
  gp_Vec dv;
  surface_->D1(p.x, p.y, point, swap_ ? dv : du, swap_ ? du : dv);
  return {uv, to_vec(point.XYZ()), sign_ * to_vec(du.XYZ()), to_vec(dv.XYZ())};
}

double Surface::curvature(Vec2 uv) const {
  if (plane_) {
    return 0;
  }
  const Vec2 p = raw(uv);
  gp_Pnt point;
  gp_Vec du;
  gp_Vec dv;
  gp_Vec duu;
  gp_Vec dvv;
  gp_Vec duv;
  surface_->D2(p.x, p.y, point, du, dv, duu, dvv, duv);
  const gp_Vec across = du.Crossed(dv);
  const double area = across.Magnitude();
  // At a pole or a flat corner the formula divides noise by noise.
  if (area <= 1e-9 * (du.SquareMagnitude() + dv.SquareMagnitude())) {
    return 0;
  }
  const double l = duu.Dot(across) / area;
  const double m = duv.Dot(across) / area;
  const double n = dvv.Dot(across) / area;
  const double gauss = (l * n - m * m) / (area * area);
  const double mean = (l * dv.Dot(dv) - 2 * m * du.Dot(dv) + n * du.Dot(du)) / (2 * area * area);
  return std::abs(mean) + std::sqrt(std::max(0.0, mean * mean - gauss));
}

SurfacePoint Surface::project(Vec3 target, Vec2 start, double precision) const {
  SurfacePoint best = at(start);
  double share = 1;
  for (int step = 0; step < projection_steps; ++step) {
    const Vec2 uv = clamped(best.uv + share * tangent_step(best, target - best.point), low_, high_);
    const Vec2 change = uv - best.uv;
    if (squared_norm(change.x * best.du + change.y * best.dv) <= precision * precision) {
      break;
    }
    const SurfacePoint next = at(uv);
    if (squared_norm(next.point - target) < squared_norm(best.point - target)) {
      best = next;
      share = std::min(1.0, 2 * share);
    } else {
      share /= 3;
    }
  }
  return best;
}

}  // namespace moldwright::cad::detail

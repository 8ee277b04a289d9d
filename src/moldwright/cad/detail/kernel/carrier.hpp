#pragma once

#include <GeomAdaptor_Surface.hxx>
#include <TopoDS_Face.hxx>
#include <optional>

#include "moldwright/cad/face_surface.hpp"
#include "moldwright/spline/basis.hpp"

/// What the modeling functions share. Parameters are those of Open CASCADE, never turned.
namespace moldwright::cad::kernel {

using Jet = FaceSurface::Point;

constexpr double& part(Vec2& p, int axis) {
  return axis == 0 ? p.x : p.y;
}
constexpr double part(const Vec2& p, int axis) {
  return axis == 0 ? p.x : p.y;
}

/// The whole surface that carries a face, run on past its ends. One thread at a time may use it.
class Carrier {
 public:
  explicit Carrier(const TopoDS_Face& face);

  Jet at(Vec2 uv) const;

  /// The unit vector along cross(du, dv). At a pole it is the limit from the side of `inside`.
  Vec3 normal(Vec2 uv, Vec2 inside) const;

  /// The foot of `target` that lies downhill from `start`. It is not wrapped round a seam.
  Vec2 project(Vec3 target, Vec2 start) const;

  /// 0 for a parameter along which the surface does not close smoothly.
  Vec2 period() const { return period_; }

  /// The ends, and between them the parameters at which one polynomial gives way to another.
  std::vector<double> breaks(int axis, double from, double to) const;

  const GeomAdaptor_Surface& adaptor() const { return surface_; }

 private:
  /// We evaluate B-splines ourselves: Open CASCADE rebuilds a cache at each change of span, and
  /// its last polynomial flies off soon after the end.
  struct Net {
    std::array<spline::Basis, 2> bases;
    std::vector<Vec3> points;  ///< Times their weights.
    std::vector<double> weights;
  };

  void take_net();
  Jet on_net(Vec2 uv) const;
  bool closes_smoothly(int axis) const;

  GeomAdaptor_Surface surface_;
  std::optional<Net> net_;
  Vec2 low_;
  Vec2 high_;
  Vec2 period_;
};

}  // namespace moldwright::cad::kernel

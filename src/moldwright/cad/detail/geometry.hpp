#pragma once

#include <memory>
#include <optional>

#include "moldwright/core/vec.hpp"

class Adaptor2d_Curve2d;
class BRepAdaptor_Curve;
class BRepAdaptor_Surface;
class TopoDS_Edge;
class TopoDS_Face;

/// Curves and surfaces without Open CASCADE's headers. Each keeps a cache, so only one thread at
/// a time may use it.
namespace moldwright::cad::detail {

struct CurvePoint {
  Vec3 point;
  Vec3 velocity;
};

class Curve {
 public:
  explicit Curve(const TopoDS_Edge& edge);

  /// `t` runs from 0 to 1, whichever way a face uses the edge.
  CurvePoint at(double t) const;

 private:
  std::shared_ptr<BRepAdaptor_Curve> curve_;
};

/// An edge in the parameters of a face's surface.
class Trace {
 public:
  /// Nothing if the face has no such curve.
  static std::optional<Trace> of(const TopoDS_Edge& edge, const TopoDS_Face& face);

  /// `t` is the parameter of the edge's `Curve`.
  Vec2 at(double t) const;

 private:
  std::shared_ptr<Adaptor2d_Curve2d> curve_;
};

struct SurfacePoint {
  Vec2 uv;
  Vec3 point;
  Vec3 du;
  Vec3 dv;

  Vec3 normal() const { return normalized(cross(du, dv)); }
};

/// A face's surface, with its parameters turned so that cross(du, dv) points outward.
class Surface {
 public:
  /// `swap` exchanges u and v.
  Surface(const TopoDS_Face& face, bool swap);

  /// Turns the parameters that a `Trace` gives into those of this class.
  Vec2 turned(Vec2 raw) const;

  /// Keeps `project` between two corners, as far as the surface reaches.
  void limit(Vec2 low, Vec2 high);

  bool is_plane() const { return plane_; }
  SurfacePoint at(Vec2 uv) const;

  /// The larger principal curvature, without its sign, 1/mm.
  double curvature(Vec2 uv) const;

  /// The nearest point to `target` around `start`. It stops when a step would move the point by
  /// less than `precision` mm.
  SurfacePoint project(Vec3 target, Vec2 start, double precision) const;

 private:
  Vec2 raw(Vec2 uv) const;

  std::shared_ptr<BRepAdaptor_Surface> surface_;
  bool swap_;
  double sign_;
  bool plane_;
  Vec2 low_;
  Vec2 high_;
};

}  // namespace moldwright::cad::detail

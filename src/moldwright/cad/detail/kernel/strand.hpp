#pragma once

#include <GeomAdaptor_Curve.hxx>
#include <TopoDS_Vertex.hxx>
#include <map>

#include "moldwright/cad/detail/kernel/curves.hpp"
#include "moldwright/cad/detail/kernel/region.hpp"
#include "moldwright/spline/approximate.hpp"

namespace moldwright::cad::kernel {

/// How near fitted curves and surfaces come to what they stand for, mm.
inline constexpr double fit_tolerance = 2e-5;

/// Parameters of a curve, as `at_least` gives them between its knots.
template <class Adaptor>
std::vector<double> samples_of(const Adaptor& curve, int per_span, int least) {
  TColStd_Array1OfReal knots(1, curve.NbIntervals(GeomAbs_CN) + 1);
  curve.Intervals(knots, GeomAbs_CN);
  return at_least({knots.begin(), knots.end()}, least, per_span);
}

/// The curve of an edge, in the edge's own parameter.
class Strand {
 public:
  explicit Strand(const TopoDS_Edge& edge);

  const TopoDS_Edge& edge() const { return edge_; }
  double first() const { return stops_.front(); }
  double last() const { return stops_.back(); }

  /// Past its ends it runs on as a parabola.
  spline::CurvePoint at(double t) const;

  /// Parameters between which it is nearly straight, and a box around each such stretch.
  const std::vector<double>& stops() const { return stops_; }
  const std::vector<Box>& boxes() const { return boxes_; }

  /// The foot of `target` near `t`, kept from `low` to `high`.
  double project(Vec3 target, double t, double low, double high) const;

  /// The parameter of its nearest point, if that is within `reach` mm.
  std::optional<double> find(Vec3 target, double reach) const;

  /// Its knots between two parameters, as shares of the way.
  std::vector<spline::Joint> joints(double from, double to) const;

 private:
  TopoDS_Edge edge_;
  GeomAdaptor_Curve curve_;
  std::vector<double> stops_;
  std::vector<Box> boxes_;
};

/// Where a point stands over a face.
struct Footing {
  const Region* region = nullptr;
  Vec2 uv;
};

/// Moves a point by the shortest way to `heights` mm over the faces' surfaces, and their
/// feet with it. Between surfaces that are nearly tangent it does not slide sideways.
Vec3 settled(Vec3 point, std::span<Footing> feet, std::array<double, 2> heights = {});

/// The curve in a face's parameters under the curve `point`, whose parameter runs from 0 to 1 and
/// becomes that from `first` to `last`. The foot at 0.5 is `middle`.
/// @throws GeometryError if it leaves the surface by over `reach` mm.
Handle(Geom2d_Curve)
    trace_under(const Region& region, const std::function<Vec3(double)>& point, Vec2 middle,
                std::array<double, 2> range, double reach, std::vector<spline::Joint> joints);

/// A new edge on a stretch of the curves that `edge` has.
TopoDS_Edge stretch_of(const TopoDS_Edge& edge, double first, const TopoDS_Vertex& start,
                       double last, const TopoDS_Vertex& end);

/// Widens the tolerances of an edge and its vertices to the gaps from one face.
void cover_gaps(const TopoDS_Edge& edge, const TopoDS_Face& face, const Carrier& carrier);

/// Sets the tolerance of each edge and vertex to the gap that is measured there.
void measure_tolerances(const Faces& faces);

}  // namespace moldwright::cad::kernel

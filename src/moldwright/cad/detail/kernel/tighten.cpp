#include "moldwright/cad/detail/kernel/tighten.hpp"

#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopTools_DataMapOfShapeShape.hxx>

#include "moldwright/cad/detail/kernel/branches.hpp"
#include "moldwright/cad/detail/kernel/junctions.hpp"

namespace moldwright::cad::kernel {

std::optional<TopoDS_Edge> tightened(const TopoDS_Edge& edge, const Region& a, const Region& b) {
  const Strand strand(edge);
  const Vec3 start = strand.at(strand.first()).point;
  std::array<Footing, 2> feet{{{&a, a.nearest(start).uv}, {&b, b.nearest(start).uv}}};
  std::vector<Station> stations;
  double worst = 0;
  for (const double t : at_least(strand.stops(), 1, 3)) {
    const Vec3 point = strand.at(t).point;
    for (auto& [region, uv] : feet) {
      uv = region->carrier().project(point, uv);
      if (distance(region->carrier().at(uv).point, point) > 2 * fit_tolerance) {
        uv = region->nearest(point).uv;
      }
      worst = std::max(worst, distance(region->carrier().at(uv).point, point));
    }
    stations.push_back({point, feet});
  }
  if (worst <= 2 * fit_tolerance) {
    return edge;
  }
  const auto curve = curve_through(stations);
  return curve ? std::optional(edge_of(*curve)) : std::nullopt;
}

Faces tightened(Faces faces, double allowed) {
  if (tolerance_of(faces) <= allowed) {
    return faces;
  }
  measure_tolerances(faces);
  TopTools_DataMapOfShapeShape fitted;
  for (const auto& [old, uses] : detail::edge_uses(faces)) {
    if (BRep_Tool::Tolerance(old) < allowed / 2 || uses.size() != 2 ||
        BRep_Tool::Surface(faces[uses[0].face]) == BRep_Tool::Surface(faces[uses[1].face])) {
      continue;
    }
    const std::array regions{Region(faces[uses[0].face]), Region(faces[uses[1].face])};
    if (const auto curve = tightened(old, regions[0], regions[1])) {
      const Strand bare(*curve);
      const Strand strand(stretch_of(*curve, bare.first(), TopExp::FirstVertex(old), bare.last(),
                                     TopExp::LastVertex(old)));
      const Vec3 middle = strand.at((strand.first() + strand.last()) / 2).point;
      for (const int side : {0, 1}) {
        const TopoDS_Face& face = faces[uses[side].face];
        BRep_Builder().UpdateEdge(
            strand.edge(), trace_of(strand, face, regions[side], regions[side].nearest(middle).uv),
            face, 0);
      }
      fitted.Bind(old, strand.edge());
    }
  }
  for (TopoDS_Face& face : faces) {
    face = rebuilt(face, [&](const TopoDS_Edge& edge) {
      TopTools_ListOfShape list;
      list.Append(fitted.IsBound(edge) ? fitted(edge) : edge.Oriented(TopAbs_FORWARD));
      return list;
    });
  }
  measure_tolerances(faces);
  return faces;
}

}  // namespace moldwright::cad::kernel

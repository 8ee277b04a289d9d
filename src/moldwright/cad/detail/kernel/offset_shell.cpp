#include "moldwright/cad/detail/kernel/offset_shell.hpp"

#include <fmt/core.h>

#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Geom_Line.hxx>
#include <Geom_Plane.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "moldwright/cad/detail/kernel/junctions.hpp"
#include "moldwright/cad/detail/kernel/least_squares.hpp"

namespace moldwright::cad::kernel {
namespace {

/// Faces whose normals differ by less are tangent, radians.
constexpr double tangent_angle = 2e-3;

/// A corner must lie on the offset faces. It should stay over a tangent edge, and, where it is
/// still free, over a border. These are the weights of those two wishes.
constexpr double tangent_weight = 1e-2;
constexpr double border_weight = 1e-4;

double end_of(const Strand& strand, int end) {
  return end == 0 ? strand.first() : strand.last();
}

double angle_of(const std::vector<Footing>& feet) {
  return angle_between(feet[0].region->normal(feet[0].uv),
                       feet.back().region->normal(feet.back().uv));
}

TopoDS_Edge edge_between(const Handle(Geom_Curve) & curve, double last, const TopoDS_Vertex& start,
                         const TopoDS_Vertex& end) {
  TopoDS_Edge bare;
  BRep_Builder().MakeEdge(bare, curve, Precision::Confusion());
  return stretch_of(bare, 0, start, last, end);
}

/// A straight curve in a face's parameters, for an edge whose own runs over `range`.
Handle(Geom2d_Curve) straight(Vec3 from, Vec3 to, std::array<double, 2> range) {
  return to_trace({1, {range[0], range[0], range[1], range[1]}}, {from, to});
}

TopoDS_Wire wire_from(std::initializer_list<TopoDS_Shape> edges) {
  TopoDS_Wire wire;
  BRep_Builder().MakeWire(wire);
  for (const TopoDS_Shape& edge : edges) {
    BRep_Builder().Add(wire, edge);
  }
  wire.Closed(true);
  return wire;
}

/// The plane of a surface that is flat.
Handle(Geom_Surface) plane_of(const spline::Surface& surface) {
  const spline::SurfacePoint middle = surface.at({0.5, 0.5});
  for (const std::vector<Vec3>& row : surface.points) {
    for (const Vec3 point : row) {
      if (std::abs(dot(point - middle.point, middle.normal())) > fit_tolerance) {
        return {};
      }
    }
  }
  return new Geom_Plane(to_point(middle.point), to_direction(middle.normal()));
}

}  // namespace

OffsetShell::OffsetShell(const Faces& faces, const std::deque<Region>& regions, double height)
    : faces_(faces), regions_(regions), height_(height) {
  TopExp::MapShapes(compound_of(faces), TopAbs_VERTEX, vertices_);
  corners_.resize(vertices_.Extent());
  for (std::size_t f = 0; f < faces.size(); ++f) {
    const TopoDS_Face forward = TopoDS::Face(faces[f].Oriented(TopAbs_FORWARD));
    for (TopExp_Explorer it(forward, TopAbs_EDGE); it.More(); it.Next()) {
      const TopoDS_Edge& edge = TopoDS::Edge(it.Current());
      if (BRep_Tool::Degenerated(edge)) {
        corners_[vertices_.FindIndex(TopExp::FirstVertex(edge)) - 1].pole = true;
      } else if (edge.Orientation() <= TopAbs_REVERSED) {
        const std::size_t link = edges_.Add(edge) - 1;
        if (link == links_.size()) {
          links_.push_back({Strand(edge), {}, {}});
          corner_of(links_.back(), 0).ends.emplace_back(link, 0);
          corner_of(links_.back(), 1).ends.emplace_back(link, 1);
        }
        double unused = 0;
        links_[link].uses.push_back({f, edge.Orientation() == TopAbs_REVERSED,
                                     BRep_Tool::CurveOnSurface(edge, forward, unused, unused)});
        if (links_[link].uses.size() > 2) {
          throw InputError(
              "more than two faces meet at an edge; thicken them apart and unite them");
        }
      }
    }
  }
  for (int v = 0; v < vertices_.Extent(); ++v) {
    place_corner(corners_[v], to_vec(BRep_Tool::Pnt(TopoDS::Vertex(vertices_(v + 1)))));
  }
  for (Link& link : links_) {
    fit(link);
  }
}

OffsetShell::Corner& OffsetShell::corner_of(const Link& link, int end) {
  const TopoDS_Edge& edge = link.strand.edge();
  return corners_[vertices_.FindIndex(end == 0 ? TopExp::FirstVertex(edge)
                                               : TopExp::LastVertex(edge)) -
                  1];
}

std::vector<Footing> OffsetShell::feet_of(const Link& link, double t) const {
  const double within = std::clamp(t, link.strand.first(), link.strand.last());
  std::vector<Footing> feet;
  for (const Use& use : link.uses) {
    gp_Pnt2d uv;
    gp_Vec2d way;
    use.trace->D1(within, uv, way);
    uv.Translate((t - within) * way);
    feet.push_back({&regions_[use.face], {uv.X(), uv.Y()}});
  }
  return feet;
}

/// Where the offsets of the tangent planes cross.
Vec3 OffsetShell::mitered(const Link& link, double t, const std::vector<Footing>& feet) const {
  const Vec3 a = feet[0].region->normal(feet[0].uv);
  const Vec3 b = feet.back().region->normal(feet.back().uv);
  if (1 + dot(a, b) < 1e-3) {
    throw GeometryError(fmt::format("the faces fold back on each other at {}; open the angle there",
                                    place(link.strand.at(t).point)));
  }
  return link.strand.at(t).point + height_ / (1 + dot(a, b)) * (a + b);
}

void OffsetShell::place_corner(Corner& corner, Vec3 origin) {
  std::vector<std::vector<Footing>> feet;
  std::vector<double> ts;
  Vec3 mean;
  for (const auto& [link, end] : corner.ends) {
    feet.push_back(feet_of(links_[link], ts.emplace_back(end_of(links_[link].strand, end))));
    corner.smooth = corner.smooth && angle_of(feet.back()) < tangent_angle;
    mean += mitered(links_[link], ts.back(), feet.back()) / corner.ends.size();
  }
  corner.point = mean;
  std::vector<double> weights;
  weights.reserve(feet.size());
  for (const std::vector<Footing>& pair : feet) {
    weights.push_back(pair.size() == 1                 ? border_weight
                      : angle_of(pair) < tangent_angle ? tangent_weight
                                                       : 0);
  }
  double worst = 0;
  for (int i = 0; !corner.smooth && i < 20; ++i) {
    LeastSquares squares;
    worst = 0;
    for (std::size_t k = 0; k < feet.size(); ++k) {
      Vec3 normal;
      for (auto& [region, uv] : feet[k]) {
        uv = region->carrier().project(corner.point, uv);
        normal = region->normal(uv);
        const double lack = dot(raised(*region, uv, height_) - corner.point, normal);
        squares.add(normal, lack, 1);
        worst = std::max(worst, std::abs(lack));
      }
      const Strand& strand = links_[corner.ends[k].first].strand;
      ts[k] = strand.project(corner.point - height_ * normal, ts[k], -infinity, infinity);
      const spline::CurvePoint at = strand.at(ts[k]);
      const Vec3 side = normalized(cross(normal, at.first));
      squares.add(side, dot(at.point - corner.point, side), weights[k]);
    }
    corner.point += squares.step();
  }
  if (!(worst < model_tolerance / 2) || !is_finite(corner.point)) {
    throw GeometryError(fmt::format(
        "the offsets of the faces at the corner {} do not meet in one point; round its edges, or "
        "subtract an inner solid",
        place(origin)));
  }
  BRep_Builder().MakeVertex(corner.vertex, to_point(corner.point), Precision::Confusion());
}

/// The stretch of the edge that lies under its offset.
std::array<double, 2> OffsetShell::range_of(const Link& link) {
  const Strand& strand = link.strand;
  std::array range{strand.first(), strand.last()};
  for (const int end : {0, 1}) {
    const Corner& corner = corner_of(link, end);
    for (int i = 0; !corner.smooth && i < 3; ++i) {
      range[end] = strand.project(corner.point, range[end], -infinity, infinity);
    }
  }
  const double left = (range[1] - range[0]) / (strand.last() - strand.first());
  if (left < 1e-3) {
    throw GeometryError(
        fmt::format("a wall of {:g} mm swallows the edge at {}; use a thickness under {:.3g} mm",
                    std::abs(height_), place(strand.at((strand.first() + strand.last()) / 2).point),
                    0.99 * std::abs(height_) / (1 - left)));
  }
  return range;
}

void OffsetShell::fit(Link& link) {
  const Strand& strand = link.strand;
  const std::array<double, 2> range = range_of(link);
  const bool tangent = std::ranges::all_of(
      strand.stops(), [&](double t) { return angle_of(feet_of(link, t)) < tangent_angle; });
  // A seam must stay on its line, and beside a pole a foot is too loose to be found again.
  const bool pinned =
      tangent && (corner_of(link, 0).pole || corner_of(link, 1).pole ||
                  (link.uses.size() == 2 && link.uses[0].face == link.uses[1].face));
  std::array<Vec3, 2> misses;
  const auto exact = [&](double share) {
    const double t = std::lerp(range[0], range[1], share);
    std::vector<Footing> feet = feet_of(link, t);
    Vec3 point = mitered(link, t, feet);
    if (!pinned) {
      // The edge keeps its gaps. Between tangent faces, closing them would take it far aside.
      const double within = std::clamp(t, strand.first(), strand.last());
      std::array<double, 2> heights{};
      std::ranges::transform(feet_of(link, within), heights.begin(), [&](const Footing& foot) {
        const Vec3 gap = strand.at(within).point - foot.region->carrier().at(foot.uv).point;
        return height_ + dot(gap, foot.region->normal(foot.uv));
      });
      point = settled(point + lerp(misses[0], misses[1], share), feet, heights);
    }
    std::vector<Vec3> values{point,
                             strand.at(std::lerp(strand.first(), strand.last(), share)).point};
    for (const Footing& foot : feet) {
      values.push_back({foot.uv.x, foot.uv.y, 0});
    }
    return values;
  };
  misses = {corner_of(link, 0).point - exact(0)[0], corner_of(link, 1).point - exact(1)[0]};
  const auto error = [&](const spline::Bundle& bundle, double share,
                         const std::vector<Vec3>& wanted) {
    const std::vector<Vec3> found = bundle.at(share);
    // Only the gaps count in full. Between tangent faces the exact curve wavers with their noise.
    double worst = std::max(distance(found[0], wanted[0]) / 8,
                            link.uses.size() == 1 ? distance(found[1], wanted[1]) : 0);
    for (std::size_t k = 0; k < link.uses.size(); ++k) {
      const auto gap = [&](const std::vector<Vec3>& at) {
        return raised(regions_[link.uses[k].face], {at[k + 2].x, at[k + 2].y}, height_) - at[0];
      };
      worst = std::max(worst, distance(gap(found), gap(wanted)));
    }
    return worst / (3 * fit_tolerance);
  };
  link.bundle = spline::approximate({.exact = exact, .error = error, .most_points = 1000});
}

TopoDS_Face OffsetShell::offset_face(std::size_t f, const std::vector<TopoDS_Edge>& edges) {
  const BRep_Builder builder;
  const Region& region = regions_[f];
  Box range;
  std::map<std::size_t, std::array<Handle(Geom2d_Curve), 2>> traces;
  for (TopExp_Explorer it(faces_[f], TopAbs_EDGE); it.More(); it.Next()) {
    const int index = edges_.FindIndex(it.Current()) - 1;
    for (std::size_t k = 0; index >= 0 && k < links_[index].uses.size(); ++k) {
      const auto& [strand, uses, bundle] = links_[index];
      if (uses[k].face == f) {
        traces[index][uses[k].reversed ? 1 : 0] = to_trace(bundle.basis, bundle.points[k + 2]);
        for (const double t : at_least(bundle.basis.breaks(), 64, 8)) {
          range.add(bundle.at(t)[k + 2]);
        }
      }
    }
  }
  range.add(Box{{region.low().x, region.low().y, 0}, {region.high().x, region.high().y, 0}});
  const Handle(Geom_Surface) surface =
      offset_surface(region, height_, {range.low.x, range.low.y}, {range.high.x, range.high.y});
  const TopoDS_Face forward = TopoDS::Face(faces_[f].Oriented(TopAbs_FORWARD));
  const TopoDS_Face wires = rebuilt(forward, [&](const TopoDS_Edge& old) {
    TopTools_ListOfShape list;
    if (const int index = edges_.FindIndex(old) - 1; index >= 0) {
      const auto& [ahead, back] = traces[index];
      if (ahead && back) {
        builder.UpdateEdge(edges[index], ahead, back, surface, {}, 0);
      } else {
        builder.UpdateEdge(edges[index], ahead ? ahead : back, surface, {}, 0);
      }
      list.Append(edges[index]);
      return list;
    }
    double first = 0;
    double last = 0;
    TopoDS_Edge pole;
    builder.MakeEdge(pole);
    builder.UpdateEdge(pole, BRep_Tool::CurveOnSurface(old, forward, first, last), surface, {}, 0);
    builder.Degenerated(pole, true);
    const TopoDS_Vertex& vertex =
        corners_[vertices_.FindIndex(TopExp::FirstVertex(old)) - 1].vertex;
    list.Append(stretch_of(pole, first, vertex, last, vertex));
    return list;
  });
  TopoDS_Face face;
  builder.MakeFace(face, surface, Precision::Confusion());
  for (TopoDS_Iterator it(wires); it.More(); it.Next()) {
    builder.Add(face, it.Value());
  }
  face.Orientation(TopAbs::Reverse(faces_[f].Orientation()));
  return face;
}

TopoDS_Face OffsetShell::wall(const Link& link, const TopoDS_Edge& top) {
  const BRep_Builder builder;
  const TopoDS_Edge& bottom = link.strand.edge();
  std::array<TopoDS_Edge, 2> rungs;
  std::array<double, 2> lengths{};
  for (const int end : {0, 1}) {
    Corner& corner = corner_of(link, end);
    const TopoDS_Vertex foot = end == 0 ? TopExp::FirstVertex(bottom) : TopExp::LastVertex(bottom);
    const Vec3 rise = corner.point - to_vec(BRep_Tool::Pnt(foot));
    if (corner.rung.IsNull()) {
      corner.rung = edge_between(new Geom_Line(BRep_Tool::Pnt(foot), to_direction(rise)),
                                 norm(rise), foot, corner.vertex);
    }
    rungs[end] = corner.rung;
    lengths[end] = norm(rise);
  }
  const bool closed = rungs[0].IsSame(rungs[1]);
  // u runs up the wall, and v along the border.
  const spline::Surface ruled{
      spline::Basis::bezier(1), link.bundle.basis, {link.bundle.points[1], link.bundle.points[0]}};
  const Handle(Geom_Surface) plane = plane_of(ruled);
  TopoDS_Face face;
  builder.MakeFace(face, plane ? plane : Handle(Geom_Surface)(to_spline(ruled)),
                   Precision::Confusion());
  if (plane && closed) {
    builder.Add(face, wire_from({top}));
    builder.Add(face, wire_from({bottom.Reversed()}));
    return face;
  }
  if (!plane) {
    builder.UpdateEdge(
        bottom, straight({0, 0, 0}, {0, 1, 0}, {link.strand.first(), link.strand.last()}), face, 0);
    builder.UpdateEdge(top, straight({1, 0, 0}, {1, 1, 0}, {0, 1}), face, 0);
    const auto start = straight({0, 0, 0}, {1, 0, 0}, {0, lengths[0]});
    const auto end = straight({0, 1, 0}, {1, 1, 0}, {0, lengths[1]});
    if (closed) {
      builder.UpdateEdge(rungs[0], start, end, face, 0);
    } else {
      builder.UpdateEdge(rungs[0], start, face, 0);
      builder.UpdateEdge(rungs[1], end, face, 0);
    }
  }
  builder.Add(face, wire_from({rungs[0], top, rungs[1].Reversed(), bottom.Reversed()}));
  return face;
}

Faces OffsetShell::faces_and_walls() {
  std::vector<TopoDS_Edge> edges;
  edges.reserve(links_.size());
  for (const Link& link : links_) {
    edges.push_back(
        edge_between(to_spline(spline::Curve{link.bundle.basis, link.bundle.points[0], {}}), 1,
                     corner_of(link, 0).vertex, corner_of(link, 1).vertex));
  }
  Faces result;
  for (std::size_t f = 0; f < faces_.size(); ++f) {
    result.push_back(offset_face(f, edges));
  }
  for (std::size_t l = 0; l < links_.size(); ++l) {
    if (links_[l].uses.size() == 1) {
      result.push_back(wall(links_[l], edges[l]));
    }
  }
  return result;
}

}  // namespace moldwright::cad::kernel

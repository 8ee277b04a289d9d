// Open CASCADE's splitter must rediscover that the line lies on the faces, which it does slowly and
// not always. So we find the crossings, the curves in the faces and their loops ourselves.

#include <fmt/core.h>

#include <BRepLib_MakeFace.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopTools_DataMapOfShapeListOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>
#include <gp_Pln.hxx>

#include "moldwright/cad/detail/kernel/branches.hpp"
#include "moldwright/cad/detail/kernel/junctions.hpp"
#include "moldwright/cad/detail/kernel/loops.hpp"

namespace moldwright::cad {
namespace {

using namespace kernel;

constexpr const char* job = "trim the surface along the line";

class Trimmer {
 public:
  explicit Trimmer(const Shape& surface)
      : surface_(surface), faces_(copied(surface.data().faces)), inner_(faces_.size()) {
    for (const TopoDS_Face& face : faces_) {
      boxes_.push_back(box_around(face));
    }
    for (const auto& [edge, uses] : detail::edge_uses(faces_)) {
      strands_.emplace_back(edge);
      is_border_.push_back(uses.size() == 1);
    }
    edge_count_ = strands_.size();
  }

  Faces trimmed(const spline::Path& line, Vec3 keep) {
    add_line(line);
    if (!spline::is_closed(line)) {
      run_on(line.back(), line.back().basis.end(), 1);
      run_on(line.front(), line.front().basis.start(), -1);
    }
    Junctions junctions(strands_, edge_count_);
    for (std::size_t s = 0; s < edge_count_; ++s) {
      stretches_.Bind(strands_[s].edge(), junctions.stretches(s));
    }
    for (std::size_t s = edge_count_; s < strands_.size(); ++s) {
      for (const TopoDS_Shape& stretch : junctions.stretches(s)) {
        lay(TopoDS::Edge(stretch));
      }
    }
    Faces pieces;
    for (std::size_t f = 0; f < faces_.size(); ++f) {
      std::ranges::copy(split(f), std::back_inserter(pieces));
    }
    Faces kept = piece_near(pieces, cuts_, keep);
    if (kept.empty() || (kept.size() == pieces.size() && !along_border_)) {
      throw GeometryError(fmt::format(
          "the line from {} parts nothing from the piece at {}; it must lie on the surface, and "
          "close or run from border to border",
          place(spline::start_of(line)), place(keep)));
    }
    measure_tolerances(kept);
    return kept;
  }

 private:
  void add_line(const spline::Path& line) {
    for (const spline::Curve& curve : line) {
      strands_.emplace_back(TopoDS::Edge(TopoDS_Iterator(wire_of({curve})).Value()));
    }
  }

  const Region& region(std::size_t face) {
    return regions_.try_emplace(face, faces_[face]).first->second;
  }

  /// The face that holds the point most deeply.
  std::optional<std::pair<std::size_t, Vec2>> face_under(Vec3 point) {
    std::optional<std::pair<std::size_t, Vec2>> best;
    double deepest = -infinity;
    for (std::size_t f = 0; f < faces_.size(); ++f) {
      if (boxes_[f].meets({point, point})) {
        const Foot foot = region(f).nearest(point);
        const double depth = region(f).depth(foot.uv) - foot.distance;
        if (foot.distance < reach_of(faces_[f]) && depth > deepest) {
          deepest = depth;
          best = {f, foot.uv};
        }
      }
    }
    return best;
  }

  bool is_on_border(Vec3 point) const {
    for (std::size_t s = 0; s < edge_count_; ++s) {
      if (is_border_[s] && strands_[s].find(point, reach_of(strands_[s].edge()))) {
        return true;
      }
    }
    return false;
  }

  /// The cut by a plane from `point` to the outline of the face in which it gets farthest.
  std::vector<Station> cut_from(Vec3 point, const Region& plane, double sign) {
    std::vector<Station> best;
    double farthest = 0;
    for (std::size_t f = 0; f < faces_.size(); ++f) {
      const Foot foot = boxes_[f].meets({point, point}) ? region(f).nearest(point) : Foot{};
      if (foot.distance < reach_of(faces_[f])) {
        Station seed{point, {{{&region(f), foot.uv}, {&plane, plane.foot_of(point)}}}};
        seed.point = settled(point, seed.feet);
        std::vector<Station> stations = marched(seed, sign);
        const double gone = stations.empty() ? 0 : distance(stations.back().point, point);
        if (gone > std::max(farthest, reach_of(faces_[f]) / 2)) {
          farthest = gone;
          best = std::move(stations);
        }
      }
    }
    return best;
  }

  /// Carries an end that is inside the surface on, in the plane of its tangent and the normal.
  void run_on(const spline::Curve& curve, double t, double sign) {
    const Vec3 end = curve.at(t).point;
    const auto under = is_on_border(end) ? std::nullopt : face_under(end);
    if (!under) {
      return;
    }
    const double size = 2 * surface_.data().loose_bounds.diagonal();
    const Vec3 across = cross(curve.at(t).first, region(under->first).normal(under->second));
    const Region plane(
        BRepLib_MakeFace(gp_Pln(to_point(end), to_direction(across)), -size, size, -size, size));
    Vec3 point = end;
    for (std::size_t count = 0; !is_on_border(point); ++count) {
      const auto onward = curve_through(cut_from(point, plane, sign));
      if (!onward || count > edge_count_) {
        throw GeometryError(
            fmt::format("the line ends at {}, and no border lies straight ahead; close it, or lead "
                        "it to a border",
                        place(end)));
      }
      add_line({*onward});
      point = onward->points.back();
    }
  }

  /// Makes a stretch of the line a cut: in a face, or along an edge that is there already.
  void lay(const TopoDS_Edge& edge) {
    const Strand strand(edge);

    for (std::size_t s = 0; s < edge_count_; ++s) {
      for (const TopoDS_Shape& old : stretches_(strands_[s].edge())) {
        if (runs_along(strand, TopoDS::Edge(old))) {
          cuts_.Add(old);
          along_border_ = along_border_ || is_border_[s];
          return;
        }
      }
    }
    if (const auto under = face_under(strand.at((strand.first() + strand.last()) / 2).point)) {
      const auto [f, uv] = *under;
      BRep_Builder().UpdateEdge(edge, trace_of(strand, faces_[f], region(f), uv), faces_[f], 0);
      inner_[f].push_back(edge);
      cuts_.Add(edge);
    }
  }

  /// A pole's edge, cut where the line arrives at it.
  TopTools_ListOfShape pole_stretches(const TopoDS_Edge& pole, std::size_t f) const {
    const TopoDS_Vertex vertex = TopExp::FirstVertex(pole);
    double first = 0;
    double last = 0;
    const auto trace = BRep_Tool::CurveOnSurface(pole, faces_[f], first, last);
    const gp_Vec2d whole(trace->Value(first), trace->Value(last));
    std::vector<double> ts{first, last};
    for (const TopoDS_Edge& edge : inner_[f]) {
      std::array<gp_Pnt2d, 2> ends;
      BRep_Tool::UVPoints(edge, faces_[f], ends[0], ends[1]);
      for (const int end : {0, 1}) {
        const double share = gp_Vec2d(trace->Value(first), ends[end]).Dot(whole) / whole.Dot(whole);
        if (vertex.IsSame(end == 0 ? TopExp::FirstVertex(edge) : TopExp::LastVertex(edge)) &&
            share > 1e-6 && share < 1 - 1e-6) {
          ts.push_back(std::lerp(first, last, share));
        }
      }
    }
    std::ranges::sort(ts);
    TopTools_ListOfShape stretches;
    for (std::size_t i = 1; i < ts.size(); ++i) {
      stretches.Append(stretch_of(pole, ts[i - 1], vertex, ts[i], vertex));
    }
    return stretches;
  }

  Faces split(std::size_t f) {
    const TopoDS_Face whole = rebuilt(faces_[f], [&](const TopoDS_Edge& edge) {
      return stretches_.IsBound(edge) ? stretches_(edge) : pole_stretches(edge, f);
    });
    return inner_[f].empty() ? Faces{whole} : parted_by(whole, region(f), inner_[f]);
  }

  const Shape& surface_;
  Faces faces_;
  std::vector<Box> boxes_;
  std::map<std::size_t, Region> regions_;
  std::vector<Strand> strands_;  ///< The surface's edges, and then the line's curves.
  std::size_t edge_count_ = 0;
  std::vector<bool> is_border_;
  TopTools_DataMapOfShapeListOfShape stretches_;
  std::vector<std::vector<TopoDS_Edge>> inner_;  ///< For each face, the cuts across it.
  TopTools_MapOfShape cuts_;
  bool along_border_ = false;
};

}  // namespace

Shape trimmed_along(const Shape& surface, const spline::Path& line, Vec3 keep) {
  require_path(line);
  require_point(keep);
  return guarded(job, [&] {
    return checked(shape_from({Trimmer(surface).trimmed(line, keep)}), job,
                   allowance({&surface, 1}));
  });
}

}  // namespace moldwright::cad

#include "moldwright/cad/detail/kernel/strand.hpp"

#include <fmt/core.h>

#include <BRep_Builder.hxx>
#include <BRep_TEdge.hxx>
#include <BRep_TVertex.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

namespace moldwright::cad::kernel {
namespace {

/// A gap between samples may be this much wider than the widest that was found.
constexpr double unseen = 1.25;

/// The feet of a curve, each found from the nearest that is known, so that none jumps a seam.
class Follower {
 public:
  Follower(const Region& region, const std::function<Vec3(double)>& point, Vec2 middle,
           double reach)
      : region_(region), point_(point), reach_(reach), known_{{0.5, middle}} {}

  Vec2 at(double t) {
    const Carrier& carrier = region_.carrier();
    while (true) {
      auto near = known_.lower_bound(t);
      if (near == known_.end() ||
          (near != known_.begin() && t - std::prev(near)->first < near->first - t)) {
        --near;
      }
      const auto [from, start] = *near;
      if (from == t) {
        return start;
      }
      double next =
          std::abs(t - from) > longest_step ? from + std::copysign(longest_step, t - from) : t;
      for (;; next = (from + next) / 2) {
        const Vec3 target = point_(next);
        Vec2 uv = region_.home(carrier.project(target, start));
        bool gentle = distance(carrier.at(uv).point, target) <= reach_;
        const bool tiny = std::abs(next - from) < 1e-9;
        if (tiny && !gentle) {
          throw GeometryError(
              fmt::format("the line leaves the surface near {}; it must lie on it within 0.0001 mm",
                          place(target)));
        }
        for (const int axis : {0, 1}) {
          const double period = part(carrier.period(), axis);
          if (period > 0) {
            part(uv, axis) -= period * std::round(part(uv - start, axis) / period);
            gentle = gentle && std::abs(part(uv - start, axis)) < period / 8;
          }
        }
        if (gentle || tiny) {
          known_[next] = uv;
          break;
        }
      }
    }
  }

 private:
  static constexpr double longest_step = 1.0 / 32;

  const Region& region_;
  const std::function<Vec3(double)>& point_;
  double reach_;
  std::map<double, Vec2> known_;
};

}  // namespace

Strand::Strand(const TopoDS_Edge& edge) : edge_(TopoDS::Edge(edge.Oriented(TopAbs_FORWARD))) {
  double first = 0;
  double last = 0;
  const Handle(Geom_Curve) curve = BRep_Tool::Curve(edge, first, last);
  if (curve.IsNull()) {
    throw GeometryError("an edge has no curve in space; export the part again");
  }
  curve_.Load(curve, first, last);
  stops_ = curve_.GetType() == GeomAbs_Line ? std::vector{first, last} : samples_of(curve_, 4, 24);
  Vec3 from = at(first).point;
  for (std::size_t i = 1; i < stops_.size(); ++i) {
    const Vec3 to = at(stops_[i]).point;
    Box box{from, from};
    box.add(to);
    const Vec3 middle = at((stops_[i - 1] + stops_[i]) / 2).point;
    boxes_.push_back(box.grown(2 * distance(middle, box.center()) +
                               (stops_.size() > 2 ? 0.02 * box.diagonal() : 0)));
    from = to;
  }
}

spline::CurvePoint Strand::at(double t) const {
  const double within = std::clamp(t, first(), last());
  gp_Pnt point;
  gp_Vec velocity;
  gp_Vec bend;
  curve_.D2(within, point, velocity, bend);
  const double beyond = t - within;
  return {to_vec(point) + beyond * to_vec(velocity + beyond / 2 * bend),
          to_vec(velocity + beyond * bend), to_vec(bend)};
}

double Strand::project(Vec3 target, double t, double low, double high) const {
  for (int i = 0; i < 30; ++i) {
    const auto [point, velocity, bend] = at(t);
    const double square = dot(velocity, velocity);
    const double rate = std::max(square - dot(target - point, bend), square / 10);
    const double next =
        rate > 0 ? std::clamp(t + dot(target - point, velocity) / rate, low, high) : t;
    const bool done = std::abs(next - t) * norm(velocity) < 1e-10;
    t = next;
    if (done) {
      break;
    }
  }
  return t;
}

std::optional<double> Strand::find(Vec3 target, double reach) const {
  std::optional<double> best;
  for (std::size_t i = 0; i < boxes_.size(); ++i) {
    if (boxes_[i].grown(reach).meets({target, target})) {
      const double t = project(target, (stops_[i] + stops_[i + 1]) / 2, stops_[i], stops_[i + 1]);
      if (const double away = distance(at(t).point, target); away <= reach) {
        reach = away;
        best = t;
      }
    }
  }
  return best;
}

std::vector<spline::Joint> Strand::joints(double from, double to) const {
  std::vector<spline::Joint> joints;
  if (curve_.GetType() == GeomAbs_BSplineCurve) {
    const Handle(Geom_BSplineCurve) source = curve_.BSpline();
    for (int i = 2; i < source->NbKnots(); ++i) {
      // A joint right beside an end would leave a span too short to matter.
      const double share = (source->Knot(i) - from) / (to - from);
      if (share > 1e-3 && share < 1 - 1e-3) {
        joints.push_back({share, source->Degree() - source->Multiplicity(i)});
      }
    }
  }
  return joints;
}

Vec3 settled(Vec3 point, std::span<Footing> feet, std::array<double, 2> heights) {
  // The square of the angle below which two surfaces count as tangent.
  constexpr double damping = 1e-5;
  for (int i = 0; i < 12; ++i) {
    std::array<Vec3, 2> normals;
    std::array<double, 2> lacks{};
    for (std::size_t k = 0; k < feet.size(); ++k) {
      auto& [region, uv] = feet[k];
      uv = region->carrier().project(point, uv);
      normals[k] = region->normal(uv);
      lacks[k] = heights[k] - dot(point - region->carrier().at(uv).point, normals[k]);
    }
    const Vec3 sum = normals[0] + normals[1];
    const Vec3 difference = normals[0] - normals[1];
    const Vec3 step =
        feet.size() == 1
            ? lacks[0] * normals[0]
            : (lacks[0] + lacks[1]) / (dot(sum, sum) + damping) * sum +
                  (lacks[0] - lacks[1]) / (dot(difference, difference) + damping) * difference;
    point += step;
    if (norm(step) < 1e-9) {
      break;
    }
  }
  return point;
}

Handle(Geom2d_Curve)
    trace_under(const Region& region, const std::function<Vec3(double)>& point, Vec2 middle,
                std::array<double, 2> range, double reach, std::vector<spline::Joint> joints) {
  Follower follower(region, point, middle, reach);
  const Carrier& carrier = region.carrier();
  const Vec2 size = region.high() - region.low();
  const auto exact = [&](double t) {
    const double step = t == 0 ? 1e-5 : -1e-5;
    Vec2 uv = follower.at(t == 0 || t == 1 ? t + step : t);
    if (t == 0 || t == 1) {
      // At a pole only the way in tells the parameters.
      const Jet jet = carrier.at(carrier.project(point(t), uv));
      const bool pole =
          std::min(norm(jet.du) * size.x, norm(jet.dv) * size.y) < model_tolerance / 2;
      uv = pole ? 2 * uv - follower.at(t + 2 * step) : follower.at(t);
    }
    return std::vector{Vec3{uv.x, uv.y, 0}};
  };
  const auto error = [&](const spline::Bundle& bundle, double t, const std::vector<Vec3>& wanted) {
    const Vec3 uv = bundle.at(t)[0];
    // Beside a pole, a curve that is right in space can still be far astray in the parameters.
    const Vec3 astray = uv - wanted[0];
    return std::max(
        distance(carrier.at({uv.x, uv.y}).point, carrier.at({wanted[0].x, wanted[0].y}).point) /
            fit_tolerance,
        std::hypot(astray.x / size.x, astray.y / size.y) / 1e-3);
  };
  spline::Bundle bundle = spline::approximate(
      {.exact = exact, .error = error, .joints = std::move(joints), .most_points = 2000});
  for (double& knot : bundle.basis.knots) {
    knot = std::lerp(range[0], range[1], knot);
  }
  return to_trace(bundle.basis, bundle.points[0]);
}

TopoDS_Edge stretch_of(const TopoDS_Edge& edge, double first, const TopoDS_Vertex& start,
                       double last, const TopoDS_Vertex& end) {
  const BRep_Builder builder;
  TopoDS_Edge stretch = TopoDS::Edge(edge.Oriented(TopAbs_FORWARD).EmptyCopied());
  builder.Add(stretch, start.Oriented(TopAbs_FORWARD));
  builder.Add(stretch, end.Oriented(TopAbs_REVERSED));
  builder.Range(stretch, first, last);
  return stretch;
}

void cover_gaps(const TopoDS_Edge& edge, const TopoDS_Face& face, const Carrier& carrier) {
  const BRep_Builder builder;
  double first = 0;
  double last = 0;
  const Handle(Geom2d_Curve) source = BRep_Tool::CurveOnSurface(edge, face, first, last);
  const Geom2dAdaptor_Curve trace(source, first, last);
  const auto on_face = [&](double t) {
    const gp_Pnt2d uv = trace.Value(t);
    return carrier.at({uv.X(), uv.Y()}).point;
  };
  const std::array<TopoDS_Vertex, 2> ends{TopExp::FirstVertex(edge), TopExp::LastVertex(edge)};
  const auto cover = [&](int end, Vec3 point) {
    builder.UpdateVertex(ends[end], 1.05 * distance(to_vec(BRep_Tool::Pnt(ends[end])), point));
  };
  std::vector<double> ts = samples_of(trace, 8, 44);
  cover(0, on_face(first));
  cover(1, on_face(last));
  if (BRep_Tool::Degenerated(edge)) {
    for (const double t : ts) {
      cover(0, on_face(t));
    }
    builder.UpdateEdge(edge, BRep_Tool::Tolerance(ends[0]));
    return;
  }
  const Strand strand(edge);
  ts.insert(ts.end(), strand.stops().begin(), strand.stops().end());
  // The places at which Open CASCADE checks it.
  for (int i = 0; i <= 22; ++i) {
    ts.push_back(std::lerp(first, last, i / 22.0));
  }
  for (const double t : ts) {
    builder.UpdateEdge(edge, unseen * distance(strand.at(t).point, on_face(t)));
  }

  cover(0, strand.at(first).point);
  cover(1, strand.at(last).point);
  for (const TopoDS_Vertex& end : ends) {
    builder.UpdateVertex(end, BRep_Tool::Tolerance(edge));
  }
}

void measure_tolerances(const Faces& faces) {
  const TopoDS_Compound all = compound_of(faces);
  for (TopExp_Explorer it(all, TopAbs_EDGE); it.More(); it.Next()) {
    Handle(BRep_TEdge)::DownCast(it.Current().TShape())->Tolerance(Precision::Confusion());
  }
  for (TopExp_Explorer it(all, TopAbs_VERTEX); it.More(); it.Next()) {
    Handle(BRep_TVertex)::DownCast(it.Current().TShape())->Tolerance(Precision::Confusion());
  }
  for (const TopoDS_Face& face : faces) {
    BRep_Builder().UpdateFace(face, Precision::Confusion());
    const Carrier carrier(face);
    for (TopExp_Explorer it(face, TopAbs_EDGE); it.More(); it.Next()) {
      cover_gaps(TopoDS::Edge(it.Current()), face, carrier);
    }
  }
}

}  // namespace moldwright::cad::kernel

#include "moldwright/cad/detail/kernel/curves.hpp"

#include <fmt/core.h>

#include <BRepLib_MakeEdge.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Geom2d_BSplineCurve.hxx>
#include <GeomConvert.hxx>
#include <Geom_Circle.hxx>
#include <Geom_Ellipse.hxx>
#include <Geom_Line.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <TopoDS.hxx>
#include <map>
#include <optional>

#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::cad::kernel {
namespace {

/// A spline this near to a line or a conic is one, mm.
constexpr double exact = 1e-8;

/// Tangents that differ by more make a corner, radians.
constexpr double corner_angle = 1e-3;

struct Knots {
  TColStd_Array1OfReal values;
  TColStd_Array1OfInteger counts;

  explicit Knots(const spline::Basis& basis)
      : values(1, static_cast<int>(basis.breaks().size())), counts(1, values.Size()) {
    int i = 1;
    for (const double knot : basis.breaks()) {
      values(i) = knot;
      counts(i++) = static_cast<int>(std::ranges::equal_range(basis.knots, knot).size());
    }
  }
};

struct Stretch {
  Handle(Geom_Curve) curve;
  double first = 0;
  double last = 0;
};

std::optional<Stretch> as_line(const spline::Curve& curve) {
  const Vec3 from = curve.points.front();
  const double length = distance(from, curve.points.back());
  const Vec3 way = normalized(curve.points.back() - from);
  const bool straight =
      length > exact && std::ranges::all_of(curve.points, [&](Vec3 p) {
        return distance(p, from + std::clamp(dot(p - from, way), 0.0, length) * way) < exact;
      });
  if (!straight) {
    return std::nullopt;
  }
  return Stretch{new Geom_Line(to_point(from), to_direction(way)), 0, length};
}

std::optional<Stretch> as_ellipse(const spline::Curve& curve) {
  if (curve.basis.degree != 2 || curve.weights.empty()) {
    return std::nullopt;
  }
  // The longest span gives the center and two conjugate radii most exactly.
  const std::vector<double> breaks = curve.basis.breaks();
  std::size_t longest = 1;
  for (std::size_t i = 2; i < breaks.size(); ++i) {
    longest = breaks[i] - breaks[i - 1] > breaks[longest] - breaks[longest - 1] ? i : longest;
  }
  const auto [basis, p, w] = spline::between(curve, breaks[longest - 1], breaks[longest]);
  const double cosine = w[1] / std::sqrt(w[0] * w[2]);
  const double square = 1 - cosine * cosine;
  if (!(square > 1e-8)) {
    return std::nullopt;
  }
  const Vec3 center = p[1] + (lerp(p[0], p[2], 0.5) - p[1]) / square;
  const Vec3 a = cosine * (p[1] - center);
  const Vec3 b = (p[2] - p[0]) / (2 * std::sqrt(square));
  const double turn = std::atan2(2 * dot(a, b), dot(a, a) - dot(b, b)) / 2;
  Vec3 x = std::cos(turn) * a + std::sin(turn) * b;
  Vec3 y = std::cos(turn) * b - std::sin(turn) * a;
  const bool round = norm(x) - norm(y) < exact;
  if (!(norm(y) > exact)) {
    return std::nullopt;
  }
  if (round) {
    x = curve.points.front() - center;
    y = cross(normalized(cross(a, b)), x);
  }
  std::vector<double> angles;
  for (const Vec3 point : points_along({curve})) {
    const double angle =
        std::atan2(dot(point - center, y) / dot(y, y), dot(point - center, x) / dot(x, x));
    if (distance(point, center + std::cos(angle) * x + std::sin(angle) * y) > 10 * exact) {
      return std::nullopt;
    }
    angles.push_back(angles.empty()
                         ? angle
                         : angles.back() + std::remainder(angle - angles.back(), radians(360)));
  }
  const gp_Ax2 axes(to_point(center), to_direction(cross(x, y)), to_direction(x));
  const Handle(Geom_Curve) conic = round ? static_cast<Geom_Curve*>(new Geom_Circle(axes, norm(x)))
                                         : new Geom_Ellipse(axes, norm(x), norm(y));
  const double first = round ? 0 : angles.front() + (angles.front() < -1e-12 ? radians(360) : 0);
  return Stretch{conic, first, first + std::min(angles.back() - angles.front(), radians(360))};
}

Stretch recognized(const spline::Curve& curve) {
  if (const auto line = as_line(curve)) {
    return *line;
  }
  if (const auto ellipse = as_ellipse(curve)) {
    return *ellipse;
  }
  return {to_spline(curve), curve.basis.start(), curve.basis.end()};
}

spline::Path cut_at_corners(const spline::Curve& curve) {
  spline::Path path;
  const auto& [degree, knots] = curve.basis;
  double from = knots.front();
  for (std::size_t i = degree + 1; i + degree <= curve.points.size(); ++i) {
    const auto& p = curve.points;
    if (knots[i] == knots[i + degree - 1] &&
        angle_between(p[i - 1] - p[i - 2], p[i] - p[i - 1]) > corner_angle) {
      path.push_back(spline::between(curve, from, knots[i]));
      from = knots[i];
    }
  }
  path.push_back(path.empty() ? curve : spline::between(curve, from, knots.back()));
  return path;
}

/// For the start and the end of each piece in turn, the one other end that it meets, if any.
std::vector<mesh::Index> mates_of(const std::vector<spline::Path>& pieces, double gap) {
  std::vector<Box> ends;
  for (const spline::Path& piece : pieces) {
    for (const Vec3 end : {spline::start_of(piece), spline::end_of(piece)}) {
      ends.push_back(Box{end, end}.grown(gap / 2));
    }
  }
  std::vector<std::pair<mesh::Index, mesh::Index>> pairs;
  std::vector<int> counts(ends.size());
  mesh::BoxTree(ends).for_each_pair([&](mesh::Index a, mesh::Index b) {
    pairs.emplace_back(a, b);
    ++counts[a];
    ++counts[b];
  });
  std::vector<mesh::Index> mates(ends.size(), mesh::no_index);
  for (const auto& [a, b] : pairs) {
    if (counts[a] == 1 && counts[b] == 1) {
      mates[a] = b;
      mates[b] = a;
    }
  }
  return mates;
}

double length_of(const spline::Path& path) {
  const std::vector<Vec3> points = points_along(path);
  double length = 0;
  for (std::size_t i = 1; i < points.size(); ++i) {
    length += distance(points[i - 1], points[i]);
  }
  return length;
}

}  // namespace

Handle(Geom_BSplineCurve) to_spline(const spline::Curve& curve) {
  TColgp_Array1OfPnt poles(1, static_cast<int>(curve.points.size()));
  TColStd_Array1OfReal weights(1, poles.Size());
  for (int i = 0; i < poles.Size(); ++i) {
    poles(i + 1) = to_point(curve.points[i]);
    weights(i + 1) = curve.weights.empty() ? 1 : curve.weights[i];
  }
  const Knots knots(curve.basis);
  return new Geom_BSplineCurve(poles, weights, knots.values, knots.counts, curve.basis.degree);
}

Handle(Geom_BSplineSurface) to_spline(const spline::Surface& surface) {
  TColgp_Array2OfPnt poles(1, static_cast<int>(surface.u.size()), 1,
                           static_cast<int>(surface.v.size()));
  for (int i = 0; i < poles.NbRows(); ++i) {
    for (int j = 0; j < poles.NbColumns(); ++j) {
      poles(i + 1, j + 1) = to_point(surface.points[i][j]);
    }
  }
  const Knots u(surface.u);
  const Knots v(surface.v);
  return new Geom_BSplineSurface(poles, u.values, v.values, u.counts, v.counts, surface.u.degree,
                                 surface.v.degree);
}

spline::Surface with_sides_snapped(spline::Surface surface, double gap) {
  std::array<std::vector<Vec3*>, 4> sides;
  for (std::size_t j = 0; j < surface.v.size(); ++j) {
    sides[0].push_back(&surface.points.front()[j]);
    sides[1].push_back(&surface.points.back()[j]);
  }
  for (std::vector<Vec3>& row : surface.points) {
    sides[2].push_back(&row.front());
    sides[3].push_back(&row.back());
  }
  const auto snap = [&](const std::vector<Vec3*>& side, const std::vector<Vec3*>& onto) {
    if (std::ranges::equal(side, onto,
                           [&](const Vec3* a, const Vec3* b) { return distance(*a, *b) < gap; })) {
      for (std::size_t i = 0; i < side.size(); ++i) {
        *side[i] = *onto[i];
      }
    }
  };
  for (const std::vector<Vec3*>& side : sides) {
    snap(side, std::vector(side.size(), side[0]));
  }
  snap(sides[1], sides[0]);
  snap(sides[3], sides[2]);
  return surface;
}

Handle(Geom2d_Curve) to_trace(const spline::Basis& basis, const std::vector<Vec3>& points) {
  TColgp_Array1OfPnt2d poles(1, static_cast<int>(points.size()));
  std::ranges::transform(points, &poles(1), [](Vec3 p) { return gp_Pnt2d(p.x, p.y); });
  const Knots knots(basis);
  return new Geom2d_BSplineCurve(poles, knots.values, knots.counts, basis.degree);
}

void require_path(const spline::Path& path) {
  if (path.empty()) {
    throw InputError("a path has no curve");
  }
  for (std::size_t i = 0; i < path.size(); ++i) {
    std::ranges::for_each(path[i].points, require_point);
    if (i > 0 && distance(path[i - 1].points.back(), path[i].points.front()) > model_tolerance) {
      throw InputError(fmt::format("a path has a gap at {}; make its curves meet",
                                   place(path[i].points.front())));
    }
  }
}

TopoDS_Wire wire_of(const spline::Path& path) {
  require_path(path);
  const BRep_Builder builder;
  std::vector<TopoDS_Vertex> corners(path.size() + 1);
  for (std::size_t i = 0; i <= path.size(); ++i) {
    builder.MakeVertex(corners[i], to_point(i < path.size() ? path[i].points[0] : end_of(path)),
                       Precision::Confusion());
  }
  TopoDS_Wire wire;
  builder.MakeWire(wire);
  if (spline::is_closed(path)) {
    corners.back() = corners.front();
  }
  for (std::size_t i = 0; i < path.size(); ++i) {
    const auto [curve, first, last] = recognized(path[i]);
    TopoDS_Edge edge;
    builder.MakeEdge(edge, curve, Precision::Confusion());
    builder.Add(edge, corners[i].Oriented(TopAbs_FORWARD));
    builder.Add(edge, corners[i + 1].Oriented(TopAbs_REVERSED));
    builder.Range(edge, first, last);
    for (const auto& [corner, t] : {std::pair(corners[i], first), {corners[i + 1], last}}) {
      builder.UpdateVertex(corner, 1.1 * BRep_Tool::Pnt(corner).Distance(curve->Value(t)));
    }
    builder.Add(wire, edge);
  }
  wire.Closed(spline::is_closed(path));
  return wire;
}

TopoDS_Edge edge_of(const spline::Curve& curve) {
  return BRepLib_MakeEdge(to_spline(curve)).Edge();
}

spline::Path path_of(const TopoDS_Edge& edge) {
  double first = 0;
  double last = 0;
  const Handle(Geom_Curve) source = BRep_Tool::Curve(edge, first, last);
  if (source.IsNull()) {
    throw GeometryError("an edge has no curve in space; export the part again");
  }
  const Handle(Geom_BSplineCurve) converted =
      GeomConvert::CurveToBSplineCurve(new Geom_TrimmedCurve(source, first, last));
  if (converted->IsPeriodic()) {
    converted->SetNotPeriodic();
    converted->Segment(converted->FirstParameter(), converted->LastParameter());
  }
  const TColStd_Array1OfReal& knots = converted->KnotSequence();
  spline::Curve curve{{converted->Degree(), {knots.begin(), knots.end()}}, {}, {}};
  for (int i = 1; i <= converted->NbPoles(); ++i) {
    curve.points.push_back(to_vec(converted->Pole(i)));
    if (converted->IsRational()) {
      curve.weights.push_back(converted->Weight(i));
    }
  }
  return cut_at_corners(curve);
}

std::vector<spline::Path> chained(const std::vector<spline::Path>& pieces, double gap) {
  const std::vector<mesh::Index> mates = mates_of(pieces, gap);
  std::vector<bool> used(pieces.size());
  std::multimap<double, spline::Path> by_length;
  // Open chains start at a loose end, and what is left after them is closed.
  for (const bool closed : {false, true}) {
    for (mesh::Index start = 0; start < mates.size(); ++start) {
      if (used[start / 2] || (!closed && mates[start] != mesh::no_index)) {
        continue;
      }
      spline::Path path;
      for (mesh::Index end = start; end != mesh::no_index && !used[end / 2]; end = mates[end ^ 1]) {
        used[end / 2] = true;
        const spline::Path& piece = pieces[end / 2];
        std::ranges::copy(end % 2 == 0 ? piece : spline::reversed(piece), std::back_inserter(path));
      }
      for (std::size_t i = closed ? 0 : 1; i < path.size(); ++i) {
        Vec3& before = path[(i + path.size() - 1) % path.size()].points.back();
        before = path[i].points.front() = lerp(before, path[i].points.front(), 0.5);
      }
      // Rounded, so that noise does not decide between two of one length.
      const double rank = -std::round(length_of(path) / model_tolerance);
      by_length.emplace(rank, std::move(path));
    }
  }
  std::vector<spline::Path> chains;
  for (auto& [rank, path] : by_length) {
    chains.push_back(std::move(path));
  }
  return chains;
}

std::vector<Vec3> points_along(const spline::Path& path) {
  constexpr int per_span = 12;
  std::vector<Vec3> points{spline::start_of(path)};
  for (const spline::Curve& curve : path) {
    const std::vector<double> breaks = curve.basis.breaks();
    for (std::size_t i = 1; i < breaks.size(); ++i) {
      for (int k = 1; k <= per_span; ++k) {
        points.push_back(curve.at(std::lerp(breaks[i - 1], breaks[i], 1.0 * k / per_span)).point);
      }
    }
  }
  return points;
}

Vec3 area_vector(const std::vector<Vec3>& polygon) {
  Vec3 sum;
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    sum += cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]);
  }
  return sum;
}

}  // namespace moldwright::cad::kernel

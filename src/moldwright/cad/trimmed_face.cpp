#include "moldwright/cad/trimmed_face.hpp"

#include <fmt/core.h>

#include <BRep_Builder.hxx>
#include <TopoDS.hxx>

#include "moldwright/cad/detail/kernel/curves.hpp"
#include "moldwright/cad/detail/loop_traces.hpp"
#include "moldwright/spline/approximate.hpp"

namespace moldwright::cad {
namespace {

using namespace kernel;

constexpr const char* job = "trim the surface to its outline";

// Of an edge from the surface, mm. It leaves room for what later operations add.
constexpr double edge_error = model_tolerance / 20;

// An edge's error is sampled, so its tolerance has room for what lies between the samples.
constexpr double error_margin = 2;

constexpr std::size_t most_edge_points = 200'000;

Vec2 parameters_at(const spline::Curve& trace, double t) {
  const Vec3 uv = trace.at(t).point;
  return {uv.x, uv.y};
}

/// Adds the places where the trace crosses the knots of one of the surface's parameters.
void add_crossings(const spline::Curve& trace, const spline::Basis& basis, int axis,
                   std::vector<spline::Joint>& joints) {
  constexpr int steps = 8;
  constexpr int halvings = 50;
  const std::vector<double> knots = basis.breaks();
  const std::vector<double> breaks = trace.basis.breaks();
  const auto value = [&](double t) { return trace.at(t).point[axis]; };
  // A trace that runs along a knot crosses it only by rounding.
  const double noise = 1e-12 * (basis.end() - basis.start());
  for (std::size_t i = 0; i < steps * (breaks.size() - 1); ++i) {
    const auto at = [&](std::size_t step) {
      return std::lerp(breaks[i / steps], breaks[i / steps + 1], 1.0 * (i % steps + step) / steps);
    };
    const double from = value(at(0));
    const double to = value(at(1));
    for (auto knot = std::lower_bound(knots.begin() + 1, knots.end() - 1, std::min(from, to));
         knot < knots.end() - 1 && *knot <= std::max(from, to) && std::abs(to - from) > noise;
         ++knot) {
      std::array ends{at(0), at(1)};
      for (int k = 0; k < halvings; ++k) {
        const double middle = (ends[0] + ends[1]) / 2;
        ends[(value(middle) < *knot) == (from < to) ? 0 : 1] = middle;
      }
      const auto repeats = std::ranges::equal_range(basis.knots, *knot).size();
      joints.push_back({ends[0], basis.degree - static_cast<int>(repeats)});
    }
  }
}

/// The trace's curve in space, with the same parameter. It has a knot wherever the surface or the
/// trace has one, so no detail of either falls between its samples.
spline::Bundle lifted(const spline::Surface& surface, const spline::Curve& trace) {
  // Far from the origin, least squares would lose the digits that matter.
  const Vec3 origin = surface.at(parameters_at(trace, 0)).point;
  spline::Approximation what{
      [&](double t) { return std::vector{surface.at(parameters_at(trace, t)).point - origin}; },
      spline::within(edge_error)};
  what.most_points = most_edge_points;
  for (const double knot : trace.basis.breaks()) {
    what.joints.push_back({knot, 2});
  }
  add_crossings(trace, surface.u, 0, what.joints);
  add_crossings(trace, surface.v, 1, what.joints);
  spline::Bundle bundle = spline::approximate(what);
  if (!(error_margin * edge_error * bundle.error <= model_tolerance)) {
    throw GeometryError(
        fmt::format("could not {}: the surface is too rough near {}; smooth it, or use fewer knots",
                    job, place(surface.at(parameters_at(trace, bundle.worst)).point)));
  }
  for (Vec3& point : bundle.points[0]) {
    point += origin;
  }
  return bundle;
}

/// Open CASCADE's tolerances suit a parameter that is about the length.
spline::Basis stretched(spline::Basis basis, double length) {
  for (double& knot : basis.knots) {
    knot *= length;
  }
  return basis;
}

TopoDS_Wire wire_on(const TopoDS_Face& face, const spline::Surface& surface,
                    const spline::Path& traces) {
  const BRep_Builder builder;
  std::vector<TopoDS_Vertex> corners(traces.size());
  for (std::size_t i = 0; i < traces.size(); ++i) {
    builder.MakeVertex(corners[i], to_point(surface.at(parameters_at(traces[i], 0)).point),
                       Precision::Confusion());
  }
  TopoDS_Wire wire;
  builder.MakeWire(wire);
  for (std::size_t i = 0; i < traces.size(); ++i) {
    const spline::Bundle bundle = lifted(surface, traces[i]);
    const std::vector<Vec3>& points = bundle.points[0];
    double length = model_tolerance;
    for (std::size_t k = 1; k < points.size(); ++k) {
      length += distance(points[k - 1], points[k]);
    }
    const double tolerance = Precision::Confusion() + error_margin * edge_error * bundle.error;
    TopoDS_Edge edge;
    builder.MakeEdge(edge, to_spline(spline::Curve{stretched(bundle.basis, length), points, {}}),
                     tolerance);
    builder.UpdateEdge(edge, to_trace(stretched(traces[i].basis, length), traces[i].points), face,
                       tolerance);
    builder.Range(edge, 0, length);
    for (const std::size_t end : {0, 1}) {
      const TopoDS_Vertex& corner = corners[(i + end) % corners.size()];
      builder.UpdateVertex(corner, tolerance);
      builder.Add(edge, corner.Oriented(end == 0 ? TopAbs_FORWARD : TopAbs_REVERSED));
    }
    builder.Add(wire, edge);
  }
  wire.Closed(true);
  return wire;
}

}  // namespace

Shape trimmed_face(const spline::Surface& surface, std::span<const Loop> loops) {
  for (const std::vector<Vec3>& row : surface.points) {
    std::ranges::for_each(row, require_point);
  }
  const std::vector<spline::Path> traces = detail::traces_of(surface, loops);
  return guarded(job, [&] {
    const BRep_Builder builder;
    TopoDS_Face face;
    builder.MakeFace(face, to_spline(surface), Precision::Confusion());
    for (const spline::Path& path : traces) {
      builder.Add(face, wire_on(face, surface, path));
    }
    return checked(shape_from({{face}}), job);
  });
}

}  // namespace moldwright::cad

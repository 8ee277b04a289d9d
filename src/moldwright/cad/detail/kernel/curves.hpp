#pragma once

#include <Geom2d_Curve.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <TopoDS_Wire.hxx>

#include "moldwright/cad/detail/kernel/shapes.hpp"

/// Between our splines and Open CASCADE's curves and surfaces.
namespace moldwright::cad::kernel {

Handle(Geom_BSplineCurve) to_spline(const spline::Curve& curve);
Handle(Geom_BSplineSurface) to_spline(const spline::Surface& surface);

/// Makes sides that meet within `gap` mm, or that are that near to a point, exactly so.
spline::Surface with_sides_snapped(spline::Surface surface, double gap);

/// In the parameters of a face, from the x and y of the points.
Handle(Geom2d_Curve) to_trace(const spline::Basis& basis, const std::vector<Vec3>& points);

/// @throws InputError if it is empty, not finite, or has a gap.
void require_path(const spline::Path& path);

/// With an edge for each curve, as a line, circle or ellipse where it is one.
TopoDS_Wire wire_of(const spline::Path& path);

/// On the spline as it is, with its parameter.
TopoDS_Edge edge_of(const spline::Curve& curve);

/// The way that its curve runs, cut at any corners.
spline::Path path_of(const TopoDS_Edge& edge);

/// Joins the paths whose ends are within `gap` mm, where no third one ends. The longest is first.
std::vector<spline::Path> chained(const std::vector<spline::Path>& pieces, double gap);

/// Points along a path, with some in each span.
std::vector<Vec3> points_along(const spline::Path& path);

/// Twice the area inside a closed polygon, along the normal about which it runs counterclockwise.
Vec3 area_vector(const std::vector<Vec3>& polygon);

}  // namespace moldwright::cad::kernel

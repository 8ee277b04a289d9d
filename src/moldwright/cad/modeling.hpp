#pragma once

#include <span>
#include <vector>

#include "moldwright/cad/shape.hpp"
#include "moldwright/core/transform.hpp"
#include "moldwright/spline/surface.hpp"

/// Makes and combines shapes. A result is valid and within `model_tolerance`, or else the function
/// throws GeometryError with the place and a remedy. Arguments that make no sense give InputError.
/// Lines, arcs and ellipses are recognized, so that planes, cylinders and the like stay exact.
namespace moldwright::cad {

/// No edge or vertex of a result is farther from its faces, unless it came so from a file, mm.
inline constexpr double model_tolerance = 0.001;

/// Facing along cross(du, dv). It is split into faces where it has a crease.
Shape face_of(const spline::Surface& surface);

/// The flat face inside a closed path, less any holes. It faces the side from which the outline
/// runs counterclockwise.
Shape flat_face(const spline::Path& outline, std::span<const spline::Path> holes = {});

/// A path gives a surface, with a face for each of its curves. A surface gives a solid.
Shape extruded(const spline::Path& path, Vec3 by);
Shape extruded(const Shape& surface, Vec3 by);

/// Counterclockwise about the axis through `origin`, by `angle` degrees. Likewise; but a surface
/// that closes is a solid.
Shape revolved(const spline::Path& path, Vec3 origin, Vec3 axis, double angle);
Shape revolved(const Shape& surface, Vec3 origin, Vec3 axis, double angle);

Shape box(const Box& box);
Shape cylinder(Vec3 base, Vec3 along, double radius, double top_radius);
Shape sphere(Vec3 center, double radius);

/// By any transform that keeps volume above 0 or mirrors it.
Shape transformed(const Shape& shape, const Transform& transform);

/// All in one shape, with nothing joined.
Shape gathered(std::span<const Shape> shapes);

/// Only these faces, counted from 0.
Shape faces_of(const Shape& shape, std::span<const std::size_t> faces);

/// Joins faces whose edges meet within `model_tolerance`, and makes them face the way that the
/// first does. What closes becomes a solid.
Shape sewn(std::span<const Shape> shapes);

/// As `sewn`, but it must close. An opening that lies in a plane is first covered if `cap` is set.
Shape sewn_solid(std::span<const Shape> shapes, bool cap);

/// The solid between a surface and its offset by `thickness`, on the side of the point `toward`.
Shape thickened(const Shape& surface, double thickness, Vec3 toward);

/// The piece of `shape`, a surface or a solid, that the faces of `knife` part from the rest and
/// that is nearest to `keep`.
Shape trimmed(const Shape& shape, const Shape& knife, Vec3 keep);

/// The piece of a surface beside `line`, which lies on it within 0.0001 mm, that holds the point
/// `keep`. Where the line ends inside the surface, it runs straight on to the border.
Shape trimmed_along(const Shape& surface, const spline::Path& line, Vec3 keep);

/// Booleans of solids.
Shape united(std::span<const Shape> solids);
Shape subtracted(const Shape& solid, std::span<const Shape> tools);
Shape common(const Shape& a, const Shape& b);

/// Every branch and loop in which the faces of two shapes cross, each checked to lie within
/// 0.0001 mm of both. The longest comes first.
std::vector<spline::Path> intersections(const Shape& a, const Shape& b);

/// The edges that have a face on only one side, as chains. The longest comes first.
std::vector<spline::Path> borders_of(const Shape& shape);

/// The edge that is nearest to a point.
spline::Path edge_near(const Shape& shape, Vec3 point);

/// Of the solids, mm³.
double volume_of(const Shape& shape);

}  // namespace moldwright::cad

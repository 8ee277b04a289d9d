#pragma once

#include <Standard_Failure.hxx>
#include <TopTools_MapOfShape.hxx>
#include <TopoDS_Compound.hxx>
#include <functional>
#include <gp_Dir.hxx>
#include <gp_Pnt.hxx>
#include <gp_Vec.hxx>
#include <span>

#include "moldwright/cad/detail/shape_data.hpp"
#include "moldwright/cad/detail/shells.hpp"
#include "moldwright/cad/modeling.hpp"
#include "moldwright/core/place.hpp"

/// Between a `Shape` and Open CASCADE's shapes.
namespace moldwright::cad::kernel {

using detail::Faces;

inline Vec3 to_vec(const gp_Pnt& p) {
  return detail::to_vec(p.XYZ());
}
inline Vec3 to_vec(const gp_Vec& v) {
  return detail::to_vec(v.XYZ());
}
inline gp_Pnt to_point(Vec3 p) {
  return {p.x, p.y, p.z};
}
inline gp_Dir to_direction(Vec3 p) {
  return {p.x, p.y, p.z};
}

/// @throws InputError if the point is not finite, or too far from the origin.
void require_point(Vec3 point);

[[noreturn]] void fail(const char* job, const Standard_Failure& error);

/// Runs `work`, and turns Open CASCADE's exceptions into ours. `job` follows "could not".
template <class Work>
auto guarded(const char* job, const Work& work) {
  try {
    return work();
  } catch (const Standard_Failure& error) {
    fail(job, error);
  }
}

/// As `guarded`, but in a child process, where it can neither crash nor hang the caller, print, or
/// change an argument.
std::string isolated(const char* job, const std::function<std::string()>& work);
TopoDS_Shape isolated_shape(const char* job, const std::function<TopoDS_Shape()>& work);

/// @throws InputError if there is no such face.
const TopoDS_Face& face_at(const Shape& shape, std::size_t face);

Faces faces_in(const TopoDS_Shape& shape);
TopoDS_Compound compound_of(const Faces& faces);

/// With edges and vertices of their own, which may be changed. The geometry is shared.
Faces copied(const Faces& faces);

/// The faces of each solid with its hollows, and of each open shell.
std::vector<Faces> bodies_of(const Shape& shape);

/// The same for a result of Open CASCADE, in which all that is no solid is one body.
std::vector<Faces> bodies_in(const TopoDS_Shape& shape);

/// Solids and shells, which share their faces with `shape`. Several are put in a compound.
TopoDS_Shape assembled(const Shape& shape);

/// Closed shells are turned outward, and open ones the way that their first face looks.
Shape shape_from(std::vector<Faces> bodies);

/// The largest of any edge or vertex, mm.
double tolerance_of(const Faces& faces);

/// What a result may have: `model_tolerance`, or what a file has brought.
double allowance(std::span<const Shape> arguments);

/// @throws GeometryError, with the place, if it is empty, invalid or looser than `allowed`.
Shape checked(Shape shape, const char* job, double allowed = model_tolerance);

/// Whether every shell is closed.
bool is_solid(const Shape& shape);

/// Of closed shells, mm³. It is below 0 if they look inward.
double volume_within(const Faces& faces);

/// With room to spare, as Open CASCADE only samples some kinds of surface.
Box box_around(const TopoDS_Face& face);

double distance_to(const Faces& faces, Vec3 point);

/// @throws InputError if two pieces are equally far from `keep`.
void require_clear_choice(double nearest, double next, Vec3 keep);

/// Of the pieces into which the `cuts` part the faces, the one that is nearest to `keep`. It is
/// empty if the cuts part nothing from that piece.
Faces piece_near(const Faces& faces, const TopTools_MapOfShape& cuts, Vec3 keep);

/// Puts the pieces in the order of the `sources` whose surfaces they have, and then by place.
void sort_like(Faces& pieces, const Faces& sources);

}  // namespace moldwright::cad::kernel

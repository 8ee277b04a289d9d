#pragma once

#include <Bnd_Box.hxx>
#include <TopoDS_Face.hxx>
#include <gp_XYZ.hxx>
#include <mutex>
#include <string>
#include <vector>

#include "moldwright/cad/shape.hpp"

namespace moldwright::cad {

struct Shape::Data {
  /// Placed, in mm, and facing outward.
  std::vector<TopoDS_Face> faces;
  /// For each face, its shell. Faces of different shells never share a mesh vertex.
  std::vector<mesh::Index> shells;
  std::size_t solid_count = 0;
  /// Quick to find, and a little too large.
  Box loose_bounds;

  /// Slow to find, so each is found when it is first asked for.
  mutable std::once_flag has_bounds;
  mutable Box bounds;
  mutable std::once_flag has_infos;
  mutable std::vector<FaceInfo> infos;
};

namespace detail {

inline Vec3 to_vec(const gp_XYZ& p) {
  return {p.X(), p.Y(), p.Z()};
}

inline Box to_box(const Bnd_Box& box) {
  return box.IsVoid() ? Box{} : Box{to_vec(box.CornerMin().XYZ()), to_vec(box.CornerMax().XYZ())};
}

/// @throws InputError if there is no face, if one has no surface, or if they are too many.
void require_faces(const TopoDS_Shape& source);

/// Places each instance, scales by `scale`, sews loose faces, and turns the shells outward.
/// @throws InputError if a face is not finite.
ReadResult make_shape(const TopoDS_Shape& source, double scale, Progress& progress);

}  // namespace detail
}  // namespace moldwright::cad

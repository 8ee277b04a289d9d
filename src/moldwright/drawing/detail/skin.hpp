#pragma once

#include <array>
#include <map>
#include <optional>

#include "moldwright/cad/face_surface.hpp"
#include "moldwright/drawing/detail/edges.hpp"

namespace moldwright::drawing::detail {

/// The smooth surface that a mesh stands for.
struct Skin {
  const mesh::Mesh& mesh;
  const Edges& edges;
  const cad::Shape* shape;   ///< Null unless the mesh is of its chords.
  std::array<Vec3, 3> axes;  ///< Where the shape's x, y and z point in the mesh.
  double tolerance;

  /// For a mesh with no shape: at each corner, the mean normal of what meets there with no crease.
  std::array<Vec3, 3> corner_normals(mesh::Index triangle) const;
};

/// Finds the true surface over a skin's chords. It is quickest if each point is near the last one.
/// One thread at a time may use it.
class Probe {
 public:
  struct Place {
    cad::FaceSurface::Point jet;
    Vec3 normal;

    /// Along the unit tangent `way`; above 0 where the surface bends toward its normal. NaN at a
    /// pole.
    double curvature(Vec3 way) const;
  };

  explicit Probe(const Skin& skin) : skin_(&skin) {}

  /// The foot of `point` on the face of the triangle, or on its surface just beyond.
  Place at(mesh::Index triangle, Vec3 point);

 private:
  struct Face {
    cad::FaceSurface surface;
    std::optional<Vec2> last;
  };

  const Skin* skin_;
  std::map<mesh::Index, Face> faces_;
};

}  // namespace moldwright::drawing::detail

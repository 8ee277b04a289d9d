#pragma once

#include <array>
#include <vector>

#include "moldwright/cad/shape.hpp"
#include "moldwright/mesh/mesh.hpp"

/// Meshes made ready for a graphics card.
namespace moldwright::drawing {

/// Above 0 where the surface is convex.
struct Curvature {
  float mean = 0;      ///< 1/mm.
  float gaussian = 0;  ///< 1/mm².
};

/// A mesh whose vertices are doubled along creases and between faces, so that each has one normal
/// and one face. The triangles keep their order, and it always has its `faces`.
struct Display {
  mesh::Mesh mesh;
  std::vector<Vec3> normals;
  std::vector<Curvature> curvatures;
};

/// Normals and curvatures as the facets suggest them. Facets that meet at over `crease` degrees
/// form an edge.
Display display_of(mesh::Mesh mesh, double crease = mesh::sharp_angle);

/// The shape's chords within `tolerance` mm, with the normals and curvatures of the true faces.
/// @throws What `cad::chord_mesh` throws.
Display display_of(const cad::Shape& shape, double tolerance, Progress& progress);

/// The sizes of the mean and of the Gaussian curvature that nine tenths of the curved area stay
/// within. A kind of curvature that the surface lacks gives 0.
Curvature usual_curvature(const Display& display);

/// The ends of each edge that lies between two faces or on an open border, two by two.
std::vector<Vec3> face_borders(const Display& display);

/// The triangles in an order that keeps neighbors in space together.
std::vector<mesh::Index> spatial_order(const mesh::Mesh& mesh);

/// A rough likeness with about `triangles`, made in linear time by merging the vertices in each
/// cell of a grid. It keeps `faces`, but need not be manifold.
mesh::Mesh likeness(const mesh::Mesh& mesh, double triangles);

}  // namespace moldwright::drawing

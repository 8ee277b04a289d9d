#include "moldwright/drawing/detail/edges.hpp"

namespace moldwright::drawing::detail {
namespace {

using mesh::Index;
using mesh::no_index;

// Single precision moves a vertex by a tenth of this share of its distance from the origin.
constexpr double rounding_share = 1e-6;

// Hairlines lie side by side no deeper than this.
constexpr int most_hairlines = 8;

// Keeps the sides of a twelve-sided prism, which bend by just the sharp angle, all alike.
constexpr double sharp_margin = 0.1;

// Within one CAD face, triangles that bend by more than this, and are more than so many
// tolerances wide, have a crease between them. Chords of a smooth face never do.
constexpr double inner_crease_angle = 50;
constexpr double inner_crease_width = 20;

double width_of(const mesh::Mesh& mesh, Index triangle) {
  return 2 * norm(mesh::area_vector(mesh.corners(triangle))) /
         length_of(mesh, longest_side(mesh, triangle));
}

std::vector<Vec3> normals_of(const mesh::Mesh& mesh, const mesh::Topology& topology,
                             double least_width) {
  std::vector<Vec3> normals(mesh.triangles.size());
  for (Index t = 0; t < normals.size(); ++t) {
    Index source = t;
    for (int i = 0; i < most_hairlines && !(width_of(mesh, source) > least_width); ++i) {
      const Index twin = topology.twin(longest_side(mesh, source));
      source = twin == no_index ? source : twin / 3;
    }
    normals[t] = normalized(mesh::area_vector(mesh.corners(source)));
  }
  return normals;
}

bool is_crease(const mesh::Mesh& mesh, const Edges& edges, Index side, bool of_cad,
               double tolerance) {
  if (!of_cad) {
    return edges.bend(side) > radians(mesh::sharp_angle + sharp_margin);
  }
  return edges.bend(side) > radians(inner_crease_angle) &&
         std::min(width_of(mesh, side / 3), width_of(mesh, edges.topology.twin(side) / 3)) >
             inner_crease_width * tolerance;
}

}  // namespace

Edges::Edges(const mesh::Mesh& mesh, const cad::Shape* shape, double tolerance)
    : topology(mesh), kinds(3 * mesh.triangles.size(), EdgeKind::smooth) {
  const Box bounds = mesh::bounds(mesh);
  const double noise = rounding_share * std::max(norm(bounds.low), norm(bounds.high));
  // A chord that fits in the band of its tolerance, to either side of a face, may lean any way.
  normals =
      normals_of(mesh, topology, shape != nullptr ? 2 * tolerance : std::min(noise, tolerance));
  for (Index side = 0; side < kinds.size(); ++side) {
    if (leads(side) && (topology.twin(side) == no_index ||
                        is_crease(mesh, *this, side, shape != nullptr, tolerance))) {
      kinds[side] = EdgeKind::sharp;
    }
  }
  if (shape != nullptr) {
    mark_borders(mesh, *shape, tolerance, *this);
  }
}

}  // namespace moldwright::drawing::detail

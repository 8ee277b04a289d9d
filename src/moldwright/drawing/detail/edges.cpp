#include "moldwright/drawing/detail/edges.hpp"

#include <map>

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

// CAD faces that meet at less are tangent, degrees. The usual draft of half a degree is a crease.
constexpr double tangent_angle = 0.4;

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

/// How far the normal turns within two triangles of this one, on its own face.
double turning_near(const mesh::Mesh& mesh, const Edges& edges, Index triangle) {
  const auto for_each_neighbor = [&](Index t, const auto& visit) {
    for (Index side = 3 * t; side < 3 * t + 3; ++side) {
      const Index twin = edges.topology.twin(side);
      if (twin != no_index && mesh.faces[twin / 3] == mesh.faces[t]) {
        visit(twin / 3);
      }
    }
  };
  double largest = 0;
  const auto measure = [&](Index t) {
    largest = std::max(largest, angle_between(edges.normals[triangle], edges.normals[t]));
  };
  for_each_neighbor(triangle, [&](Index neighbor) {
    measure(neighbor);
    for_each_neighbor(neighbor, measure);
  });
  return largest;
}

/// Chords bend at a tangent border about as they do beside it. Each two faces vote by length, so
/// that their border is of one kind throughout.
void mark_face_borders(const mesh::Mesh& mesh, double tolerance, Edges& edges) {
  std::map<std::pair<Index, Index>, double> votes;
  std::vector<std::pair<Index, const double*>> gentle;
  for (Index side = 0; side < edges.kinds.size(); ++side) {
    const Index twin = edges.topology.twin(side);
    if (twin == no_index || !edges.leads(side)) {
      continue;
    }
    const double bend = edges.bend(side);
    if (mesh.faces[side / 3] == mesh.faces[twin / 3]) {
      const bool crease = bend > radians(inner_crease_angle) &&
                          std::min(width_of(mesh, side / 3), width_of(mesh, twin / 3)) >
                              inner_crease_width * tolerance;
      edges.kinds[side] = crease ? EdgeKind::sharp : EdgeKind::smooth;
    } else if (edges.kinds[side] != EdgeKind::sharp) {
      const double allowed = radians(tangent_angle) + turning_near(mesh, edges, side / 3) +
                             turning_near(mesh, edges, twin / 3);
      double& vote = votes[std::minmax(mesh.faces[side / 3], mesh.faces[twin / 3])];
      vote += bend <= allowed ? length_of(mesh, side) : -length_of(mesh, side);
      gentle.emplace_back(side, &vote);
    }
  }
  for (const auto& [side, vote] : gentle) {
    edges.kinds[side] = *vote > 0 ? EdgeKind::tangent : EdgeKind::sharp;
  }
}

}  // namespace

Edges::Edges(const mesh::Mesh& mesh, bool of_cad, double tolerance)
    : topology(mesh), kinds(3 * mesh.triangles.size(), EdgeKind::smooth) {
  const Box bounds = mesh::bounds(mesh);
  const double noise = rounding_share * std::max(norm(bounds.low), norm(bounds.high));
  normals = normals_of(mesh, topology, std::min(noise, tolerance));
  for (Index side = 0; side < kinds.size(); ++side) {
    if (leads(side) && (topology.twin(side) == no_index ||
                        bend(side) > radians(mesh::sharp_angle + sharp_margin))) {
      kinds[side] = EdgeKind::sharp;
    }
  }
  if (of_cad) {
    mark_face_borders(mesh, tolerance, *this);
  } else {
    mark_relief(mesh, *this);
  }
}

}  // namespace moldwright::drawing::detail

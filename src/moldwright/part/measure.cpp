#include "moldwright/part/measure.hpp"

#include "moldwright/core/disjoint_sets.hpp"

namespace moldwright::part {
namespace {

// Of the cubic triangles that stand in for a CAD shape, as shares of the shape's size.
constexpr double measuring_spacing = 0.04;
constexpr double measuring_tolerance = 2e-5;

std::size_t count_solids(const mesh::Mesh& facets) {
  const mesh::Topology topology(facets);
  DisjointSets bodies(facets.triangles.size());
  const auto sides = static_cast<mesh::Index>(3 * facets.triangles.size());
  for (mesh::Index side = 0; side < sides; ++side) {
    if (topology.twin(side) != mesh::no_index) {
      bodies.join(side / 3, topology.twin(side) / 3);
    }
  }
  // A body's sum is kept at its first triangle. An open side sinks it for good.
  std::vector<double> volumes(facets.triangles.size());
  for (mesh::Index side = 0; side < sides; ++side) {
    const mesh::Index body = bodies.find(side / 3);
    const auto corners = facets.corners(side / 3);
    volumes[body] += topology.twin(side) == mesh::no_index
                         ? -infinity
                         : dot(corners[0] - facets.corners(body)[0], mesh::area_vector(corners));
  }
  return std::ranges::count_if(volumes, [](double volume) { return volume > 0; });
}

Enclosure measure(const mesh::Mesh& facets) {
  Enclosure result{mesh::count_edges(facets), count_solids(facets), std::nullopt};
  if (result.edges.closed()) {
    result.volume = mesh::volume(facets);
  }
  return result;
}

/// Flat triangles miss a volume that goes as the square of their size. Those between the nodes
/// miss a ninth of what those between the corners do, which tells how much that is.
double curved_volume(const mesh::CurvedMesh& curved) {
  const Vec3 center = mesh::bounds(curved.mesh).center();
  double fine = 0;
  for (const mesh::CubicNodes& nodes : curved.nodes) {
    for (const auto& [a, b, c] : mesh::node_triangles) {
      fine += dot(nodes[a] - center, mesh::area_vector({nodes[a], nodes[b], nodes[c]})) / 3;
    }
  }
  return fine + (fine - mesh::volume(curved.mesh)) / 8;
}

}  // namespace

Enclosure measure_enclosure(const Part& part, Progress& progress) {
  if (!part.is_cad()) {
    return measure(*part.facets());
  }
  mesh::CurvedOptions options;
  options.spacing = measuring_spacing * part.bounds().diagonal();
  options.tolerance = measuring_tolerance * part.bounds().diagonal();
  const mesh::CurvedMesh curved = part.curved_mesh(options, progress);
  Enclosure result = measure(curved.mesh);
  if (result.volume) {
    result.volume = curved_volume(curved);
  }
  return result;
}

}  // namespace moldwright::part

#include "moldwright/mesh/regions.hpp"

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/mesh/detail/facets.hpp"
#include "moldwright/mesh/topology.hpp"

namespace moldwright::mesh {

std::vector<Index> smooth_regions(const Mesh& mesh) {
  const Topology topology(mesh);
  const double noise = detail::coordinate_noise(mesh);
  DisjointSets regions(mesh.triangles.size());
  std::vector<Vec3> normals(mesh.triangles.size());
  for (Index t = 0; t < normals.size(); ++t) {
    const auto corners = mesh.corners(t);
    const Vec3 area = area_vector(corners);
    const Index base = detail::longest_side(corners);
    if (2 * norm(area) > noise * distance(corners[base], corners[(base + 1) % 3])) {
      normals[t] = normalized(area);
    } else if (const Index twin = topology.twin(3 * t + base); twin != no_index) {
      // A hairline has no normal to speak of. Joining one neighbor only, it bridges no sharp edge.
      regions.join(t, twin / 3);
    }
  }
  for (Index side = 0; side < 3 * normals.size(); ++side) {
    const Index twin = topology.twin(side);
    if (twin < side && !detail::is_sharp(normals[side / 3], normals[twin / 3])) {
      regions.join(side / 3, twin / 3);
    }
  }
  return regions.labels();
}

}  // namespace moldwright::mesh

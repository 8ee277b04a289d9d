#include "support/distances.hpp"

#include <algorithm>

#include "moldwright/core/parallel.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::test {

double largest_over(const mesh::Mesh& mesh, const std::function<double(Vec3)>& figure) {
  constexpr int steps = 6;
  double most = -infinity;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto [a, b, c] = mesh.corners(t);
    for (int i = 0; i <= steps; ++i) {
      for (int j = 0; i + j <= steps; ++j) {
        most = std::max(most, figure(a + (i * (b - a) + j * (c - a)) / steps));
      }
    }
  }
  return most;
}

double farthest_vertex(const mesh::Mesh& from, const mesh::Mesh& to) {
  const mesh::Queries queries(to);
  std::vector<double> distances(from.vertices.size());
  parallel_for(distances.size(),
               [&](std::size_t i) { distances[i] = queries.nearest(from.vertices[i]).distance; });
  return std::ranges::max(distances);
}

}  // namespace moldwright::test

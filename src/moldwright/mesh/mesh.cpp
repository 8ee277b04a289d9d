#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {

Box bounds(const std::array<Vec3, 3>& corners) {
  Box box;
  for (const Vec3& corner : corners) {
    box.add(corner);
  }
  return box;
}

Box bounds(const Mesh& mesh) {
  Box box;
  for (const Vec3& vertex : mesh.vertices) {
    box.add(vertex);
  }
  return box;
}

double area(const Mesh& mesh) {
  double sum = 0;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    sum += norm(area_vector(mesh.corners(t)));
  }
  return sum;
}

double volume(const Mesh& mesh) {
  // Measuring from the center keeps the digits of a part that lies far from the origin.
  const Vec3 center = bounds(mesh).center();
  double sum = 0;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto corners = mesh.corners(t);
    sum += dot(corners[0] - center, area_vector(corners));
  }
  return sum / 3;
}

}  // namespace moldwright::mesh

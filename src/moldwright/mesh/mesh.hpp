#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <vector>

#include "moldwright/core/vec.hpp"

namespace moldwright::mesh {

using Index = std::uint32_t;
inline constexpr Index no_index = std::numeric_limits<Index>::max();

/// Counterclockwise as seen from outside.
using Triangle = std::array<Index, 3>;

/// Surfaces that meet at more than this many degrees form a sharp edge.
inline constexpr double sharp_angle = 30;

/// An indexed triangle mesh, in mm.
struct Mesh {
  std::vector<Vec3> vertices;
  std::vector<Triangle> triangles;
  /// For each triangle, the face of the part that it lies on, counted from 0. Users see that
  /// number plus 1 as the face's id. Empty if the faces are not known.
  std::vector<Index> faces;

  std::array<Vec3, 3> corners(std::size_t triangle) const {
    const Triangle& t = triangles[triangle];
    return {vertices[t[0]], vertices[t[1]], vertices[t[2]]};
  }
};

/// The triangle's normal times its area.
inline Vec3 area_vector(const std::array<Vec3, 3>& corners) {
  return 0.5 * cross(corners[1] - corners[0], corners[2] - corners[0]);
}

inline Vec3 centroid(const std::array<Vec3, 3>& corners) {
  return (corners[0] + corners[1] + corners[2]) / 3;
}

Box bounds(const std::array<Vec3, 3>& corners);
Box bounds(const Mesh& mesh);
double area(const Mesh& mesh);

/// The enclosed volume; negative if the mesh is inside out. It needs a closed mesh.
double volume(const Mesh& mesh);

}  // namespace moldwright::mesh

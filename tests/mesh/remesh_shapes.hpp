#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "moldwright/mesh/regions.hpp"
#include "support/shapes.hpp"

/// Inputs and measures that the remeshing tests share.
namespace moldwright::test {

inline mesh::Mesh with_faces(mesh::Mesh mesh) {
  mesh.faces = mesh::smooth_regions(mesh);
  return mesh;
}

/// An open sheet of quads through `point(i, j)`, each from 0 to its count.
inline mesh::Mesh sheet(int columns, int rows, const std::function<Vec3(int, int)>& point) {
  mesh::Mesh result;
  for (int j = 0; j <= rows; ++j) {
    for (int i = 0; i <= columns; ++i) {
      const auto at = static_cast<mesh::Index>(result.vertices.size());
      result.vertices.push_back(point(i, j));
      if (i < columns && j < rows) {
        result.triangles.push_back({at, at + 1, at + columns + 2});
        result.triangles.push_back({at, at + columns + 2, at + columns + 1});
      }
    }
  }
  return with_faces(result);
}

/// A profile of (x, z), drawn out along y in one long step.
inline mesh::Mesh extruded(const std::vector<Vec2>& profile, double length) {
  return sheet(static_cast<int>(profile.size()) - 1, 1, [&](int i, int j) {
    return Vec3{profile[i].x, j * length, profile[i].y};
  });
}

/// Adds the points of an arc, both ends included. Angles are in degrees.
inline void add_arc(std::vector<Vec2>& profile, Vec2 center, double radius, Vec2 angles,
                    int steps) {
  for (int i = 0; i <= steps; ++i) {
    const double angle = radians(std::lerp(angles.x, angles.y, 1.0 * i / steps));
    profile.push_back(center + radius * Vec2{std::cos(angle), std::sin(angle)});
  }
}

inline double greatest(const std::vector<Vec3>& points, const std::function<double(Vec3)>& error) {
  double most = 0;
  for (const Vec3& point : points) {
    most = std::max(most, std::abs(error(point)));
  }
  return most;
}

struct Evenness {
  double mean_edge = 0;
  double longest_edge = 0;
  double least_angle = 180;
};

inline Evenness evenness(const mesh::Mesh& mesh) {
  Evenness result;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto corners = mesh.corners(t);
    for (int k = 0; k < 3; ++k) {
      const Vec3 side = corners[(k + 1) % 3] - corners[k];
      result.mean_edge += norm(side) / (3 * mesh.triangles.size());
      result.longest_edge = std::max(result.longest_edge, norm(side));
      result.least_angle = std::min(
          result.least_angle, degrees(angle_between(side, corners[(k + 2) % 3] - corners[k])));
    }
  }
  return result;
}

inline double radius_of(Vec3 point) {
  return std::hypot(point.x, point.y);
}

}  // namespace moldwright::test

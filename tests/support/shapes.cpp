#include "support/shapes.hpp"

namespace moldwright::test {

using mesh::Index;
using mesh::Mesh;

Mesh box(Vec3 low, Vec3 high) {
  Mesh result;
  for (int i = 0; i < 8; ++i) {
    result.vertices.push_back({(i & 1) != 0 ? high.x : low.x, (i & 2) != 0 ? high.y : low.y,
                               (i & 4) != 0 ? high.z : low.z});
  }
  result.triangles = {{0, 2, 3}, {0, 3, 1}, {4, 5, 7}, {4, 7, 6}, {0, 1, 5}, {0, 5, 4},
                      {2, 6, 7}, {2, 7, 3}, {0, 4, 6}, {0, 6, 2}, {1, 3, 7}, {1, 7, 5}};
  return result;
}

Mesh revolve(const std::vector<Vec2>& profile, int segments) {
  Mesh result;
  std::vector<Index> starts;
  for (const Vec2& point : profile) {
    starts.push_back(static_cast<Index>(result.vertices.size()));
    for (int i = 0; i < (point.x == 0 ? 1 : segments); ++i) {
      const double angle = radians(360.0 * i / segments);
      result.vertices.push_back({point.x * std::cos(angle), point.x * std::sin(angle), point.y});
    }
  }
  const auto at = [&](std::size_t ring, int i) {
    return starts[ring] + static_cast<Index>(profile[ring].x == 0 ? 0 : i % segments);
  };
  for (std::size_t ring = 0; ring + 1 < profile.size(); ++ring) {
    for (int i = 0; i < segments; ++i) {
      if (profile[ring].x != 0) {
        result.triangles.push_back({at(ring, i), at(ring, i + 1), at(ring + 1, i + 1)});
      }
      if (profile[ring + 1].x != 0) {
        result.triangles.push_back({at(ring, i), at(ring + 1, i + 1), at(ring + 1, i)});
      }
    }
  }
  return result;
}

Mesh sphere(double radius, int segments) {
  const int rings = segments / 2;
  std::vector<Vec2> profile{{0, -radius}};
  for (int i = 1; i < rings; ++i) {
    const double angle = radians(180.0 * i / rings);
    profile.push_back({radius * std::sin(angle), -radius * std::cos(angle)});
  }
  profile.push_back({0, radius});
  return revolve(profile, segments);
}

Mesh cylinder(double radius, double height, int segments) {
  return revolve({{0, 0}, {radius, 0}, {radius, height}, {0, height}}, segments);
}

Mesh joined(Mesh first, const Mesh& second) {
  const auto shift = static_cast<Index>(first.vertices.size());
  first.vertices.insert(first.vertices.end(), second.vertices.begin(), second.vertices.end());
  for (const auto& [a, b, c] : second.triangles) {
    first.triangles.push_back({a + shift, b + shift, c + shift});
  }
  return first;
}

}  // namespace moldwright::test

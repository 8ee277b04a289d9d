#include "moldwright/mesh/intersections.hpp"

#include <algorithm>

#include "moldwright/mesh/box_tree.hpp"
#include "moldwright/mesh/predicates.hpp"

namespace moldwright::mesh {
namespace {

using Corners = std::array<Vec3, 3>;
using Shadow = std::array<Vec2, 3>;

/// A sum of two products is off by less than this share of their sizes, with room to spare.
constexpr double rounding_share = 1e-14;

/// Drops one coordinate, which rounds nothing.
Vec2 shadow(Vec3 p, int axis) {
  return axis == 0 ? Vec2{p.y, p.z} : (axis == 1 ? Vec2{p.z, p.x} : Vec2{p.x, p.y});
}

Shadow shadow(const Corners& corners, int axis) {
  return {shadow(corners[0], axis), shadow(corners[1], axis), shadow(corners[2], axis)};
}

/// The sign of cross(a, b), or 0 if rounding leaves it in doubt.
int sure_sign(Vec2 a, Vec2 b) {
  const double first = a.x * b.y;
  const double second = a.y * b.x;
  const double doubt = rounding_share * (std::abs(first) + std::abs(second));
  return static_cast<int>(first - second > doubt) - static_cast<int>(second - first > doubt);
}

/// Whether a side of `a` through all the shared corners has the rest of `b` surely outside it.
bool side_parts(const Shadow& a, const Shadow& b, int shared) {
  const int inside = sure_sign(a[1] - a[0], a[2] - a[0]);
  for (int k = 0; k < 3 && inside != 0; ++k) {
    const Vec2 side = a[(k + 1) % 3] - a[k];
    bool parts = shared == 0 || (shared < 3 && k == 0) || (shared == 1 && k == 2);
    for (int i = shared; i < 3 && parts; ++i) {
      parts = sure_sign(side, b[i] - a[k]) == -inside;
    }
    if (parts) {
      return true;
    }
  }
  return false;
}

/// Triangles that lie opposite each other at a corner have their sides in line. A line across
/// parts them.
bool corner_parts(const Shadow& a, const Shadow& b) {
  const Vec2 line = a[2] - a[1];
  const int own = sure_sign(line, a[1] - a[0]);
  return own != 0 && sure_sign(line, a[2] - a[0]) == own && sure_sign(line, b[1] - a[0]) == -own &&
         sure_sign(line, b[2] - a[0]) == -own;
}

bool surely_apart(const Corners& a, const Corners& b, int shared) {
  const Vec3 up = cross(a[1] - a[0], a[2] - a[0]);
  const Vec3 size{std::abs(up.x), std::abs(up.y), std::abs(up.z)};
  const int axis = size.x >= std::max(size.y, size.z) ? 0 : (size.y >= size.z ? 1 : 2);
  const Shadow first = shadow(a, axis);
  const Shadow second = shadow(b, axis);
  return side_parts(first, second, shared) || (shared == 1 && corner_parts(first, second)) ||
         side_parts(second, first, shared);
}

/// An axis along which the triangle's shadow has area; -1 if it has none itself.
int open_axis(const Corners& corners) {
  for (int axis = 0; axis < 3; ++axis) {
    const auto [a, b, c] = shadow(corners, axis);
    if (orientation(a, b, c) != 0) {
      return axis;
    }
  }
  return -1;
}

/// In a plane the two are apart only if the line of the segment or of a side parts them.
bool meets_in_plane(Vec2 p, Vec2 q, const Shadow& triangle) {
  const int outside = -orientation(triangle[0], triangle[1], triangle[2]);
  int sum = 0;
  for (int k = 0; k < 3; ++k) {
    const Vec2 next = triangle[(k + 1) % 3];
    if (orientation(triangle[k], next, p) == outside &&
        orientation(triangle[k], next, q) == outside) {
      return false;
    }
    sum += orientation(p, q, triangle[k]);
  }
  return std::abs(sum) != 3;
}

bool segment_meets(Vec3 p, Vec3 q, const Corners& triangle, int axis) {
  const auto& [a, b, c] = triangle;
  const int from = orientation(a, b, c, p);
  if (from == orientation(a, b, c, q)) {
    return from == 0 && meets_in_plane(shadow(p, axis), shadow(q, axis), shadow(triangle, axis));
  }
  const auto [low, high] =
      std::minmax({orientation(p, q, a, b), orientation(p, q, b, c), orientation(p, q, c, a)});
  return low * high >= 0;
}

bool exactly_intersect(const Corners& a, const Corners& b, int shared) {
  const int axis_a = open_axis(a);
  const int axis_b = open_axis(b);
  if (axis_a < 0 || axis_b < 0) {
    return false;
  }
  if (shared == 2) {
    const auto [p, q, r] = shadow(a, axis_a);
    return orientation(p, q, r) == orientation(p, q, shadow(b[2], axis_a)) &&
           orientation(a[0], a[1], a[2], b[2]) == 0;
  }
  // From a shared corner, whatever else the two share reaches the far side of one of them.
  for (int k = 0; k < 3; ++k) {
    if ((shared != 1 || k == 1) && (segment_meets(a[k], a[(k + 1) % 3], b, axis_b) ||
                                    segment_meets(b[k], b[(k + 1) % 3], a, axis_a))) {
      return true;
    }
  }
  return false;
}

}  // namespace

bool triangles_intersect(const Mesh& mesh, Index a, Index b) {
  Triangle first = mesh.triangles[a];
  Triangle second = mesh.triangles[b];
  int shared = 0;  // These come first in both.
  for (int i = 0; i < 3; ++i) {
    for (int j = shared; j < 3; ++j) {
      if (first[i] == second[j]) {
        std::swap(first[i], first[shared]);
        std::swap(second[j], second[shared]);
        ++shared;
        break;
      }
    }
  }
  const auto& points = mesh.vertices;
  const Corners one{points[first[0]], points[first[1]], points[first[2]]};
  const Corners other{points[second[0]], points[second[1]], points[second[2]]};
  return !surely_apart(one, other, shared) && exactly_intersect(one, other, shared);
}

std::vector<std::array<Index, 2>> self_intersections(const Mesh& mesh) {
  std::vector<std::array<Index, 2>> pairs;
  BoxTree::of_triangles(mesh).for_each_pair([&](Index a, Index b) {
    if (triangles_intersect(mesh, a, b)) {
      pairs.push_back({std::min(a, b), std::max(a, b)});
    }
  });
  std::ranges::sort(pairs);
  return pairs;
}

}  // namespace moldwright::mesh

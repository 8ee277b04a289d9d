#include "moldwright/io/detail/polygon.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include "moldwright/io/detail/reading.hpp"
#include "moldwright/io/limits.hpp"
#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::io::detail {
namespace {

using mesh::Index;

/// Corners that turn by less than this many radians were straight before they were rounded.
constexpr double straight_turn = 1e-6;

/// Cuts along the shorter diagonal, unless that lies outside.
void add_quad(mesh::Mesh& mesh, std::span<const Index> corners) {
  const auto at = [&](int i) { return mesh.vertices[corners[i % 4]]; };
  const auto fits = [&](int i) {
    const Vec3 diagonal = at(i + 2) - at(i);
    const Vec3 first = cross(at(i + 1) - at(i), diagonal);
    const Vec3 second = cross(diagonal, at(i + 3) - at(i));
    return dot(first, second) > straight_turn * squared_norm(first + second);
  };
  const int shorter = squared_norm(at(3) - at(1)) < squared_norm(at(2) - at(0)) ? 1 : 0;
  const int i = fits(shorter) || !fits(1 - shorter) ? shorter : 1 - shorter;
  mesh.triangles.push_back({corners[i], corners[i + 1], corners[i + 2]});
  mesh.triangles.push_back({corners[i], corners[i + 2], corners[(i + 3) % 4]});
}

/// The corners as seen from the side on which they run counterclockwise.
std::vector<Vec2> flatten(const mesh::Mesh& mesh, std::span<const Index> corners) {
  const auto at = [&](std::size_t i) {
    return mesh.vertices[corners[i]] - mesh.vertices[corners[0]];
  };
  Vec3 normal;
  for (std::size_t i = 2; i < corners.size(); ++i) {
    normal += cross(at(i - 1), at(i));
  }
  const Vec3 u = perpendicular(normal);
  const Vec3 v = cross(normalized(normal), u);
  std::vector<Vec2> points;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    points.push_back({dot(at(i), u), dot(at(i), v)});
  }
  return points;
}

/// A polygon that loses one corner at a time.
class Outline {
 public:
  explicit Outline(std::vector<Vec2> points) : points_(std::move(points)) {
    const auto size = static_cast<Index>(points_.size());
    for (Index i = 0; i < size; ++i) {
      links_.push_back({(i + size - 1) % size, (i + 1) % size});
    }
    std::vector<Box> boxes;
    for (Index i = 0; i < size; ++i) {
      if (!is_convex(i)) {
        hollows_.push_back(i);
        boxes.push_back({lifted(i), lifted(i)});
      }
    }
    tree_.emplace(boxes);
  }

  Index previous(Index i) const { return links_[i][0]; }
  Index next(Index i) const { return links_[i][1]; }

  /// Whether the corner is convex, and no other lies in the triangle that it spans.
  bool is_ear(Index i) const {
    if (!is_convex(i)) {
      return false;
    }
    const mesh::Triangle ear{previous(i), i, next(i)};
    const Box box = mesh::bounds({lifted(ear[0]), lifted(ear[1]), lifted(ear[2])});
    const Box room = box.grown(straight_turn * box.diagonal());
    const auto cost = [&](const Box& other) {
      return other.meets(room) && meets(ear, other) ? 0 : infinity;
    };
    double bound = 1;  // Lowered to end the search at the first corner inside.
    tree_->search(cost, bound, [&](Index item) {
      // The bridge to a hole visits its ends twice, so a corner may lie on one of the ear's own.
      const Index other = hollows_[item];
      const auto same = [&](Index own) { return points_[own] == points_[other]; };
      if (next(previous(other)) == other && std::ranges::none_of(ear, same)) {
        bound = 0;
      }
    });
    return bound > 0;
  }

  void remove(Index i) {
    links_[previous(i)][1] = next(i);
    links_[next(i)][0] = previous(i);
  }

 private:
  Vec3 lifted(Index i) const { return {points_[i].x, points_[i].y, 0}; }

  bool is_convex(Index i) const {
    const Vec2 in = points_[i] - points_[previous(i)];
    const Vec2 out = points_[next(i)] - points_[i];
    return cross(in, out) > straight_turn * norm(in) * norm(out);
  }

  /// Whether no side of the ear has all of the box beyond it.
  bool meets(const mesh::Triangle& ear, const Box& box) const {
    for (int k = 0; k < 3; ++k) {
      const Vec2 from = points_[ear[k]];
      const Vec2 side = points_[ear[(k + 1) % 3]] - from;
      const Vec2 inmost{side.y > 0 ? box.low.x : box.high.x, side.x > 0 ? box.high.y : box.low.y};
      if (cross(side, inmost - from) < -straight_turn * dot(side, side)) {
        return false;
      }
    }
    return true;
  }

  std::vector<Vec2> points_;
  std::vector<std::array<Index, 2>> links_;
  std::vector<Index> hollows_;  ///< The corners that are not convex: only they can spoil an ear.
  std::optional<mesh::BoxTree> tree_;
};

void clip_ears(mesh::Mesh& mesh, std::span<const Index> corners) {
  Outline outline(flatten(mesh, corners));
  Index at = 0;
  bool has_ears = true;  // A polygon that crosses itself may have none, and is cut anywhere.
  for (std::size_t left = corners.size(); left >= 3; --left) {
    for (std::size_t tried = 0; has_ears && !outline.is_ear(at); at = outline.next(at)) {
      has_ears = ++tried < left;
    }
    mesh.triangles.push_back(
        {corners[outline.previous(at)], corners[at], corners[outline.next(at)]});
    outline.remove(at);
    // Passing over a corner halves the polygon each time around, and makes no fan of slivers.
    at = outline.next(outline.next(at));
  }
}

}  // namespace

void add_polygon(mesh::Mesh& mesh, std::span<const Index> corners) {
  while (corners.size() > 3 && corners.front() == corners.back()) {
    corners = corners.first(corners.size() - 1);
  }
  if (corners.size() < 3) {
    return;
  }
  require_within(corners.size(), limits::polygon_corners, "corners in one polygon");
  require_within(mesh.triangles.size() + corners.size() - 2, limits::triangles, "triangles");
  if (corners.size() == 3) {
    mesh.triangles.push_back({corners[0], corners[1], corners[2]});
  } else if (corners.size() == 4) {
    add_quad(mesh, corners);
  } else {
    std::vector<Index> distinct(corners.begin(), corners.end());
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    clip_ears(mesh, distinct);
  }
}

void add_polygon(mesh::TexturedMesh& textured, std::span<const Index> corners,
                 std::span<const Vec2> uvs) {
  add_polygon(textured.mesh, corners);
  thread_local std::vector<std::pair<Index, Index>> places;
  places.clear();
  for (Index i = 0; i < corners.size(); ++i) {
    places.emplace_back(corners[i], i);
  }
  std::ranges::sort(places);
  const auto uv_at = [&](Index vertex) {
    return uvs[std::ranges::lower_bound(places, std::pair{vertex, Index{0}})->second];
  };
  for (std::size_t t = textured.uvs.size(); t < textured.mesh.triangles.size(); ++t) {
    const auto [a, b, c] = textured.mesh.triangles[t];
    textured.uvs.push_back({uv_at(a), uv_at(b), uv_at(c)});
  }
}

}  // namespace moldwright::io::detail

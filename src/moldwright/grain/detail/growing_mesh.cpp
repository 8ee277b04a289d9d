#include "moldwright/grain/detail/growing_mesh.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include "moldwright/mesh/delaunay.hpp"

namespace moldwright::grain::detail {
namespace {

/// A thinner carrier triangle counts as this high, for each unit of its first side.
constexpr double least_height = 1e-3;
/// Four points this near to one circle, relatively, keep their diagonal. So flipping ends.
constexpr double circle_margin = 1e-9;

std::vector<mesh::Triangle> fill(const std::vector<Node>& nodes,
                                 const std::vector<Index>& outline) {
  if (outline.size() == 3) {
    return {{outline[0], outline[1], outline[2]}};
  }
  std::vector<Vec2> points;
  std::vector<std::array<Index, 2>> border;
  for (Index i = 0; i < outline.size(); ++i) {
    points.push_back(
        {static_cast<double>(nodes[outline[i]].u), static_cast<double>(nodes[outline[i]].v)});
    border.push_back({i, static_cast<Index>((i + 1) % outline.size())});
  }
  std::vector<mesh::Triangle> triangles = mesh::triangulate(points, border);
  for (mesh::Triangle& triangle : triangles) {
    triangle = {outline[triangle[0]], outline[triangle[1]], outline[triangle[2]]};
  }
  return triangles;
}

}  // namespace

GrowingMesh::GrowingMesh(std::vector<Node> nodes, const std::vector<Index>& outline,
                         const std::array<Vec3, 3>& shape)
    : nodes_(std::move(nodes)), links_(fill(nodes_, outline), nodes_.size()) {
  const Vec3 first = shape[1] - shape[0];
  const Vec3 second = shape[2] - shape[0];
  skew_ =
      Vec2{dot(first, second), norm(cross(first, second))} / std::max(squared_norm(first), 1e-300);
  skew_.y = std::max(skew_.y, least_height);
  for (Index side = 0; side < links_.side_count(); side += 3) {
    touch(side);
  }
  restore_delaunay();
}

void GrowingMesh::touch(Index side) {
  const Index first = side - side % 3;
  changed_.push_back(side / 3);
  unsure_.insert(unsure_.end(), {first, first + 1, first + 2});
}

bool GrowingMesh::should_flip(Index side) const {
  const Index twin = links_.twin(side);
  if (twin == no_index) {
    return false;
  }
  const Node a = nodes_[links_.from(side)];
  const Node b = nodes_[links_.to(side)];
  const Node c = nodes_[links_.apex(side)];
  const Node d = nodes_[links_.apex(twin)];
  if (turn(a, d, c) <= 0 || turn(d, b, c) <= 0) {
    return false;
  }
  const auto from_d = [&](Node node) {
    return Vec2{static_cast<double>(node.u - d.u), 0} + static_cast<double>(node.v - d.v) * skew_;
  };
  const std::array p{from_d(a), from_d(b), from_d(c)};
  double sum = 0;
  double size = 0;
  for (int k = 0; k < 3; ++k) {
    const double term = dot(p[k], p[k]) * cross(p[(k + 1) % 3], p[(k + 2) % 3]);
    sum += term;
    size += dot(p[k], p[k]) * dot(p[(k + 1) % 3], p[(k + 1) % 3]);
  }
  return sum > circle_margin * size;
}

void GrowingMesh::restore_delaunay() {
  while (!unsure_.empty()) {
    const Index side = unsure_.back();
    unsure_.pop_back();
    if (should_flip(side)) {
      links_.flip(side);
      touch(side);
      touch(links_.twin(side));
    }
  }
}

bool GrowingMesh::insert(Node node, Index triangle, Index on_side) {
  const auto leaves_area = [&](Index side) {
    return turn(nodes_[links_.from(side)], nodes_[links_.to(side)], node) > 0;
  };
  for (Index side = 3 * triangle; side < 3 * triangle + 3 && on_side == no_index; ++side) {
    on_side = leaves_area(side) ? no_index : side;
  }
  const auto vertex = static_cast<Index>(nodes_.size());
  if (on_side == no_index) {
    links_.split_triangle(3 * triangle, vertex);
  } else {
    for (const Index side : {on_side, links_.twin(on_side)}) {
      if (side == no_index || !leaves_area(mesh::next_corner(side)) ||
          !leaves_area(mesh::previous_corner(side))) {
        return false;
      }
    }
    links_.split_edge(on_side, vertex);
  }
  nodes_.push_back(node);
  std::vector<Index> star;
  links_.star(vertex, star);
  std::ranges::for_each(star, [&](Index side) { touch(side); });
  restore_delaunay();
  return true;
}

Index GrowingMesh::locate(Node node, Index start) const {
  Index side = 3 * start;
  // Triangles that are only nearly Delaunay could lead the walk in a circle.
  for (Index passed = 0, left = 3 * links_.side_count(); passed < 3; --left, ++passed) {
    if (turn(nodes_[links_.from(side)], nodes_[links_.to(side)], node) < 0) {
      side = links_.twin(side);
      passed = 0;
    }
    if (side == no_index || left == 0) {
      return no_index;
    }
    side = mesh::next_corner(side);
  }
  return side / 3;
}

std::vector<Index> GrowingMesh::take_changed() {
  std::ranges::sort(changed_);
  changed_.erase(std::unique(changed_.begin(), changed_.end()), changed_.end());
  return std::exchange(changed_, {});
}

}  // namespace moldwright::grain::detail

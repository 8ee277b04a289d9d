#include "moldwright/verify/detail/tight_tree.hpp"

#include "moldwright/core/parallel.hpp"

namespace moldwright::verify::detail {
namespace {

constexpr mesh::Index most_in_leaf = 4;

/// Across the mean normal, and along the longest edge, which suits a row of slivers.
std::array<Vec3, 3> axes_of(const mesh::Mesh& mesh, std::span<const mesh::Index> triangles) {
  // Any axes are right, so a few triangles may choose them.
  const std::size_t stride = 1 + triangles.size() / 32;
  Vec3 sum;
  Vec3 longest;
  for (std::size_t i = 0; i < triangles.size(); i += stride) {
    const auto corners = mesh.corners(triangles[i]);
    const Vec3 area = mesh::area_vector(corners);
    sum += dot(area, sum) < 0 ? -area : area;
    for (int k = 0; k < 3; ++k) {
      const Vec3 edge = corners[(k + 1) % 3] - corners[k];
      longest = squared_norm(edge) > squared_norm(longest) ? edge : longest;
    }
  }
  const Vec3 normal = norm(sum) > 1e-20 ? normalized(sum.z < 0 ? -sum : sum) : Vec3{0, 0, 1};
  const Vec3 side = cross(normal, normalized(longest));
  const Vec3 across = norm(side) > 0.1 ? normalized(side) : perpendicular(normal);
  return {cross(across, normal), across, normal};
}

}  // namespace

// The box tree splits at the median too, so halves of its order lie together.
TightTree::TightTree(const Surface& surface) : order_(surface.queries.tree().order()) {
  std::vector<std::span<mesh::Index>> spans;
  add_nodes(0, static_cast<mesh::Index>(order_.size()), spans);
  parallel_for(nodes_.size(), [&](std::size_t at) {
    Node& node = nodes_[at];
    const std::array<Vec3, 3> axes = axes_of(surface.mesh, spans[at]);
    Box turned;
    for (const mesh::Index triangle : spans[at]) {
      for (const Vec3 p : surface.mesh.corners(triangle)) {
        node.upright.add(p);
        turned.add(Vec3{dot(axes[0], p), dot(axes[1], p), dot(axes[2], p)});
      }
    }
    node.leaning = {mesh::mix(axes, turned.center()), axes, 0.5 * turned.size()};
  });
}

void TightTree::add_nodes(mesh::Index first, mesh::Index count,
                          std::vector<std::span<mesh::Index>>& spans) {
  const std::size_t at = nodes_.size();
  nodes_.push_back({{}, {}, first, count});
  spans.push_back(std::span(order_).subspan(first, count));
  if (count > most_in_leaf) {
    add_nodes(first, count / 2, spans);
    nodes_[at].first = static_cast<mesh::Index>(nodes_.size());
    nodes_[at].count = 0;
    add_nodes(first + count / 2, count - count / 2, spans);
  }
}

}  // namespace moldwright::verify::detail

#include "moldwright/grain/detail/project/shadow.hpp"

namespace moldwright::grain::detail {
namespace {

/// A point this near to a triangle lies under it, mm.
constexpr double touching = 1e-9;

/// The weights of the corners at `point`, and how far it is beside the triangle. A triangle that
/// does not face up is infinitely far.
std::pair<Vec3, double> locate(const std::array<Vec3, 3>& corners, Vec2 point) {
  std::array<double, 3> areas{};
  double gap = infinity;
  for (int k = 0; k < 3; ++k) {
    const Vec2 from = in_plane(corners[(k + 1) % 3]) - point;
    const Vec2 side = in_plane(corners[(k + 2) % 3] - corners[(k + 1) % 3]);
    areas[k] = cross(from, side);
    const Vec2 foot = from + std::clamp(-dot(from, side) / dot(side, side), 0.0, 1.0) * side;
    gap = std::min(gap, dot(foot, foot));
  }
  const double area = areas[0] + areas[1] + areas[2];
  if (!(area > 0)) {
    return {{}, infinity};
  }
  return {Vec3{areas[0], areas[1], areas[2]} / area,
          std::ranges::min(areas) >= 0 ? 0 : std::sqrt(gap)};
}

mesh::BoxTree flat_tree(mesh::Mesh mesh) {
  for (Vec3& vertex : mesh.vertices) {
    vertex.z = 0;
  }
  return mesh::BoxTree::of_triangles(mesh);
}

}  // namespace

Shadow::Shadow(mesh::Mesh mesh) : mesh_(std::move(mesh)), tree_(flat_tree(mesh_)) {}

std::optional<Shadow::Hit> Shadow::find(Vec2 point, double reach, mesh::Index guess) const {
  std::optional<Hit> best;
  double least = reach + touching;
  const auto visit = [&](mesh::Index triangle) {
    if (const auto [weights, gap] = locate(mesh_.corners(triangle), point); gap < least) {
      least = gap;
      best = {triangle, weights};
    }
  };
  if (guess != mesh::no_index) {
    visit(guess);
  }
  tree_.search(
      [&](const Box& box) {
        return norm(Vec2{std::max({box.low.x - point.x, point.x - box.high.x, 0.0}),
                         std::max({box.low.y - point.y, point.y - box.high.y, 0.0})});
      },
      least, visit);
  return best;
}

}  // namespace moldwright::grain::detail

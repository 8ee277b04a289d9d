#include "moldwright/drawing/detail/screen.hpp"

namespace moldwright::drawing::detail {
namespace {

// Far above the rounding of doubles and far below any tolerance, as a share of the mesh's size.
constexpr double overlap_share = 1e-9;

mesh::Mesh seen_by(const Camera& camera, const mesh::Mesh& mesh) {
  mesh::Mesh seen{mesh.vertices, mesh.triangles, {}};
  for (Vec3& vertex : seen.vertices) {
    vertex = camera(vertex);
  }
  return seen;
}

}  // namespace

Screen::Screen(const mesh::Mesh& mesh, const Camera& camera)
    : seen_(seen_by(camera, mesh)),
      tree_(mesh::BoxTree::of_triangles(seen_)),
      overlap_(overlap_share * mesh::bounds(seen_).diagonal()) {}

Span Screen::behind(mesh::Index triangle, Vec3 a, Vec3 b, double slack) const {
  const auto corners = seen_.corners(triangle);
  const Vec3 normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
  const double sense = normal.z > 0 ? 1 : -1;
  const double offset = slack * norm(normal);
  Span span;
  span.clip(sense * dot(normal, corners[0] - a) - offset,
            sense * dot(normal, corners[0] - b) - offset);
  for (int k = 0; k < 3 && !span.empty(); ++k) {
    const Vec2 side = on_paper(corners[(k + 1) % 3] - corners[k]);
    const double room = overlap_ * norm(side);
    if (std::abs(normal.z) <= room) {
      return {0, 0};  // Seen edge-on, it hides nothing.
    }
    span.clip(sense * cross(side, on_paper(a - corners[k])) + room,
              sense * cross(side, on_paper(b - corners[k])) + room);
  }
  return span;
}

Cover Screen::hidden(Vec3 a, Vec3 b, double slack) const {
  // Gaps as narrow as the slack are those of triangles seen nearly edge-on.
  constexpr double widest_gap = 0.25;
  Cover cover(std::min(widest_gap, slack / norm(on_paper(b - a))));
  double bound = infinity;
  const auto cost = [&](const Box& tight) {
    const Box box = tight.grown(overlap_);
    Span span;
    span.clip(a.x - box.low.x, b.x - box.low.x);
    span.clip(box.high.x - a.x, box.high.x - b.x);
    span.clip(a.y - box.low.y, b.y - box.low.y);
    span.clip(box.high.y - a.y, box.high.y - b.y);
    span.clip(box.high.z - slack - a.z, box.high.z - slack - b.z);
    return span.empty() || cover.holds(span) ? infinity : -box.high.z;
  };
  tree_.search(cost, bound, [&](mesh::Index triangle) {
    cover.add(behind(triangle, a, b, slack));
    if (cover.holds({})) {
      bound = -infinity;
    }
  });
  return cover;
}

}  // namespace moldwright::drawing::detail

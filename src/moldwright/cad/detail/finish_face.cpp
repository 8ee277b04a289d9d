#include "moldwright/cad/detail/gauge.hpp"

namespace moldwright::cad::detail {
namespace {

using mesh::CubicNodes;

Vec3 gap_from_neighbors(const Patch& patch, Index vertex, const std::vector<Vec3>& gaps) {
  std::vector<Index> star;
  patch.links.star(vertex, star);
  Vec3 sum;
  double weights = 0;
  for (const Index side : star) {
    const double weight = 1 / (patch.length(side) + patch.sizing.weld);
    sum += weight * gaps[patch.links.to(side)];
    weights += weight;
  }
  return sum / weights;
}

/// For each vertex, its share of the gaps between the surface and the edges' curves.
std::vector<Vec3> spread_gaps(const Patch& patch) {
  std::vector<Vec3> gaps(patch.vertices.size());
  std::vector<Index> front;
  for (Index v = 0; v < patch.outline.size(); ++v) {
    gaps[v] = patch.outline[v].side[0] - patch.vertices[v].point;
    front.push_back(v);
  }
  std::vector<bool> reached(patch.vertices.size());
  std::vector<Index> star;
  for (std::size_t i = 0; i < front.size(); ++i) {
    patch.links.star(front[i], star);
    for (const Index side : star) {
      const Index next = patch.links.to(side);
      if (!patch.on_border(next) && !reached[next] &&
          norm(gaps[front[i]]) > gap_slope * patch.length(side)) {
        reached[next] = true;
        gaps[next] = gap_from_neighbors(patch, next, gaps);
        front.push_back(next);
      }
    }
  }
  for (int pass = 0; pass < 4; ++pass) {
    for (std::size_t i = patch.outline.size(); i < front.size(); ++i) {
      gaps[front[i]] = gap_from_neighbors(patch, front[i], gaps);
    }
  }
  return gaps;
}

void add_nodes(const Patch& patch, Gauge& gauge, Index first, const std::vector<Vec3>& gaps,
               FaceMesh& out) {
  const CubicNodes feet = gauge.side_nodes(first);
  const auto [a, b, c] = patch.links.triangle(first);
  CubicNodes shifts = mesh::flat_nodes({gaps[a], gaps[b], gaps[c]});
  CubicNodes& nodes = out.nodes.emplace_back();
  double widest = 0;
  for (int n = 0; n < 9; ++n) {
    const Post* post = n < 3 ? nullptr : patch.post_of(first + (n - 3) / 2);
    nodes[n] = n < 3 ? out.points[patch.links.from(first + n)]
                     : (post ? post->side[2 - n % 2] : feet[n] + shifts[n]);
    shifts[n] = nodes[n] - feet[n];
    widest = std::max(widest, norm(shifts[n]));
  }
  nodes[9] = gauge.verdict(first).middle + natural_middle(shifts);
  out.gap = std::max(out.gap, widest);
  out.errors.push_back(gauge.verdict(first).error + widest);
}

}  // namespace

FaceMesh finish_face(const Patch& patch, Gauge& gauge) {
  FaceMesh out;
  const std::vector<Vec3> gaps = spread_gaps(patch);
  for (std::size_t v = 0; v < patch.vertices.size(); ++v) {
    out.points.push_back(patch.on_border(v) ? patch.outline[v].side[0]
                                            : patch.vertices[v].point + gaps[v]);
  }
  for (Index first = 0; first < patch.links.side_count(); first += 3) {
    if (!patch.links.removed(first)) {
      out.triangles.push_back(patch.links.triangle(first));
      out.normals.push_back(patch.normals(patch.links.triangle(first)));
      if (patch.sizing.style == Style::curved) {
        add_nodes(patch, gauge, first, gaps, out);
      }
    }
  }
  out.outline = patch.outline;
  return out;
}

}  // namespace moldwright::cad::detail

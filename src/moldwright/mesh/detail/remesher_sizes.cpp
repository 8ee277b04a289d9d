#include <algorithm>
#include <queue>

#include "moldwright/mesh/detail/remesher.hpp"

namespace moldwright::mesh::detail {
namespace {

/// An edge that turns by less than this says more about noise than about curvature, radians.
constexpr double telling_turn = radians(18);
/// A cubic follows a step between two tangent planes to about this fraction of its height.
constexpr double tolerance_per_step = 0.04;
/// Edges next to a short chain are at most this many times as long as it.
constexpr double size_per_chain = 3;

}  // namespace

void Remesher::set_spacing(double spacing) {
  spacing_ = spacing;
  for (Vertex& vertex : mesh_.vertices) {
    vertex.size = std::min(vertex.size, spacing);
    vertex.awake = waking_rounds;
  }
}

bool Remesher::shrink(Index triangle, double factor, double least) {
  const Index first = 3 * triangle;
  const std::array<Vec3, 3> points{mesh_.point(first), mesh_.point(first + 1),
                                   mesh_.point(first + 2)};
  const Index longest = longest_side(points);
  const double size =
      std::max({factor * distance(points[longest], points[(longest + 1) % 3]), least});
  bool changed = false;
  for (Index corner = first; corner < first + 3; ++corner) {
    if (size < mesh_.vertex(corner).size) {
      mesh_.vertex(corner).size = size;
      wake(corner);
      changed = true;
    }
  }
  return changed;
}

/// Above 1 if a low detail lies between two corners: no arc joins their tangent planes.
double Remesher::step_excess(Index from, Index to) const {
  const double step =
      tolerance_per_step / 2 *
      std::abs(dot(mesh_.normal(from) + mesh_.normal(to), mesh_.point(to) - mesh_.point(from)));
  if (step < mesh_.surface->least_tolerance()) {
    return 0;
  }
  return step / std::max(mesh_.surface->tolerance(mesh_.wedge(from).triangle),
                         mesh_.surface->tolerance(mesh_.wedge(to).triangle));
}

void Remesher::update_sizes() {
  const Chains& chains = mesh_.surface->chains();
  for (const Index side : awake_) {
    if (!is_awake_edge(side)) {
      continue;
    }
    const Index end = next_corner(side);
    const double length = distance(mesh_.point(side), mesh_.point(end));
    double turn = distance(mesh_.normal(side), mesh_.normal(end));
    double size = step_excess(side, end) > 1 ? short_edge * length : infinity;
    if (mesh_.on_chain(side)) {
      const Track track = mesh_.corners[side].track;
      const auto [from, to] = mesh_.places(side);
      turn = std::max(turn, chains.turn(track, from, to));
      size = std::min(size, std::max(size_per_chain * chains.length(track), 4 * least_size_));
    }
    if (turn > telling_turn) {
      size = std::min(size, length * usual_turn / turn);
    }
    size = std::max(size, least_size_);
    for (const Index corner : {side, end}) {
      if (size < 0.95 * mesh_.vertex(corner).size) {
        mesh_.vertex(corner).size = size;
        wake(corner);
      }
    }
  }
}

void Remesher::grade_sizes() {
  std::priority_queue<std::pair<double, Index>> waiting;
  ++pass_;
  for (const Index corner : awake_) {
    if (mesh_.corners[corner].vertex != no_index) {
      Vertex& vertex = mesh_.vertex(corner);
      if (vertex.awake != 0 && vertex.size < spacing_ &&
          std::exchange(vertex.visit, pass_) != pass_) {
        waiting.emplace(-vertex.size, corner);
      }
    }
  }
  while (!waiting.empty()) {
    const auto [key, corner] = waiting.top();
    waiting.pop();
    const Vertex& from = mesh_.vertex(corner);
    if (-key > from.size) {
      continue;
    }
    mesh_.gather(corner, fan_);
    for (const Index at : fan_) {
      for (const Index other : {next_corner(at), previous_corner(at)}) {
        Vertex& to = mesh_.vertex(other);
        const double size = from.size + grading * distance(from.point, to.point);
        if (size < 0.95 * to.size) {
          to.size = size;
          wake(other);
          waiting.emplace(-size, other);
        }
      }
    }
  }
}

}  // namespace moldwright::mesh::detail

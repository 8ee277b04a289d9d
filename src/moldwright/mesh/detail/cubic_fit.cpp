#include "moldwright/mesh/detail/cubic_fit.hpp"

#include <algorithm>
#include <utility>

#include "moldwright/core/parallel.hpp"

namespace moldwright::mesh::detail {
namespace {

/// The Jacobian keeps at least this share of the flat triangle's, along its normal.
constexpr double least_jacobian = 0.15;
/// The Jacobian is tried on a lattice with this many steps a side.
constexpr int lattice_steps = 6;
/// Nodes within this share of the least height from their flat places cannot fold a triangle.
constexpr double harmless_shift = 0.015;
/// A folded triangle's bulge is cut by this factor at a time, and dropped after so many cuts.
constexpr double straightening = 0.7;
constexpr int most_cuts = 6;
/// A cubic through evenly spaced nodes errs most at about this share of the way from an end.
constexpr double worst_share = 0.13;

/// The middle node that makes a quadratic triangle come out exactly.
Vec3 middle_guess(const CubicNodes& nodes) {
  Vec3 sum;
  for (int i = 1; i < 9; ++i) {
    sum += (i < 3 ? -1.0 / 6 : 0.25) * (nodes[i] - nodes[0]);
  }
  return nodes[0] + sum;
}

bool folds(const CubicNodes& nodes) {
  const std::array<Vec3, 3> corners{nodes[0], nodes[1], nodes[2]};
  const CubicNodes flat = flat_nodes(corners);
  const Vec3 up = 2 * area_vector(corners);
  const Index base = longest_side(corners);
  const double harmless = harmless_shift * norm(up) / distance(nodes[base], nodes[(base + 1) % 3]);
  if (std::ranges::equal(nodes, flat, [&](Vec3 a, Vec3 b) {
        return a == b || squared_norm(a - b) < harmless * harmless;
      })) {
    return false;
  }
  constexpr double step = 1e-3;
  for (int i = 0; i <= lattice_steps; ++i) {
    for (int j = 0; i + j <= lattice_steps; ++j) {
      const double u = static_cast<double>(i) / lattice_steps;
      const double v = static_cast<double>(j) / lattice_steps;
      const Vec3 at = cubic_point(nodes, u, v);
      const Vec3 jacobian =
          cross(cubic_point(nodes, u + step, v) - at, cubic_point(nodes, u, v + step) - at) /
          (step * step);
      if (dot(jacobian, up) <= least_jacobian * std::max(norm(up), norm(jacobian)) * norm(up)) {
        return true;
      }
    }
  }
  return false;
}

template <class Work>
void for_each_triangle(std::size_t count, const Work& work) {
  parallel_in_blocks(count, 256, work);
}

}  // namespace

void CubicFit::update() {
  keep_unchanged();
  for_each_triangle(nodes_.size(), [&](Index t) {
    for (Index side = 3 * t; side < 3 * t + 3 && !findings_[t].known; ++side) {
      nodes_[t][side % 3] = mesh_->point(side);
      fit_side(side);
    }
  });
  for_each_triangle(nodes_.size(), [&](Index t) {
    if (!findings_[t].known) {
      fit_middle(t);
      measure(t);
    }
  });
}

void CubicFit::keep_unchanged() {
  const auto old_nodes = std::exchange(nodes_, std::vector<CubicNodes>(mesh_->sides() / 3));
  const auto old_findings = std::exchange(findings_, std::vector<Finding>(nodes_.size()));
  for (Index t = 0; t < mesh_->labels.size(); ++t) {
    const CubicNodes& old = old_nodes[mesh_->labels[t]];
    if (old[0] == mesh_->point(3 * t) && old[1] == mesh_->point(3 * t + 1) &&
        old[2] == mesh_->point(3 * t + 2)) {
      nodes_[t] = old;
      findings_[t] = old_findings[mesh_->labels[t]];
    }
  }
  for (Index side = 0; side < 3 * mesh_->labels.size(); ++side) {
    if (const CubicNodes& nodes = nodes_[side / 3]; findings_[side / 3].known) {
      set_side(side, nodes[3 + 2 * (side % 3)], nodes[4 + 2 * (side % 3)]);
    }
  }
}

/// Of two new triangles, the first fits the side for both.
void CubicFit::fit_side(Index side) {
  const Index twin = mesh_->twin(side);
  if (twin != no_index && (twin < side || findings_[twin / 3].known)) {
    return;
  }
  if (mesh_->is_frozen(side) || (twin != no_index && mesh_->is_frozen(twin))) {
    const Vec3 from = mesh_->point(side);
    const Vec3 to = mesh_->point(next_corner(side));
    set_side(side, lerp(from, to, 1.0 / 3), lerp(to, from, 1.0 / 3));
  } else {
    set_side(side, mesh_->spots(side, 1.0 / 3)[0].point, mesh_->spots(side, 2.0 / 3)[0].point);
  }
}

void CubicFit::set_side(Index side, Vec3 first, Vec3 second) {
  nodes_[side / 3][3 + 2 * (side % 3)] = first;
  nodes_[side / 3][4 + 2 * (side % 3)] = second;
  if (const Index twin = mesh_->twin(side); twin != no_index) {
    nodes_[twin / 3][3 + 2 * (twin % 3)] = second;
    nodes_[twin / 3][4 + 2 * (twin % 3)] = first;
  }
}

void CubicFit::fit_middle(Index triangle) {
  CubicNodes& nodes = nodes_[triangle];
  nodes[9] = mesh_->is_frozen(3 * triangle)
                 ? centroid({nodes[0], nodes[1], nodes[2]})
                 : mesh_->project(middle_guess(nodes), 3 * triangle).point;
}

/// The distance of a side's curve from its chain.
double CubicFit::side_deviation(Index side) const {
  double most = 0;
  for (const double share : {worst_share, 0.5, 1 - worst_share}) {
    std::array<double, 3> weights{};
    weights[side % 3] = 1 - share;
    weights[(side + 1) % 3] = share;
    const Vec3 point = cubic_point(nodes_[side / 3], weights[1], weights[2]);
    const Vec3 on_chain = mesh_->spots(side, share)[0].point;
    const Vec3 tangent = normalized(mesh_->spots(side, share + 0.01)[0].point - on_chain);
    most = std::max(most, norm(cross(point - on_chain, tangent)));
  }
  return most;
}

void CubicFit::measure(Index triangle) {
  double most = 0;
  for (Index corner = 3 * triangle; corner < 3 * triangle + 3 && !mesh_->is_frozen(corner);
       ++corner) {
    const auto try_at = [&](double to_next, double to_previous) {
      std::array<double, 3> weights{};
      weights[corner % 3] = 1 - to_next - to_previous;
      weights[(corner + 1) % 3] = to_next;
      weights[(corner + 2) % 3] = to_previous;
      const Vec3 point = cubic_point(nodes_[triangle], weights[1], weights[2]);
      const Spot spot = mesh_->project(point, corner);
      most = std::max(most, distance(point, spot.point));
    };
    try_at(worst_share, worst_share / 2);
    if (mesh_->on_chain(corner)) {
      most = std::max(most, side_deviation(corner));
    } else if (corner < mesh_->twin(corner)) {
      try_at(0.5, 0);
    }
  }
  findings_[triangle] = {most, folds(nodes_[triangle]), true};
}

void CubicFit::unfold() {
  std::vector<Index> waiting;
  for (Index t = 0; t < nodes_.size(); ++t) {
    if (is_folded(t)) {
      waiting.push_back(t);
    }
  }
  std::vector<int> cuts(nodes_.size(), 0);
  for (std::size_t next = 0; next < waiting.size(); ++next) {
    const Index t = waiting[next];
    CubicNodes& nodes = nodes_[t];
    const CubicNodes flat = flat_nodes({nodes[0], nodes[1], nodes[2]});
    while (folds(nodes)) {
      const double keep = ++cuts[t] > most_cuts ? 0 : straightening;
      const auto drawn = [&](Index i) { return lerp(flat[i], nodes[i], keep); };
      nodes[9] = drawn(9);
      for (Index k = 0; k < 3; ++k) {
        const Index twin = mesh_->twin(3 * t + k);
        const Vec3 before = nodes[3 + 2 * k] + nodes[4 + 2 * k];
        set_side(3 * t + k, drawn(3 + 2 * k), drawn(4 + 2 * k));
        if (twin != no_index) {
          nodes_[twin / 3][9] += 0.25 * (nodes[3 + 2 * k] + nodes[4 + 2 * k] - before);
          waiting.push_back(twin / 3);
        }
      }
    }
    measure(t);
  }
}

CurvedMesh CubicFit::release() {
  CurvedMesh result;
  result.mesh = mesh_->to_mesh();
  result.nodes = std::move(nodes_);
  for (Index first = 0; first < mesh_->sides(); first += 3) {
    result.normals.push_back(
        {mesh_->normal(first), mesh_->normal(first + 1), mesh_->normal(first + 2)});
    result.deviation = std::max(result.deviation, deviation(first / 3));
  }
  return result;
}

}  // namespace moldwright::mesh::detail

#include "moldwright/grain/detail/insertion.hpp"

#include <algorithm>
#include <cmath>
#include <queue>

#include "moldwright/grain/detail/worst_place.hpp"

namespace moldwright::grain::detail {
namespace {

/// A strip is this share of the shortest end segment wide, so that strips do not meet at a corner.
constexpr double strip_share = 0.4;
/// On an upright wall, an inner edge may be this much longer than the segments of the sides.
constexpr double longest_in_segments = 1.3;
/// How near to the border a vertex may be, in steps of the grid: as a rule, and as a last resort.
/// A near one leaves a sliver, whose normal is that of no surface.
constexpr double usual_steps = 0.5;
constexpr double fewest_steps = 0.1;

class Fitter {
 public:
  Fitter(const Target& target, const FineMesh& fine, Index triangle)
      : target_(target),
        fine_(fine),
        triangle_(triangle),
        grid_(target, triangle),
        shape_(target.carrier().mesh().corners(triangle)) {
    double segment = 0;
    bool is_upright = false;
    for (Index k = 0; k < 3; ++k) {
      const int least = target.least_segments(3 * triangle + k);
      segment = std::max(segment, distance(shape_[k], shape_[(k + 1) % 3]) / least);
      is_upright = is_upright || least > 1;
    }
    longest_ = is_upright ? longest_in_segments * segment : infinity;
  }

  FittedLattice fit(std::array<bool, 3> mitered) {
    std::vector<Node> nodes = add_border();
    const std::size_t border = nodes.size();
    const std::vector<Index> outline = add_strips(mitered, nodes);
    GrowingMesh mesh(std::move(nodes), outline, shape_);
    grow(mesh);
    std::vector<Vec2> inside;
    for (const Node node : std::span(mesh.nodes()).subspan(border)) {
      inside.push_back(spot_of(node));
    }
    for (Index triangle = 0; triangle < mesh.triangle_count(); ++triangle) {
      result_.lattice.triangles.push_back(mesh.links().triangle(3 * triangle));
    }
    result_.lattice.inside = Spots(inside);

    return std::move(result_);
  }

 private:
  struct Due {
    double excess = 0;
    Index triangle = 0;
    Index version = 0;
    WorstPlace place{};

    bool operator<(const Due& other) const {
      return std::pair(excess, triangle) < std::pair(other.excess, other.triangle);
    }
  };

  std::int64_t whole() const { return grid_.n() * node_scale; }

  Vec2 spot_of(Node node) const {
    return Vec2{static_cast<double>(node.u), static_cast<double>(node.v)} /
           static_cast<double>(whole());
  }

  double steps_from_border(Node node) const {
    return static_cast<double>(std::min({node.u, node.v, whole() - node.u - node.v})) / node_scale;
  }

  Node node_on(Index side, double t) const {
    const std::int64_t along = std::llround(t * static_cast<double>(whole()));
    return side == 0 ? Node{along, 0}
                     : (side == 1 ? Node{whole() - along, along} : Node{0, whole() - along});
  }

  void add_point(const Point& point) {
    positions_.push_back(grid_.frame().local(fine_.relief().position(point)));
  }

  void add_inner(Node node) {
    const auto [point, on_ramp] = grid_.vertex_at(spot_of(node));
    if (on_ramp) {
      result_.lowered.push_back({static_cast<Index>(positions_.size() - starts_[3]), point.rise});
    }
    add_point(point);
  }

  std::vector<Node> add_border() {
    std::vector<Node> nodes;
    const auto elements = fine_.refinement().elements_of(triangle_);
    for (Index k = 0; k < 3; ++k) {
      nodes.push_back(node_on(k, 0));
      add_point(fine_.points_in(elements[k])[0]);
      std::vector<Point> points = fine_.points_in(elements[3 + k]);
      if (elements[3 + k].index != 3 * triangle_ + k) {
        std::ranges::reverse(points);
      }
      std::ranges::for_each(points, [&](const Point& point) { add_point(point); });
      for (const double t : fine_.refinement().places(3 * triangle_ + k)) {
        nodes.push_back(node_on(k, t));
        end_segment_ = std::min({end_segment_, t, 1 - t});
      }
      starts_[k + 1] = static_cast<Index>(nodes.size());
    }
    return nodes;
  }

  /// Joins each mitered side to a row of inner points beside it. Returns the outline of the rest.
  std::vector<Index> add_strips(std::array<bool, 3> mitered, std::vector<Node>& nodes) {
    const double width = strip_share * std::min(end_segment_, 1.0 / grid_.n());
    std::vector<mesh::Triangle>& triangles = result_.lattice.triangles;
    std::vector<Index> outline;
    for (Index k = 0; k < 3; ++k) {
      outline.push_back(starts_[k]);
      const Node apex = nodes[starts_[(k + 2) % 3]];
      for (Index point = starts_[k] + 1; point < starts_[k + 1]; ++point) {
        if (!mitered[k]) {
          outline.push_back(point);
          continue;
        }
        // All are moved by one vector, so that they stay exactly on a line.
        const Node middle = node_on(k, 0.5);
        const auto inset = [&](std::int64_t from, std::int64_t to) {
          return std::llround(width * static_cast<double>(to - from));
        };
        const auto inner = static_cast<Index>(nodes.size());
        nodes.push_back(
            {nodes[point].u + inset(middle.u, apex.u), nodes[point].v + inset(middle.v, apex.v)});
        add_inner(nodes.back());
        triangles.push_back({point - 1, point, inner});
        if (point > starts_[k] + 1) {
          triangles.push_back({point - 1, inner, inner - 1});
        }
        if (point + 1 == starts_[k + 1]) {
          triangles.push_back({point, starts_[(k + 1) % 3], inner});
        }
        outline.push_back(inner);
      }
    }
    return outline;
  }

  WorstPlace worst_place(const GrowingMesh& mesh, Index triangle) const {
    const mesh::Triangle points = mesh.links().triangle(3 * triangle);
    Facet facet;
    for (int k = 0; k < 3; ++k) {
      facet.nodes[k] = mesh.nodes()[points[k]];
      facet.corners[k] = positions_[points[k]];
    }
    const Vec3 up = grid_.frame().up(
        (spot_of(facet.nodes[0]) + spot_of(facet.nodes[1]) + spot_of(facet.nodes[2])) / 3);
    facet.slope = 1 / std::max(slope_along(mesh::area_vector(facet.corners), up), 1e-6);
    WorstPlace worst = worst_sample(grid_, facet);
    for (int k = 0; k < 3 && worst.excess <= 1; ++k) {
      if (mesh.links().twin(3 * triangle + k) == no_index) {
        continue;
      }
      worst = worst_on_side(grid_, facet, k);
      const Node from = facet.nodes[k];
      const Node to = facet.nodes[(k + 1) % 3];
      const Vec2 way = spot_of(to) - spot_of(from);
      const double length = norm(way.x * (shape_[1] - shape_[0]) + way.y * (shape_[2] - shape_[0]));
      if (worst.excess <= 1 && length > longest_) {
        worst = {length / longest_, {(from.u + to.u) / 2, (from.v + to.v) / 2}, 0, k};
      }
    }

    return worst;
  }

  /// For a place too near the border to take a vertex itself.
  bool insert_sample_near(GrowingMesh& mesh, const Due& due) {
    const Vec2 at = grid_.n() * spot_of(due.place.node);
    const int j = std::clamp(static_cast<int>(std::lround(at.y)), 1, grid_.n() - 2);
    const int i = std::clamp(static_cast<int>(std::lround(at.x)), 1, grid_.n() - 1 - j);
    const Node node{i * node_scale, j * node_scale};
    const Index holder = mesh.locate(node, due.triangle);
    if (holder == no_index || !mesh.insert(node, holder)) {
      return false;
    }
    grid_.take(grid_.index(i, j));
    add_inner(node);
    return true;
  }

  /// Adds a vertex at the worst place, or failing that near it.
  bool mend(GrowingMesh& mesh, const Due& due) {
    const WorstPlace& place = due.place;
    const Index side = place.side >= 0 ? 3 * due.triangle + place.side : no_index;
    const auto insert = [&](Node node, double least_steps) {
      const bool is_done =
          steps_from_border(node) >= least_steps && mesh.insert(node, due.triangle, side);
      if (is_done) {
        add_inner(node);
      }
      return is_done;
    };
    if (side == no_index) {
      grid_.take(place.sample);
      return insert(place.node, usual_steps);
    }
    const Node from = mesh.nodes()[mesh.links().from(side)];
    const Node to = mesh.nodes()[mesh.links().to(side)];
    // On a ramp, a sliver would catch, and trimming it would take far more than it mends.
    return insert(place.node, usual_steps) || insert_sample_near(mesh, due) ||
           insert({(from.u + to.u) / 2, (from.v + to.v) / 2}, usual_steps) ||
           (!target_.ramps().slopes(triangle_).any && insert(place.node, fewest_steps));
  }

  void grow(GrowingMesh& mesh) {
    std::priority_queue<Due> queue;
    std::vector<Index> versions;
    for (std::vector<Index> changed = mesh.take_changed();;) {
      versions.resize(mesh.triangle_count());
      for (const Index triangle : changed) {
        const WorstPlace place = worst_place(mesh, triangle);
        ++versions[triangle];
        if (place.excess > 1) {
          queue.push({place.excess, triangle, versions[triangle], place});
        }
      }
      while (!queue.empty() && queue.top().version != versions[queue.top().triangle]) {
        queue.pop();
      }
      if (queue.empty()) {
        return;
      }
      const Due due = queue.top();
      queue.pop();
      const bool is_mended = mend(mesh, due);
      changed = mesh.take_changed();
      // A sample is tried once, but a place on a side would be found again and again.
      if ((is_mended || due.place.side < 0) && !std::ranges::binary_search(changed, due.triangle)) {
        changed.push_back(due.triangle);
      }
    }
  }

  const Target& target_;
  const FineMesh& fine_;
  Index triangle_;
  ReliefGrid grid_;
  std::array<Vec3, 3> shape_;

  double longest_ = infinity;
  double end_segment_ = 1;         ///< The shortest at a corner, as a share of its side.
  std::array<Index, 4> starts_{};  ///< Of each side's points, and then of the inner ones.
  std::vector<Vec3> positions_;    ///< In the grid's frame.

  FittedLattice result_;
};

}  // namespace

FittedLattice fit_lattice(const Target& target, const FineMesh& fine, Index triangle,
                          std::array<bool, 3> mitered) {
  return Fitter(target, fine, triangle).fit(mitered);
}

}  // namespace moldwright::grain::detail

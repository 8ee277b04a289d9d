#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/drawing/detail/edges.hpp"

namespace moldwright::drawing::detail {
namespace {

using mesh::Index;
using mesh::no_index;

// The mesh is judged in cubes, this many to its diagonal.
constexpr int cells_across = 25;

// A triangle of relief is no longer than this share of a cube.
constexpr double fine_share = 0.4;

// A triangle is crumpled if it bends up at one side and down at another by more than this, degrees.
constexpr double least_crumple = 1.5;

// A cube holds relief if this many triangles, with this share of its area, are crumpled. Fillets
// and steps crumple only narrow strips.
constexpr int least_crumpled = 30;
constexpr double least_crumpled_share = 0.2;

// A crease of the part itself runs through relief for a cube's width, bending by this much and
// turning by less than that at each vertex, degrees.
constexpr double least_crease_bend = 45;
constexpr double most_crease_turn = 50;

class Cubes {
 public:
  explicit Cubes(const Box& bounds) : low_(bounds.low), side_(bounds.diagonal() / cells_across) {}

  /// With an empty one at each end of a row.
  static constexpr int row = cells_across + 3;
  static constexpr int count = row * row * row;

  double side() const { return side_; }

  int at(Vec3 point) const {
    const Vec3 p = (point - low_) / side_ + Vec3{1, 1, 1};
    return (static_cast<int>(p.z) * row + static_cast<int>(p.y)) * row + static_cast<int>(p.x);
  }

 private:
  Vec3 low_;
  double side_;
};

bool is_crumpled(const mesh::Mesh& mesh, const Edges& edges, Index triangle) {
  double least = 0;
  double most = 0;
  for (Index side = 3 * triangle; side < 3 * triangle + 3; ++side) {
    if (const Index twin = edges.topology.twin(side); twin != no_index) {
      const auto [a, b] = ends_of(mesh, side);
      const double sine =
          dot(cross(edges.normals[triangle], edges.normals[twin / 3]), normalized(b - a));
      least = std::min(least, sine);
      most = std::max(most, sine);
    }
  }
  return std::min(most, -least) > radians(least_crumple);
}

/// For each triangle, whether it is fine and lies in or beside a cube of relief.
std::vector<bool> find_relief(const mesh::Mesh& mesh, const Edges& edges, const Cubes& cubes) {
  struct Tally {
    double area = 0;
    double crumpled_area = 0;
    int crumpled = 0;
  };
  std::vector<Tally> tallies(Cubes::count);
  std::vector<bool> relief(mesh.triangles.size());
  for (Index t = 0; t < relief.size(); ++t) {
    Tally& tally = tallies[cubes.at(mesh::centroid(mesh.corners(t)))];
    const double area = norm(mesh::area_vector(mesh.corners(t)));
    tally.area += area;
    relief[t] = length_of(mesh, longest_side(mesh, t)) < fine_share * cubes.side();
    if (relief[t] && is_crumpled(mesh, edges, t)) {
      tally.crumpled_area += area;
      ++tally.crumpled;
    }
  }
  std::vector<bool> rough(Cubes::count);
  for (int cube = 0; cube < Cubes::count; ++cube) {
    const Tally& tally = tallies[cube];
    if (tally.crumpled >= least_crumpled &&
        tally.crumpled_area > least_crumpled_share * tally.area) {
      for (int i = 0; i < 27; ++i) {
        rough[cube + ((i / 9 - 1) * Cubes::row + i / 3 % 3 - 1) * Cubes::row + i % 3 - 1] = true;
      }
    }
  }
  for (Index t = 0; t < relief.size(); ++t) {
    relief[t] = relief[t] && rough[cubes.at(mesh::centroid(mesh.corners(t)))];
  }
  return relief;
}

/// Makes sharp again those of `creases` that run on for `least_length`.
void restore_long_creases(const mesh::Mesh& mesh, const std::vector<Index>& creases,
                          double least_length, Edges& edges) {
  // The vertex at an end, the vertex at the other, and the crease.
  std::vector<std::array<Index, 3>> ends;
  for (Index i = 0; i < creases.size(); ++i) {
    const Index a = mesh::vertex_at(mesh, creases[i]);
    const Index b = mesh::vertex_at(mesh, mesh::next_corner(creases[i]));
    ends.push_back({a, b, i});
    ends.push_back({b, a, i});
  }
  std::ranges::sort(ends);
  DisjointSets runs(creases.size());
  for (std::size_t i = 0; i < ends.size(); ++i) {
    const Vec3 at = mesh.vertices[ends[i][0]];
    for (std::size_t j = i + 1; j < ends.size() && ends[j][0] == ends[i][0]; ++j) {
      if (angle_between(at - mesh.vertices[ends[i][1]], mesh.vertices[ends[j][1]] - at) <
          radians(most_crease_turn)) {
        runs.join(ends[i][2], ends[j][2]);
      }
    }
  }
  std::vector<Box> extents(creases.size());
  for (const auto& end : ends) {
    extents[runs.find(end[2])].add(mesh.vertices[end[0]]);
  }
  for (Index i = 0; i < creases.size(); ++i) {
    if (extents[runs.find(i)].diagonal() > least_length) {
      edges.kinds[creases[i]] = EdgeKind::sharp;
    }
  }
}

}  // namespace

void mark_relief(const mesh::Mesh& mesh, Edges& edges) {
  const Cubes cubes(mesh::bounds(mesh));
  const std::vector<bool> relief = find_relief(mesh, edges, cubes);
  std::vector<Index> creases;
  for (Index side = 0; side < edges.kinds.size(); ++side) {
    const Index twin = edges.topology.twin(side);
    if (twin != no_index && edges.leads(side) && relief[side / 3] && relief[twin / 3]) {
      edges.kinds[side] = EdgeKind::relief;
      if (edges.bend(side) > radians(least_crease_bend)) {
        creases.push_back(side);
      }
    }
  }
  restore_long_creases(mesh, creases, cubes.side(), edges);
}

}  // namespace moldwright::drawing::detail

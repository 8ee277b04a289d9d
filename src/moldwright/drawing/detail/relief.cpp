#include <numeric>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/drawing/detail/edges.hpp"

namespace moldwright::drawing::detail {
namespace {

using mesh::Index;
using mesh::no_index;

// The mesh is judged in cubes, this many to its diagonal.
constexpr int cells_across = 25;

// A triangle of relief is no longer than this share of a cube.
constexpr double fine_share = 0.5;

// A triangle is crumpled if the surface bulges at one corner and dips at another, each by this mean
// bend of the edges there, degrees.
constexpr double least_crumple = 0.3;

// A block of 27 cubes holds relief if this many triangles are crumpled, and would cover this share
// of the block's side. Fillets and steps crumple only narrow strips.
constexpr int least_crumpled = 200;
constexpr double least_crumpled_share = 0.2;

// Fewer crumpled triangles in all blacken nothing, and are rather a coarse mesh's thin ribs.
constexpr int least_crumpled_in_all = 20'000;

// A crease of the part itself runs through relief for a cube's width, turning by less than this at
// each vertex, degrees.
constexpr double most_crease_turn = 50;

// More creases than would cross a block this many times are a pattern, such as a knurl.
constexpr double most_creases = 8;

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

  /// Visits a cube that holds a point, and the 26 around it.
  template <class Visit>
  static void for_block(int cube, const Visit& visit) {
    for (int i = 0; i < 27; ++i) {
      visit(cube + ((i / 9 - 1) * row + i / 3 % 3 - 1) * row + i % 3 - 1);
    }
  }

 private:
  Vec3 low_;
  double side_;
};

/// For each vertex, the mean by length of the sines of its edges' bends: above 0 on a bulge.
std::vector<double> bulges_of(const mesh::Mesh& mesh, const Edges& edges) {
  std::vector<double> bulges(mesh.vertices.size());
  for (Index vertex = 0; vertex < bulges.size(); ++vertex) {
    double sum = 0;
    double length = 0;
    for (const Index side : edges.topology.corners_at(vertex)) {
      if (const Index twin = edges.topology.twin(side); twin != no_index) {
        const auto [a, b] = ends_of(mesh, side);
        sum += dot(cross(edges.normals[side / 3], edges.normals[twin / 3]), b - a);
        length += distance(a, b);
      }
    }
    bulges[vertex] = length > 0 ? sum / length : 0;
  }
  return bulges;
}

bool is_crumpled(const mesh::Triangle& corners, const std::vector<double>& bulges) {
  const auto [least, most] =
      std::minmax({bulges[corners[0]], bulges[corners[1]], bulges[corners[2]]});
  return std::min(most, -least) > radians(least_crumple);
}

/// For each triangle, whether it is fine and lies in a block of relief.
std::vector<bool> find_relief(const mesh::Mesh& mesh, const Edges& edges, const Cubes& cubes) {
  const std::vector<double> bulges = bulges_of(mesh, edges);
  std::vector<double> areas(Cubes::count);
  std::vector<int> counts(Cubes::count);
  std::vector<bool> relief(mesh.triangles.size());
  for (Index t = 0; t < relief.size(); ++t) {
    relief[t] = length_of(mesh, longest_side(mesh, t)) < fine_share * cubes.side();
    if (relief[t] && is_crumpled(mesh.triangles[t], bulges)) {
      const int cube = cubes.at(mesh::centroid(mesh.corners(t)));
      areas[cube] += norm(mesh::area_vector(mesh.corners(t)));
      ++counts[cube];
    }
  }
  if (std::reduce(counts.begin(), counts.end()) < least_crumpled_in_all) {
    return std::vector<bool>(relief.size());
  }
  std::vector<bool> rough(Cubes::count);
  for (int cube = 0; cube < Cubes::count; ++cube) {
    if (counts[cube] == 0) {
      continue;
    }
    double area = 0;
    int count = 0;
    Cubes::for_block(cube, [&](int other) {
      area += areas[other];
      count += counts[other];
    });
    if (count >= least_crumpled && area > least_crumpled_share * std::pow(3 * cubes.side(), 2)) {
      Cubes::for_block(cube, [&](int other) { rough[other] = true; });
    }
  }
  for (Index t = 0; t < relief.size(); ++t) {
    relief[t] = relief[t] && rough[cubes.at(mesh::centroid(mesh.corners(t)))];
  }
  return relief;
}

/// Those of `creases` that run on for `least_length`.
std::vector<Index> long_creases(const mesh::Mesh& mesh, const std::vector<Index>& creases,
                                double least_length) {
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
  std::vector<Index> kept;
  for (Index i = 0; i < creases.size(); ++i) {
    if (extents[runs.find(i)].diagonal() > least_length) {
      kept.push_back(creases[i]);
    }
  }
  return kept;
}

/// Makes sharp again those of `creases` that are not crowded.
void restore(const mesh::Mesh& mesh, const std::vector<Index>& creases, const Cubes& cubes,
             Edges& edges) {
  std::vector<double> lengths(Cubes::count);
  for (const Index side : creases) {
    Cubes::for_block(cubes.at(ends_of(mesh, side)[0]),
                     [&](int cube) { lengths[cube] += length_of(mesh, side); });
  }
  for (const Index side : creases) {
    if (lengths[cubes.at(ends_of(mesh, side)[0])] < most_creases * 3 * cubes.side()) {
      edges.kinds[side] = EdgeKind::sharp;
    }
  }
}

}  // namespace

double mark_relief(const mesh::Mesh& mesh, Edges& edges) {
  const Cubes cubes(mesh::bounds(mesh));
  const std::vector<bool> relief = find_relief(mesh, edges, cubes);
  std::vector<Index> creases;
  for (Index side = 0; side < edges.kinds.size(); ++side) {
    const Index twin = edges.topology.twin(side);
    if (twin != no_index && edges.leads(side) && relief[side / 3] && relief[twin / 3]) {
      if (edges.kinds[side] == EdgeKind::sharp) {
        creases.push_back(side);
      }
      edges.kinds[side] = EdgeKind::relief;
    }
  }
  restore(mesh, long_creases(mesh, creases, cubes.side()), cubes, edges);
  double area = 0;
  for (Index t = 0; t < relief.size(); ++t) {
    area += relief[t] ? norm(mesh::area_vector(mesh.corners(t))) : 0;
  }
  return area;
}

}  // namespace moldwright::drawing::detail

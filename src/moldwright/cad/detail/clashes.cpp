#include "moldwright/cad/detail/clashes.hpp"

#include <algorithm>
#include <set>

#include "moldwright/mesh/intersections.hpp"
#include "moldwright/mesh/topology.hpp"

namespace moldwright::cad::detail {
namespace {

using mesh::Index;

/// The sides that run the same way between the same vertices as another.
std::vector<Index> doubled_sides(const mesh::Mesh& mesh) {
  std::vector<Index> last_face(mesh.vertices.size(), mesh::no_index);
  std::vector<bool> on_border(mesh.vertices.size());
  for (Index side = 0; side < 3 * mesh.triangles.size(); ++side) {
    const Index vertex = mesh::vertex_at(mesh, side);
    const Index face = mesh.faces[side / 3];
    on_border[vertex] =
        on_border[vertex] || (last_face[vertex] != mesh::no_index && last_face[vertex] != face);
    last_face[vertex] = face;
  }
  std::vector<std::array<Index, 3>> sides;
  for (Index side = 0; side < 3 * mesh.triangles.size(); ++side) {
    const Index from = mesh::vertex_at(mesh, side);
    const Index to = mesh::vertex_at(mesh, mesh::next_corner(side));
    if (on_border[from] && on_border[to]) {
      sides.push_back({from, to, side});
    }
  }
  std::ranges::sort(sides);
  std::vector<Index> doubled;
  for (std::size_t i = 1; i < sides.size(); ++i) {
    if (sides[i][0] == sides[i - 1][0] && sides[i][1] == sides[i - 1][1]) {
      doubled.insert(doubled.end(), {sides[i - 1][2], sides[i][2]});
    }
  }
  return doubled;
}

}  // namespace

std::vector<Index> crossing_triangles(const mesh::Mesh& mesh, const std::vector<Index>& shells) {
  std::set<Index> crossing;
  for (const auto [a, b] : mesh::self_intersections(mesh)) {
    if (shells[mesh.faces[a]] == shells[mesh.faces[b]]) {
      crossing.insert({a, b});
    }
  }
  return {crossing.begin(), crossing.end()};
}

std::vector<Clash> find_clashes(const mesh::Mesh& mesh, const std::vector<Index>& crossing) {
  std::vector<Clash> clashes;
  const auto add = [&](Index side, bool doubled) {
    const Vec3 from = mesh.vertices[mesh::vertex_at(mesh, side)];
    const Vec3 to = mesh.vertices[mesh::vertex_at(mesh, mesh::next_corner(side))];
    clashes.push_back({mesh.faces[side / 3], 0.5 * (from + to), distance(from, to), doubled});
  };
  for (const Index side : doubled_sides(mesh)) {
    add(side, true);
  }
  for (const Index t : crossing) {
    for (Index side = 3 * t; side < 3 * t + 3; ++side) {
      add(side, false);
    }
  }
  return clashes;
}

}  // namespace moldwright::cad::detail

#include "moldwright/cad/detail/clashes.hpp"

#include <algorithm>
#include <map>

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

double sag_of(const mesh::CurvedMesh& curved, Index t) {
  const auto corners = curved.mesh.corners(t);
  double sag = 0;
  for (int k = 0; k < 3; ++k) {
    const int next = (k + 1) % 3;
    sag = std::max(sag, std::abs(dot(corners[next] - corners[k],
                                     curved.normals[t][next] - curved.normals[t][k])) /
                            8);
  }
  return sag;
}

}  // namespace

Crossings crossing_triangles(const mesh::Mesh& mesh, const std::vector<Index>& shells) {
  Crossings pairs = mesh::self_intersections(mesh);
  std::erase_if(pairs, [&](const auto& pair) {
    return shells[mesh.faces[pair[0]]] != shells[mesh.faces[pair[1]]];
  });
  return pairs;
}

std::vector<Clash> find_clashes(const mesh::CurvedMesh& curved, const Crossings& crossing) {
  const mesh::Mesh& mesh = curved.mesh;
  std::vector<Clash> clashes;
  const auto add = [&](Index side, double sag, bool doubled) {
    const Vec3 from = mesh.vertices[mesh::vertex_at(mesh, side)];
    const Vec3 to = mesh.vertices[mesh::vertex_at(mesh, mesh::next_corner(side))];
    clashes.push_back({mesh.faces[side / 3], 0.5 * (from + to), distance(from, to), sag, doubled});
  };
  for (const Index side : doubled_sides(mesh)) {
    add(side, 0, true);
  }
  std::map<Index, double> sags;
  for (const auto [a, b] : crossing) {
    const double sag = std::max(sag_of(curved, a), sag_of(curved, b));
    sags[a] = std::max(sags[a], sag);
    sags[b] = std::max(sags[b], sag);
  }
  for (const auto& [t, sag] : sags) {
    for (Index side = 3 * t; side < 3 * t + 3; ++side) {
      add(side, sag, false);
    }
  }
  return clashes;
}

}  // namespace moldwright::cad::detail

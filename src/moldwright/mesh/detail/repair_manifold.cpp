#include <algorithm>
#include <cstdint>
#include <utility>

#include "moldwright/mesh/detail/repair_sheets.hpp"
#include "moldwright/mesh/detail/repair_steps.hpp"

namespace moldwright::mesh::detail {
namespace {

/// Flips the triangles, and renumbers their sides in `twins`.
void flip_all(RepairWork& work, const std::vector<bool>& flipped, std::vector<Index>& twins) {
  for (Index t = 0; t < flipped.size(); ++t) {
    if (!flipped[t]) {
      continue;
    }
    work.flip(t);
    work.tally.turned.resize(flipped.size());
    work.tally.turned[t].flip();
    std::swap(twins[3 * t], twins[3 * t + 2]);
    for (const Index side : {3 * t, 3 * t + 2}) {
      if (twins[side] != no_index) {
        twins[twins[side]] = side;
      }
    }
  }
}

/// Parts two triangles that lie back to back, where others meet their edge too. A vertex in the
/// middle of that edge would join all four halves to the one far corner.
void part_doubled_triangles(RepairWork& work, std::vector<Index>& twins) {
  const auto far = [&](Index side) { return vertex_at(work.mesh(), previous_corner(side)); };
  work.edges().for_each([&](std::span<const Index> sides) {
    for (const Index side : sides) {
      if (const Index twin = twins[side];
          sides.size() > 2 && twin != no_index && far(side) == far(twin)) {
        twins[side] = twins[twin] = no_index;
      }
    }
  });
}

/// Gives each fan of triangles around a vertex a vertex of its own. Returns how many it split.
std::size_t split_vertices(RepairWork& work, const std::vector<Index>& twins) {
  const Mesh& mesh = work.mesh();
  std::vector<std::uint8_t> fans(mesh.vertices.size(), 0);  // Counted up to two.
  std::vector<bool> seen(twins.size());
  std::size_t count = 0;
  const auto take_fan = [&](Index first) {
    Index vertex = vertex_at(mesh, first);
    const bool shared = fans[vertex] > 0;
    count += fans[vertex] == 1 ? 1 : 0;
    fans[vertex] = shared ? 2 : 1;
    if (shared) {
      vertex = work.add_vertex(mesh.vertices[vertex]);
    }
    for (Index corner = first; corner != no_index && !seen[corner];
         corner = twins[previous_corner(corner)]) {
      seen[corner] = true;
      if (shared) {
        work.set_corner(corner, vertex);
      }
    }
  };
  // An open fan must be walked from its start, so those go first.
  for (const bool open_only : {true, false}) {
    for (Index corner = 0; corner < twins.size(); ++corner) {
      if (!seen[corner] && (!open_only || twins[corner] == no_index)) {
        take_fan(corner);
      }
    }
  }
  return count;
}

/// Where a body touches itself along one edge, both its ends stay shared. A vertex in the middle
/// of all but one pair tells them apart.
std::size_t split_shared_edges(RepairWork& work, const std::vector<Index>& twins) {
  const Mesh& mesh = work.mesh();
  std::map<Index, std::vector<Index>> cuts;
  std::size_t count = 0;
  work.edges().for_each([&](std::span<const Index> sides) {
    for (const Index side : sides.subspan(1)) {
      if (twins[side] < side) {
        continue;
      }
      const Index middle = work.add_vertex(
          lerp(mesh.vertices[vertex_at(mesh, side)], mesh.vertices[end_of(mesh, side)], 0.5));
      ++count;
      cuts[side] = {middle};
      if (twins[side] != no_index) {
        cuts[twins[side]] = {middle};
      }
    }
  });
  work.split_sides(std::move(cuts));
  return count;
}

}  // namespace

bool make_manifold(RepairWork& work) {
  std::vector<Index> twins = pair_sides(work);
  part_doubled_triangles(work, twins);
  flip_all(work, find_sheets(work, twins).flipped, twins);
  std::size_t count = split_vertices(work, twins);
  count += split_shared_edges(work, twins);
  // A second run finds again what was welded after the first.
  work.tally.separated = std::max(work.tally.separated, count);
  return count > 0;
}

}  // namespace moldwright::mesh::detail

#include <algorithm>
#include <functional>
#include <numeric>
#include <tuple>
#include <utility>

#include "moldwright/mesh/box_tree.hpp"
#include "moldwright/mesh/detail/repair_steps.hpp"
#include "moldwright/mesh/welder.hpp"

namespace moldwright::mesh::detail {
namespace {

/// A crack is narrow beside its own edges. This keeps a finely meshed border from shriveling.
constexpr double widest_gap_share = 0.3;

/// Each search reaches this many times as far as the last.
constexpr double reach_growth = 4;

/// Faces that share a vertex but were meshed apart leave a sliver of a gap, as wide as a chord's
/// error. It may be this many cracks wide, if it opens by no more than this slope.
constexpr double chord_gap_cracks = 4;
constexpr double chord_gap_slope = 0.15;
/// Each round zips one more edge of such a gap, from each end.
constexpr int most_zip_rounds = 16;

/// The vertices of the open edges.
struct Border {
  std::vector<Index> vertices;
  std::vector<double> longest_edges;  ///< Of the open ones at each vertex of the mesh, or 0.
  /// Both ways along every edge that has border vertices at both ends, sorted.
  std::vector<std::pair<Index, Index>> links;
  BoxTree tree{std::span<const Box>()};  ///< Of `vertices`.

  bool has_link(Index a, Index b) const {
    return std::ranges::binary_search(links, std::pair(a, b));
  }
};

Border find_border(RepairWork& work) {
  const Mesh& mesh = work.mesh();
  Border border;
  border.longest_edges.resize(mesh.vertices.size());
  for (const Index side : work.edges().open_sides()) {
    const std::array ends{vertex_at(mesh, side), end_of(mesh, side)};
    const double length = distance(mesh.vertices[ends[0]], mesh.vertices[ends[1]]);
    for (const Index end : ends) {
      border.longest_edges[end] = std::max(border.longest_edges[end], length);
    }
  }
  std::vector<Box> boxes;
  for (Index v = 0; v < mesh.vertices.size(); ++v) {
    if (border.longest_edges[v] > 0) {
      border.vertices.push_back(v);
      boxes.push_back({mesh.vertices[v], mesh.vertices[v]});
    }
  }
  border.tree = BoxTree(boxes);
  work.edges().for_each([&](std::span<const Index> sides) {
    const Index a = vertex_at(mesh, sides[0]);
    const Index b = end_of(mesh, sides[0]);
    if (border.longest_edges[a] > 0 && border.longest_edges[b] > 0) {
      border.links.insert(border.links.end(), {{a, b}, {b, a}});
    }
  });
  std::ranges::sort(border.links);
  return border;
}

/// Labels the vertices by the runs of edges no longer than `reach` that join them. Two with one
/// label are near across fine triangles, not across a crack.
std::vector<Index> find_fine_runs(const Mesh& mesh, double reach) {
  DisjointSets runs(mesh.vertices.size());
  for (const Triangle& triangle : mesh.triangles) {
    for (int k = 0; k < 3; ++k) {
      const Index a = triangle[k];
      const Index b = triangle[(k + 1) % 3];
      if (squared_norm(mesh.vertices[a] - mesh.vertices[b]) <= reach * reach) {
        runs.join(a, b);
      }
    }
  }
  return runs.labels();
}

void note_gap(RepairWork& work, double gap) {
  if (gap > work.flat_height()) {
    work.tally.widest_crack = std::max(work.tally.widest_crack, gap);
  }
}

/// Each border vertex in turn gathers those near it, but never both ends of an edge.
bool weld_near(RepairWork& work, const Border& border, double reach) {
  const Mesh& mesh = work.mesh();
  const std::vector<Index> runs = find_fine_runs(mesh, reach);
  bool merged = false;
  std::vector<Index> targets(mesh.vertices.size());
  std::iota(targets.begin(), targets.end(), 0U);
  const auto is_linked = [&](Index vertex, Index target) {
    const auto from =
        std::ranges::equal_range(border.links, vertex, {}, &std::pair<Index, Index>::first);
    return std::ranges::any_of(from, [&](auto link) { return targets[link.second] == target; });
  };
  std::vector<std::pair<double, Index>> near;
  for (const Index vertex : border.vertices) {
    if (targets[vertex] != vertex) {
      continue;
    }
    const Vec3 point = mesh.vertices[vertex];
    const double radius = std::min(reach, widest_gap_share * border.longest_edges[vertex]);
    near.clear();
    border.tree.for_each_meeting(Box{point, point}.grown(radius), [&](Index item) {
      const Index other = border.vertices[item];
      const double gap = distance(point, mesh.vertices[other]);
      if (other > vertex && targets[other] == other && runs[other] != runs[vertex] &&
          gap <= std::min(radius, widest_gap_share * border.longest_edges[other])) {
        near.emplace_back(gap, other);
      }
    });
    std::ranges::sort(near);
    for (const auto& [gap, other] : near) {
      if (!is_linked(other, vertex)) {
        targets[other] = vertex;
        merged = true;
        note_gap(work, gap);
      }
    }
  }
  if (merged) {
    work.merge_vertices(targets);
  }
  return merged;
}

/// The box of a long, slanted edge would meet far more vertices than the edge does.
bool segment_meets(Vec3 from, Vec3 along, const Box& box) {
  double enter = 0;
  double leave = 1;
  for (int axis = 0; axis < 3; ++axis) {
    const double low = box.low[axis] - from[axis];
    const double high = box.high[axis] - from[axis];
    if (along[axis] != 0) {
      enter = std::max(enter, std::min(low / along[axis], high / along[axis]));
      leave = std::min(leave, std::max(low / along[axis], high / along[axis]));
    } else if (low > 0 || high < 0) {
      return false;
    }
  }
  return enter <= leave;
}

/// A border vertex beside an open side.
struct Junction {
  Index vertex = no_index;
  Index side = no_index;
  double along = 0;  ///< From the side's start, in mm.
  double gap = infinity;
  std::array<Index, 2> ends{};  ///< Of the side, the nearer first.
  double to_end = 0;            ///< Along the side to the nearer end, in mm.
};

using JunctionTest = std::function<bool(const Junction&)>;

/// Offers `side` to each border vertex beside it. A vertex keeps the nearest that is `allowed`.
void offer_side(const RepairWork& work, Index side, double reach, const Border& border,
                const JunctionTest& allowed, std::vector<Junction>& junctions) {
  const Mesh& mesh = work.mesh();
  const Vec3 a = mesh.vertices[vertex_at(mesh, side)];
  const Vec3 b = mesh.vertices[end_of(mesh, side)];
  const Vec3 apex = mesh.vertices[apex_of(mesh, side)];
  const Vec3 normal = cross(b - a, apex - a);
  const double length = distance(a, b);
  const double radius = std::min(reach, widest_gap_share * length);
  const auto cost = [&](const Box& box) {
    return segment_meets(a, b - a, box.grown(radius)) ? 0 : infinity;
  };
  border.tree.search(cost, infinity, [&](Index item) {
    const Index vertex = border.vertices[item];
    const Vec3 p = mesh.vertices[vertex];
    const double along = dot(p - a, b - a) / length;
    Junction junction{vertex,
                      side,
                      along,
                      distance(p, lerp(a, b, along / length)),
                      {vertex_at(mesh, side), end_of(mesh, side)},
                      std::min(along, length - along)};
    if (along > length / 2) {
      std::swap(junction.ends[0], junction.ends[1]);
    }
    // A vertex past the middle of the triangle is across a thin strip of surface, not across a
    // crack.
    const double first = dot(cross(p - a, apex - a), normal);
    const double second = dot(cross(b - p, apex - p), normal);
    const bool pieces_hold = first > 0 && second > 0 && first + second > squared_norm(normal) / 2;
    if (pieces_hold && junction.gap <= radius && junction.gap < junctions[item].gap &&
        junction.to_end > work.flat_height() && allowed(junction)) {
      junctions[item] = junction;
    }
  });
}

bool split_at_junctions(RepairWork& work, const Border& border, double reach,
                        const JunctionTest& allowed) {
  std::vector<Junction> junctions(border.vertices.size());
  for (const Index side : work.edges().open_sides()) {
    offer_side(work, side, reach, border, allowed, junctions);
  }
  std::erase_if(junctions, [](const Junction& junction) { return junction.side == no_index; });
  std::ranges::sort(junctions, {}, [](const Junction& j) { return std::tie(j.along, j.vertex); });
  std::map<Index, std::vector<Index>> cuts;
  for (const Junction& junction : junctions) {
    cuts[junction.side].push_back(junction.vertex);
    note_gap(work, junction.gap);
  }
  work.split_sides(std::move(cuts));
  return !junctions.empty();
}

/// A vertex within `weld_reach` of an end, that could still be welded to it, waits for that.
bool split_near(RepairWork& work, const Border& border, double reach, double weld_reach) {
  const std::vector<Index> runs = find_fine_runs(work.mesh(), reach);
  return split_at_junctions(work, border, reach, [&](const Junction& j) {
    const bool one_run = runs[j.vertex] == runs[j.ends[0]];
    if (j.gap <= work.rounding() && (one_run || work.flat_corners.contains(j.vertex))) {
      return true;
    }
    return !one_run && (j.to_end > weld_reach || border.has_link(j.vertex, j.ends[0]));
  });
}

bool zip_chord_gaps(RepairWork& work, const Border& border) {
  const double reach = chord_gap_cracks * work.crack_width();
  return split_at_junctions(work, border, reach, [&](const Junction& j) {
    return j.gap <= chord_gap_slope * j.to_end && border.has_link(j.vertex, j.ends[0]);
  });
}

}  // namespace

void weld_borders(RepairWork& work) {
  const Mesh& mesh = work.mesh();
  const bool all_loose = work.edges().open() == 3 * mesh.triangles.size();
  work.try_closing([&] {
    Welder places(mesh.vertices.size() / 4);
    std::vector<Index> firsts;
    for (const Index side : work.edges().open_sides()) {
      for (const Index vertex : {vertex_at(mesh, side), end_of(mesh, side)}) {
        if (places.add(mesh.vertices[vertex]) == firsts.size()) {
          firsts.push_back(vertex);
        }
      }
    }
    std::vector<Index> targets(mesh.vertices.size());
    for (Index v = 0; v < targets.size(); ++v) {
      const Index place = places.find(mesh.vertices[v]);
      targets[v] = place == no_index ? v : firsts[place];
      // Loose triangles are how some formats store a mesh, and no fault.
      work.tally.welded += targets[v] != v && !all_loose ? 1 : 0;
    }
    work.merge_vertices(targets);
    drop_repeated(work);
  });
}

bool close_cracks(RepairWork& work) {
  return work.try_closing([&] {
    // Widening by steps joins each vertex with its true partner before a wrong one is in reach.
    Border border = find_border(work);
    bool widest = false;
    for (double step = work.rounding(); !widest && work.edges().open() > 0; step *= reach_growth) {
      widest = step >= work.crack_width() || step == 0;
      const double reach = std::min(step, work.crack_width());
      if (weld_near(work, border, reach)) {
        border = find_border(work);
      }
      if (split_near(work, border, reach, widest ? 0 : work.crack_width())) {
        border = find_border(work);
      }
    }
    for (int round = 0; round < most_zip_rounds && zip_chord_gaps(work, border); ++round) {
      border = find_border(work);
    }
    drop_repeated(work);
  });
}

}  // namespace moldwright::mesh::detail

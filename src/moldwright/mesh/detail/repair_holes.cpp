#include <algorithm>
#include <set>
#include <utility>

#include "moldwright/mesh/detail/repair_sheets.hpp"
#include "moldwright/mesh/detail/repair_steps.hpp"
#include "moldwright/mesh/welder.hpp"

namespace moldwright::mesh::detail {
namespace {

/// A tiny hole is a few lost triangles: an opening that was meant is round, or larger.
constexpr std::size_t most_hole_edges = 8;
constexpr double largest_hole_share = 1e-3;  ///< Of its sheet's area.
constexpr double largest_hole = 10;          ///< mm².

/// A slit is as narrow as a crack. Filling takes cubic time in its edges.
constexpr std::size_t most_slit_edges = 64;
/// Above this share of the sheet's area, the loop is the outline of a thin strip.
constexpr double largest_slit_share = 0.1;

/// The open sides around a hole, in order.
using Loop = std::vector<Index>;

struct Filling {
  std::vector<std::array<Index, 3>> sides;  ///< The corners are where these start.
  double area = infinity;
};

/// The places of the border vertices, which those that were separated share.
class Places {
 public:
  explicit Places(RepairWork& work)
      : mesh_(&work.mesh()), numbers_(mesh_->vertices.size(), no_index) {
    Welder welder;
    for (const Index side : work.edges().open_sides()) {
      const Index vertex = vertex_at(*mesh_, side);
      numbers_[vertex] = welder.add(mesh_->vertices[vertex]);
    }
  }

  /// `no_index` unless the side starts on a border.
  Index at_start(Index side) const { return numbers_[vertex_at(*mesh_, side)]; }
  Index at_end(Index side) const { return at_start(next_corner(side)); }

 private:
  const Mesh* mesh_;
  std::vector<Index> numbers_;
};

/// Two holes that touched at a vertex became one when it was separated. They are two loops again.
std::vector<Loop> find_loops(RepairWork& work, const Places& places) {
  const Mesh& mesh = work.mesh();
  std::vector<Index> leaving(mesh.vertices.size(), no_index);
  for (const Index side : work.edges().open_sides()) {
    leaving[vertex_at(mesh, side)] = side;
  }
  std::vector<bool> on_path(work.edges().open());
  std::vector<Loop> loops;
  for (const Index first : work.edges().open_sides()) {
    Loop path;
    for (Index at = vertex_at(mesh, first); leaving[at] != no_index;) {
      const Index side = std::exchange(leaving[at], no_index);
      at = end_of(mesh, side);
      path.push_back(side);
      on_path[places.at_start(side)] = true;
      if (on_path[places.at_end(side)]) {
        auto start = path.end();
        do {
          on_path[places.at_start(*--start)] = false;
        } while (places.at_start(*start) != places.at_end(side));
        loops.emplace_back(start, path.end());
        path.erase(start, path.end());
      }
    }
  }
  return loops;
}

/// The edges that a filling must not repeat.
class Links {
 public:
  Links(RepairWork& work, const Places& places) : places_(&places) {
    work.edges().for_each([&](std::span<const Index> sides) {
      const auto ends = std::minmax({places.at_start(sides[0]), places.at_end(sides[0])});
      if (ends.second != no_index) {
        links_.insert(ends);
      }
    });
  }

  /// Whether an edge joins the places where two sides start.
  bool join(Index a, Index b) const {
    return links_.contains(std::minmax({places_->at_start(a), places_->at_start(b)}));
  }

 private:
  const Places* places_;
  std::set<std::pair<Index, Index>> links_;
};

/// The triangles of least area that span the loop and repeat no edge of the mesh.
Filling span_loop(const RepairWork& work, const Loop& loop, const Links& links, double flat_cost) {
  const std::size_t n = loop.size();

  const auto point = [&](std::size_t i) {
    return work.mesh().vertices[vertex_at(work.mesh(), loop[i])];
  };
  // The least cost from corner i to corner j, and the third corner of the triangle on that chord.
  std::vector<std::pair<double, std::size_t>> best(n * n, {0, 0});
  for (std::size_t step = 2; step < n; ++step) {
    for (std::size_t i = 0, j = step; j < n; ++i, ++j) {
      best[i * n + j].first = infinity;
      if (step < n - 1 && links.join(loop[i], loop[j])) {
        continue;
      }
      for (std::size_t k = i + 1; k < j; ++k) {
        const std::array corners{point(i), point(k), point(j)};
        const double own = work.is_flat(corners) ? flat_cost : norm(area_vector(corners));
        const double cost = own + best[i * n + k].first + best[k * n + j].first;
        best[i * n + j] = std::min(best[i * n + j], {cost, k});
      }
    }
  }
  Filling filling{{}, best[n - 1].first};
  std::vector<std::pair<std::size_t, std::size_t>> chords{{0, n - 1}};
  while (!chords.empty() && filling.area < infinity) {
    const auto [i, j] = chords.back();
    chords.pop_back();
    if (j - i >= 2) {
      const std::size_t k = best[i * n + j].second;
      filling.sides.push_back({loop[j], loop[k], loop[i]});
      chords.insert(chords.end(), {{i, k}, {k, j}});
    }
  }
  return filling;
}

/// A filling, and whether it is needed even in a sheet that stays open.
struct Plan {
  Loop loop;
  Filling filling;
  bool always = false;
};

std::optional<Plan> plan_filling(const RepairWork& work, const Loop& loop, const Links& links,
                                 double sheet_area) {
  if (loop.size() < 3 || loop.size() > most_slit_edges) {
    return std::nullopt;
  }
  const Mesh& mesh = work.mesh();
  double length = 0;
  for (const Index side : loop) {
    length += distance(mesh.vertices[vertex_at(mesh, side)], mesh.vertices[end_of(mesh, side)]);
  }
  // A slit is long as well as narrow, which a small round hole is not.
  constexpr double slit_shape = 100;
  const double slit_width = std::min(work.crack_width(), length / slit_shape);
  const double slit_area = std::min(slit_width * length / 2, largest_slit_share * sheet_area);
  const double hole_area =
      loop.size() <= most_hole_edges ? std::min(largest_hole, largest_hole_share * sheet_area) : 0;
  Filling filling = span_loop(work, loop, links, slit_area / most_slit_edges);
  if (filling.area > std::max(slit_area, hole_area)) {
    return std::nullopt;
  }
  const bool always = filling.area <= slit_area || loop.size() == 3;
  return Plan{loop, std::move(filling), always};
}

}  // namespace

bool fill_tiny_holes(RepairWork& work) {
  if (work.edges().open() == 0) {
    return false;
  }
  const Mesh& mesh = work.mesh();
  const Places places(work);
  const Links links(work, places);
  std::vector<Index> twins = work.edges().twins();
  const Sheets sheets = find_sheets(work, twins);
  std::vector<bool> stays_open(sheets.list.size());
  std::vector<std::pair<Index, Plan>> plans;
  for (const Loop& loop : find_loops(work, places)) {
    const Index sheet = sheets.labels[loop[0] / 3];
    if (auto plan = plan_filling(work, loop, links, sheets.list[sheet].area)) {
      plans.emplace_back(sheet, std::move(*plan));
    } else {
      stays_open[sheet] = true;
    }
  }
  DisjointSets same(mesh.vertices.size());
  for (const auto& [sheet, plan] : plans) {
    if (!plan.always && stays_open[sheet]) {
      continue;
    }
    ++work.tally.holes;
    for (const auto& [a, b, c] : plan.filling.sides) {
      work.add_triangle({vertex_at(mesh, a), vertex_at(mesh, b), vertex_at(mesh, c)}, b / 3);
    }
    for (std::size_t i = 0; i < plan.loop.size(); ++i) {
      const Index end = end_of(mesh, plan.loop[i]);
      const Index start = vertex_at(mesh, plan.loop[(i + 1) % plan.loop.size()]);
      if (same.find(end) != same.find(start)) {
        same.join(end, start);
        work.tally.separated -= std::min<std::size_t>(work.tally.separated, 1);
      }
    }
  }
  work.merge_vertices(same);
  return work.tally.holes > 0;
}

}  // namespace moldwright::mesh::detail

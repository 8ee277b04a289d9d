#include "moldwright/lod/detail/cut.hpp"

#include <algorithm>
#include <numeric>

#include "moldwright/lod/detail/clashes.hpp"
#include "moldwright/lod/detail/front.hpp"
#include "moldwright/lod/detail/number_set.hpp"
#include "moldwright/lod/detail/start.hpp"
#include "moldwright/mesh/intersections.hpp"

namespace moldwright::lod::detail {
namespace {

/// Of the diagonal: triangles nearer than this could cross once a file has rounded them.
constexpr double clash_margin = 1e-6;

/// For what holds in every history that `simplify` records, but is too slow to check in a file.
void require_sound(bool holds) {
  if (!holds) {
    throw InputError(
        "the prepared part is damaged: its steps give no sound mesh; simplify it again");
  }
}

Cut cut_of(const History& history, std::vector<Index> facets) {
  require_sound(!facets.empty());
  Cut cut{std::move(facets), {}, {}};
  NumberSet used(history.vertices.size());
  cut.mesh.triangles.reserve(cut.facets.size());
  cut.mesh.faces.reserve(cut.facets.size());
  for (const Index facet : cut.facets) {
    cut.mesh.triangles.push_back(history.facets[facet].corners);
    cut.mesh.faces.push_back(history.sheet_of(history.facets[facet].label));
  }
  for (const Triangle& triangle : cut.mesh.triangles) {
    std::ranges::for_each(triangle, [&](Index vertex) { used.add(vertex); });
  }
  const std::vector<Index> vertices = used.list();
  cut.mesh.vertices.resize(vertices.size());
  std::ranges::transform(vertices, cut.mesh.vertices.begin(),
                         [&](Index v) { return history.vertices[v]; });
  for (Triangle& triangle : cut.mesh.triangles) {
    triangle = {used.place(triangle[0]), used.place(triangle[1]), used.place(triangle[2])};
  }
  return cut;
}

/// For two triangles that clash, and cannot be refined.
void note_crossing(Cut& cut, Index a, Index b) {
  if (!cut.crossing && mesh::triangles_intersect(cut.mesh, a, b)) {
    cut.crossing = mesh::centroid(cut.mesh.corners(a));
  }
}

void look_for_crossings(Cut& finest, const History& history) {
  for (const auto [a, b] : find_clashes(finest.mesh, clash_margin * history.diagonal)) {
    note_crossing(finest, a, b);
  }
}

struct Checked {
  Cut cut;
  std::vector<std::array<Index, 2>> clashes;  ///< Of facets, the coarser first. It can be refined.
};

Checked checked(const History& history, const Front& front, Progress& progress) {
  progress.check();
  Checked result{cut_of(history, front.facets()), {}};
  Cut& cut = result.cut;
  if (history.input_crosses) {
    return result;
  }
  const auto need = [&](Index facet) {
    return std::tuple(front.can_refine(facet), history.facets[facet].error, facet);
  };
  for (const auto [a, b] : find_clashes(cut.mesh, clash_margin * history.diagonal)) {
    const auto [finer, coarser] = std::ranges::minmax({cut.facets[a], cut.facets[b]}, {}, need);
    if (front.can_refine(coarser)) {
      result.clashes.push_back({coarser, finer});
    } else {
      note_crossing(cut, a, b);
    }
  }
  return result;
}

/// Refines a front where it clashes, and to the error, until neither is needed.
Cut mend(const History& history, Front& front, double error, Progress& progress) {
  for (;;) {
    if (error < infinity) {
      front.tighten(error);
    }
    Checked now = checked(history, front, progress);
    if (now.clashes.empty()) {
      return std::move(now.cut);
    }
    for (const auto& clash : now.clashes) {
      front.undo(history.facets[clash[0]].born);
    }
  }
}

/// Fills `start` to the count. What clashes is refined first in the next try, while that fits.
std::optional<Cut> fill_by_refining(const History& history, Front start, std::size_t count,
                                    Progress& progress) {
  while (start.count() <= count) {
    Front front = start;
    front.fill(count);
    Checked now = checked(history, front, progress);
    if (now.clashes.empty()) {
      return std::move(now.cut);
    }
    for (const auto& clash : now.clashes) {
      start.undo(history.facets[clash[0]].born);
    }
  }
  return std::nullopt;
}

/// Fills a front that has no clash. What would bring one is left coarse in the next try.
Cut fill_by_barring(const History& history, Front start, std::size_t count, Progress& progress) {
  for (;;) {
    Front front = start;
    front.fill(count);
    Checked now = checked(history, front, progress);
    if (now.clashes.empty()) {
      return std::move(now.cut);
    }
    for (const auto& [coarser, finer] : now.clashes) {
      const auto is_new = [&](Index facet) {
        const Index died = history.facets[facet].died;
        return died != no_index && !start.is_undone(died);
      };
      require_sound(is_new(finer) || is_new(coarser));
      start.bar(history.facets[is_new(finer) ? finer : coarser].died);
    }
  }
}

std::size_t finest_count(const History& history, std::span<const Id> kept) {
  const std::vector<char> visible = visible_labels(history, kept);
  return std::inner_product(visible.begin(), visible.end(), history.finest_counts.begin(),
                            std::size_t{0});
}

}  // namespace

Cut finest_cut(const History& history, std::span<const Id> kept, bool improved) {
  const std::vector<char> visible = visible_labels(history, kept);
  const Index done = improved ? history.improving_updates : 0;
  std::vector<Index> facets;
  for (Index facet = 0; facet < history.first_born[done]; ++facet) {
    if (visible[history.facets[facet].label] != 0 && history.facets[facet].died >= done) {
      facets.push_back(facet);
    }
  }

  const bool is_input =
      facets.size() == history.input_triangles() && facets.back() + 1 == facets.size();
  Cut cut =
      is_input ? Cut{std::move(facets), input_of(history), {}} : cut_of(history, std::move(facets));
  if (!history.input_crosses) {
    look_for_crossings(cut, history);
  }
  return cut;
}

Cut cut_to_count(const History& history, std::span<const Id> kept, std::size_t count,
                 Progress& progress) {
  if (count >= finest_count(history, kept)) {
    return finest_cut(history, kept, true);
  }
  Front coarsest(history, kept);
  if (std::optional<Cut> cut = fill_by_refining(history, coarsest, count, progress)) {
    return std::move(*cut);
  }
  Cut fewest = mend(history, coarsest, infinity, progress);
  return coarsest.count() >= count ? std::move(fewest)
                                   : fill_by_barring(history, coarsest, count, progress);
}

Cut cut_to_error(const History& history, std::span<const Id> kept, double error,
                 Progress& progress) {
  Front front(history, kept);
  return mend(history, front, error, progress);
}

}  // namespace moldwright::lod::detail

#include "moldwright/grain/detail/settle.hpp"

#include <functional>
#include <numeric>

#include "moldwright/grain/detail/packed.hpp"
#include "moldwright/grain/detail/release.hpp"

namespace moldwright::grain::detail {
namespace {

/// The most swatches, and fine triangles, that read the same state.
constexpr std::size_t swatches_at_once = 512;
constexpr std::size_t triangles_at_once = 32'000'000;

/// A group has this many carrier triangles, as far as that keeps its fine ones within bounds.
constexpr std::size_t group_in_carrier_triangles = 128;
constexpr std::size_t least_group = 32'000;
constexpr std::size_t largest_group = 500'000;

/// One kind of check, and how it mends what fails.
struct Check {
  std::string_view stage;
  /// The triangles to look at for a group, with the group's own first.
  std::function<std::vector<Index>(const std::vector<Index>&)> around;
  std::function<Crossings(Swatch&, const std::vector<Index>& group)> mend;
  bool mends_at_once = false;  ///< The swatch passes the check afterward.
};

void make_distinct(std::vector<Index>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

/// The crossings, and then each element with what was lowered in it.
std::string mend_group(const FineMesh& fine, const std::vector<Index>& group, const Check& check) {
  Swatch swatch = fine.swatch(check.around(group));
  const std::vector<Rise> before = swatch.rises();
  Crossings crossings = check.mend(swatch, group);
  make_distinct(crossings.lowered);
  make_distinct(crossings.own);
  Packer outcome;
  outcome.put(crossings.lowered).put(crossings.own);
  pack_changes(swatch, before, outcome);
  return std::move(outcome.bytes);
}

/// For each triangle, 1 or -1 if all of its facets belong to one mold half, and otherwise 0.
std::vector<int> halves_of(const Carrier& carrier, Vec3 pull) {
  // Well above the lean at which a facet counts as upright.
  constexpr double least_sine = 0.01;
  std::vector<int> halves;
  for (Index triangle = 0; triangle < carrier.triangle_count(); ++triangle) {
    const auto& [a, b, c] = carrier.surface().normals[triangle];
    const Vec3 flat = normalized(mesh::area_vector(carrier.mesh().corners(triangle)));
    const double lean = 2 * std::max({distance(a, flat), distance(b, flat), distance(c, flat)});
    const double sine = dot(flat, pull);
    halves.push_back(std::abs(sine) <= lean + least_sine ? 0 : (sine > 0 ? 1 : -1));
  }
  return halves;
}

/// The group, and its neighbors at the vertices where the parting line may run. A point is known to
/// lie on that line only from all of its triangles.
std::vector<Index> with_parting_neighbors(const Carrier& carrier, const std::vector<int>& halves,
                                          std::vector<Index> group) {
  std::vector<Index> more;
  for (const Index triangle : group) {
    for (const Index vertex : carrier.mesh().triangles[triangle]) {
      for (const Index corner : carrier.topology().corners_at(vertex)) {
        if (halves[triangle] * halves[corner / 3] != 1) {
          more.push_back(corner / 3);
        }
      }
    }
  }
  make_distinct(more);
  std::vector<Index> own = group;
  std::ranges::sort(own);
  std::ranges::set_difference(more, own, std::back_inserter(group));
  return group;
}

class Settler {
 public:
  Settler(FineMesh& fine, const Layout& layout, const Shell& shell, Ledger& ledger,
          Progress& progress)
      : fine_(fine), layout_(layout), shell_(shell), ledger_(ledger), progress_(progress) {}

  /// Runs the check over the triangles that are due, and clears them. Those that it changes become
  /// due again. Returns whether any was due.
  bool pass(std::vector<bool>& due, const Check& check) {
    std::vector<std::vector<Index>> groups;
    std::vector<std::size_t> weights;
    for (const Layout::Piece& piece : layout_.pieces()) {
      std::vector<Index> group;
      std::ranges::copy_if(piece.triangles, std::back_inserter(group),
                           [&](Index triangle) { return due[triangle]; });
      if (!group.empty()) {
        weights.push_back(piece.weight * group.size() / piece.triangles.size());
        groups.push_back(std::move(group));
      }
    }
    in_batches(weights, [&](std::size_t first, std::size_t count) {
      progress_.report(check.stage,
                       static_cast<double>(first) / static_cast<double>(groups.size()));
      const auto outcomes = ledger_.step(count, [&](std::size_t i) {
        progress_.check();
        return mend_group(fine_, groups[first + i], check);
      });
      for (const std::vector<Index>& group : std::span(groups).subspan(first, count)) {
        std::ranges::for_each(group, [&](Index triangle) { due[triangle] = false; });
      }
      for (std::size_t i = 0; i < count; ++i) {
        keep(Unpacker(outcomes[i]), check.mends_at_once ? groups[first + i] : std::vector<Index>{});
      }
    });
    return !groups.empty();
  }

  /// The slivers of an uneven mesh can cross even on a gentle sheet.
  bool may_cross(Index triangle) const {
    return shell_.crowded(triangle) || !fine_.refinement().is_even();
  }

  std::vector<bool> due_for_release;
  std::vector<bool> due_for_crossings;
  Crossings crossings;

 private:
  /// `released` are the triangles that need no second look for what this outcome changes.
  void keep(Unpacker outcome, std::vector<Index> released) {
    std::ranges::copy(outcome.get_vector<Index>(), std::back_inserter(crossings.lowered));
    std::ranges::copy(outcome.get_vector<Index>(), std::back_inserter(crossings.own));
    std::ranges::sort(released);
    while (!outcome.done()) {
      const auto element = outcome.get<Element>();
      fine_.lower(element, outcome.get_vector<Lowered>());
      fine_.refinement().for_triangles_at(element, [&](Index triangle) {
        if (!std::ranges::binary_search(released, triangle)) {
          due_for_release[triangle] = true;
        }
        due_for_crossings[triangle] = may_cross(triangle);
      });
    }
  }

  FineMesh& fine_;
  const Layout& layout_;
  const Shell& shell_;
  Ledger& ledger_;
  Progress& progress_;
};

}  // namespace

Layout checking_groups(const Refinement& refinement) {
  std::size_t largest = 0;
  for (Index triangle = 0; triangle < refinement.carrier().triangle_count(); ++triangle) {
    largest = std::max(largest, refinement.triangles_on(triangle));
  }
  return {refinement,
          std::clamp(group_in_carrier_triangles * largest / 2, least_group, largest_group)};
}

void in_batches(const std::vector<std::size_t>& weights,
                const std::function<void(std::size_t, std::size_t)>& step) {
  for (std::size_t first = 0, end = 0; first < weights.size(); first = end) {
    for (std::size_t weight = 0;
         end < weights.size() && end - first < swatches_at_once && weight < triangles_at_once;) {
      weight += weights[end++];
    }
    step(first, end - first);
  }
}

Crossings settle(FineMesh& fine, const Layout& groups, const Shell& shell, std::optional<Vec3> pull,
                 Ledger& ledger, Progress& progress) {
  Settler settler(fine, groups, shell, ledger, progress);
  const Index count = shell.triangle_count();
  settler.due_for_release.assign(count, true);
  for (Index triangle = 0; triangle < count; ++triangle) {
    settler.due_for_crossings.push_back(settler.may_cross(triangle));
  }
  const std::vector<int> halves = pull ? halves_of(fine.carrier(), *pull) : std::vector<int>{};
  const Check release{
      "release",
      [&](const auto& group) { return with_parting_neighbors(fine.carrier(), halves, group); },
      [&](Swatch& swatch, const auto& /*group*/) {
        trim_for_release(swatch, *pull);
        return Crossings{};
      },
      true};
  const Check uncross{"checking for crossings",
                      [&](const auto& group) { return shell.with_neighbors(group); },
                      [&](Swatch& swatch, const auto& group) {
                        return lower_crossings(swatch, group, fine, shell.depth());
                      }};
  // Rises only ever fall, and by a least step, so this ends.
  while ((pull && settler.pass(settler.due_for_release, release)) ||
         settler.pass(settler.due_for_crossings, uncross)) {
  }
  make_distinct(settler.crossings.lowered);
  make_distinct(settler.crossings.own);
  return std::move(settler.crossings);
}

}  // namespace moldwright::grain::detail

#include "moldwright/grain/detail/settle.hpp"

#include <functional>

#include "moldwright/core/parallel.hpp"
#include "moldwright/grain/detail/release.hpp"

namespace moldwright::grain::detail {
namespace {

/// Swatches that read the same state. It does not follow the number of threads, so neither does
/// the result.
constexpr std::size_t swatches_at_once = 64;

using Mend = std::function<Crossings(Swatch&)>;

struct Outcome {
  std::vector<Lowered> changes;
  Crossings crossings;
};

Outcome mend_swatch(Swatch swatch, const Mend& mend) {
  std::vector<Rise> before(swatch.points.size());
  std::ranges::transform(swatch.points, before.begin(), &Point::rise);
  Outcome outcome{{}, mend(swatch)};
  for (const auto& [element, first, count] : swatch.runs) {
    const auto points = std::span(swatch.points).subspan(first, count);
    if (!std::ranges::equal(points, std::span(before).subspan(first, count), {}, &Point::rise)) {
      outcome.changes.push_back({element, std::vector<Rise>(count)});
      std::ranges::transform(points, outcome.changes.back().rises.begin(), &Point::rise);
    }
  }
  return outcome;
}

void merge(std::vector<Index>& into, const std::vector<Index>& more) {
  into.insert(into.end(), more.begin(), more.end());
}

void make_distinct(std::vector<Index>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

class Settler {
 public:
  Settler(FineMesh& fine, const Refinement& refinement, const Shell& shell, Progress& progress)
      : fine_(fine), refinement_(refinement), shell_(shell), progress_(progress) {}

  /// Runs `mend` over the triangles that are due, and clears them. Those that it changes become
  /// due for both checks. Returns whether any was due.
  bool pass(std::string_view stage, std::vector<bool>& due, const Mend& mend) {
    std::vector<std::vector<Index>> groups;
    for (const Refinement::Piece& piece : refinement_.pieces()) {
      std::vector<Index> group;
      std::ranges::copy_if(piece.triangles, std::back_inserter(group),
                           [&](Index triangle) { return due[triangle]; });
      if (!group.empty()) {
        groups.push_back(std::move(group));
      }
    }
    due.assign(due.size(), false);
    for (std::size_t first = 0; first < groups.size(); first += swatches_at_once) {
      progress_.report(stage, static_cast<double>(first) / static_cast<double>(groups.size()));
      std::vector<Outcome> outcomes(std::min(swatches_at_once, groups.size() - first));
      parallel_for(outcomes.size(), [&](std::size_t i) {
        progress_.check();
        outcomes[i] = mend_swatch(fine_.swatch(shell_.with_neighbors(groups[first + i])), mend);
        make_distinct(outcomes[i].crossings.lowered);
        make_distinct(outcomes[i].crossings.own);
      });
      std::ranges::for_each(outcomes, [&](const Outcome& outcome) { keep(outcome); });
    }
    return !groups.empty();
  }

  std::vector<bool> due_for_release;
  std::vector<bool> due_for_crossings;
  Crossings crossings;

 private:
  void keep(const Outcome& outcome) {
    for (const Lowered& change : outcome.changes) {
      fine_.lower(change);
      for (const Index triangle : refinement_.triangles_at(change.element)) {
        due_for_release[triangle] = true;
        due_for_crossings[triangle] = shell_.crowded(triangle);
      }
    }
    merge(crossings.lowered, outcome.crossings.lowered);
    merge(crossings.own, outcome.crossings.own);
  }

  FineMesh& fine_;
  const Refinement& refinement_;
  const Shell& shell_;
  Progress& progress_;
};

}  // namespace

Crossings settle(FineMesh& fine, const Refinement& refinement, const Shell& shell, double depth,
                 std::optional<Vec3> pull, Progress& progress) {
  Settler settler(fine, refinement, shell, progress);
  const Index count = shell.triangle_count();
  settler.due_for_release.assign(count, true);
  for (Index triangle = 0; triangle < count; ++triangle) {
    settler.due_for_crossings.push_back(shell.crowded(triangle));
  }
  const Mend release = [&](Swatch& swatch) {
    trim_for_release(swatch, *pull);
    return Crossings{};
  };
  const Mend uncross = [&](Swatch& swatch) { return lower_crossings(swatch, fine, depth); };
  // Rises only ever fall, and by a least step, so this ends.
  while ((pull && settler.pass("release", settler.due_for_release, release)) ||
         settler.pass("checking for crossings", settler.due_for_crossings, uncross)) {
  }
  make_distinct(settler.crossings.lowered);
  make_distinct(settler.crossings.own);
  return std::move(settler.crossings);
}

}  // namespace moldwright::grain::detail

#pragma once

#include <span>
#include <vector>

#include "moldwright/lod/detail/history.hpp"

namespace moldwright::lod::detail {

/// For each label, whether it shows when just these features are kept.
std::vector<char> visible_labels(const History& history, std::span<const Id> kept);

/// A mesh between the coarsest and the finest: a set of undone updates.
class Front {
 public:
  /// The coarsest that has the features, which must hold all that they need.
  Front(const History& history, std::span<const Id> kept);

  std::size_t count() const { return count_; }
  bool is_undone(Index update) const { return update != no_index && marks_[update] == undone; }
  /// Whether undoing its birth would put finer facets in its place.
  bool can_refine(Index facet) const { return can_undo(history_->facets[facet].born); }

  /// Undoes an update and all that it waits for, unless one is barred or the count would pass
  /// `most`.
  bool undo(Index update, std::size_t most = std::numeric_limits<std::size_t>::max());
  /// `update` stays done from now on.
  void bar(Index update) { marks_[update] = barred; }

  /// Refines the coarsest facets first, up to a count.
  void fill(std::size_t most);
  /// Refines until each facet is within the error, or can be refined no more.
  void tighten(double error);

  /// In rising order.
  std::vector<Index> facets() const;

 private:
  enum Mark : std::uint8_t { done, undone, barred };

  /// With what is asked of it most, as the facets lie far apart in memory.
  struct Shown {
    Index facet = 0;
    Index born = no_index;
    std::uint16_t grade = 0;
    std::uint8_t error = 0;
  };

  void show(Index facet) {
    const Facet& whole = history_->facets[facet];
    shown_.push_back({facet, whole.born, whole.grade, whole.error});
  }
  bool can_undo(Index update) const {
    return update != no_index && update >= history_->improving_updates;
  }
  /// Starts to load what the next few updates of a queue will need.
  void foresee(std::span<const Index> queue) const;
  bool shows(Index facet) const { return visible_[history_->facets[facet].label] != 0; }

  const History* history_;
  std::vector<char> visible_;
  std::vector<Mark> marks_;
  std::vector<Shown> shown_;  ///< The facets of the mesh, and some that have left it.
  std::size_t count_ = 0;
  std::vector<Index> closure_;
};

}  // namespace moldwright::lod::detail

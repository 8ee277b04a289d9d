#include "moldwright/lod/detail/front.hpp"

#include <algorithm>

#include "moldwright/lod/detail/number_set.hpp"

namespace moldwright::lod::detail {

std::vector<char> visible_labels(const History& history, std::span<const Id> kept) {
  std::vector<char> visible(history.cap_label(history.openings.size()));
  visible[body] = 1;
  for (const Id id : kept) {
    visible[id] = 1;
  }
  for (std::size_t i = 0; i < history.openings.size(); ++i) {
    const auto [feature, host] = history.openings[i];
    visible[history.cap_label(i)] = visible[feature] == 0 && visible[host] != 0 ? 1 : 0;
  }
  return visible;
}

Front::Front(const History& history, std::span<const Id> kept)
    : history_(&history),
      visible_(visible_labels(history, kept)),
      marks_(history.update_count(), done) {
  for (const Index facet : history.survivors) {
    if (shows(facet)) {
      show(facet);
    }
  }
  count_ = shown_.size();
  for (const Id id : kept) {
    undo(history.releases[id]);
  }
}

// What does not show is not waited for, so a feature that is left out refines nothing around it.
bool Front::undo(Index update, std::size_t most) {
  if (marks_[update] != done) {
    return marks_[update] == undone;
  }
  const History& history = *history_;
  closure_ = {update};
  marks_[update] = undone;
  std::size_t count = count_;
  bool is_allowed = true;
  for (std::size_t at = 0; at < closure_.size() && is_allowed; ++at) {
    const Index next = closure_[at];
    for (const Index facet : history.killed_by(next)) {
      count += shows(facet) ? 1 : 0;
    }
    for (Index facet = history.first_born[next]; facet < history.first_born[next + 1]; ++facet) {
      const Index died = history.facets[facet].died;
      count -= shows(facet) ? 1 : 0;
      if (shows(facet) && died != no_index && marks_[died] != undone) {
        is_allowed &= marks_[died] != barred;
        if (marks_[died] == done) {
          marks_[died] = undone;
          closure_.push_back(died);
        }
      }
    }
    is_allowed &= count <= most;
  }
  for (const Index next : closure_) {
    marks_[next] = is_allowed ? undone : done;
    for (const Index facet : is_allowed ? history.killed_by(next) : std::span<const Index>()) {
      if (shows(facet) && !is_undone(history.facets[facet].born)) {
        show(facet);
      }
    }
  }
  count_ = is_allowed ? count : count_;
  return is_allowed;
}

void Front::foresee(std::span<const Index> queue) const {
  const History& history = *history_;
  // Each load needs the one before it, so they are spread over three turns.
  const auto ahead = [&](std::size_t turns) {
    return queue[queue.size() - std::min(turns, queue.size())];
  };
  __builtin_prefetch(&history.first_born[ahead(7)]);
  __builtin_prefetch(&history.first_killed[ahead(7)]);
  __builtin_prefetch(history.killed_by(ahead(5)).data());
  for (const Index facet : history.killed_by(ahead(3))) {
    __builtin_prefetch(&history.facets[facet]);
  }
  for (Index facet = history.first_born[ahead(3)]; facet < history.first_born[ahead(3) + 1];
       facet += 2) {
    __builtin_prefetch(&history.facets[facet]);
  }
}

void Front::fill(std::size_t most) {
  std::vector<std::vector<Index>> queues;  // For each grade.
  std::vector<Index> batch;
  std::size_t top = 0;
  for (std::size_t queued = 0; count_ < most;) {
    for (; queued < shown_.size(); ++queued) {
      if (const Shown& shown = shown_[queued]; can_undo(shown.born) && !is_undone(shown.born)) {
        top = std::max<std::size_t>(top, shown.grade);
        queues.resize(std::max(queues.size(), top + 1));
        queues[shown.grade].push_back(shown.born);
      }
    }
    while (top > 0 && queues[top].empty()) {
      --top;
    }
    if (queues.empty() || queues[top].empty()) {
      return;
    }
    // The last of the count goes strictly to the coarsest, and the rest a batch at a time.
    const std::size_t size = std::min(queues[top].size(), 1 + (most - count_) / 64);
    batch.assign(queues[top].end() - static_cast<std::ptrdiff_t>(size), queues[top].end());
    queues[top].resize(queues[top].size() - size);
    std::erase_if(batch, [&](Index update) { return is_undone(update); });
    for (; !batch.empty(); batch.pop_back()) {
      foresee(batch);
      undo(batch.back(), most);
    }
  }
}

void Front::tighten(double error) {
  for (std::size_t at = 0; at < shown_.size();) {  // It grows meanwhile.
    if (const Shown shown = shown_[at++];
        can_undo(shown.born) && history_->error_of(shown.error) > error) {
      undo(shown.born);
    }
  }
}

std::vector<Index> Front::facets() const {
  NumberSet facets(history_->facets.size());
  for (const Shown& shown : shown_) {
    if (!is_undone(shown.born)) {
      facets.add(shown.facet);
    }
  }
  return facets.list();
}

}  // namespace moldwright::lod::detail

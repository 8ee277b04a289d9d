#include "moldwright/lod/detail/front.hpp"

#include <algorithm>
#include <bit>

namespace moldwright::lod::detail {
namespace {

/// A float's exponent and first five digits: coarseness in steps of 2 or 3%.
constexpr int dropped_bits = 18;
constexpr std::size_t bucket_count = std::size_t{1} << (31 - dropped_bits);

}  // namespace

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
  std::ranges::copy_if(history.survivors, std::back_inserter(shown_),
                       [&](Index facet) { return shows(facet); });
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
        shown_.push_back(facet);
      }
    }
  }
  count_ = is_allowed ? count : count_;
  return is_allowed;
}

void Front::fill(std::size_t most) {
  const History& history = *history_;
  std::array<double, 256> errors{};
  for (std::size_t code = 0; code < errors.size(); ++code) {
    errors[code] = history.error_of(static_cast<std::uint8_t>(code));
  }
  std::vector<std::vector<Index>> buckets(bucket_count);
  std::size_t top = 0;
  for (std::size_t queued = 0; count_ < most;) {
    for (; queued < shown_.size(); ++queued) {
      const Facet& facet = history.facets[shown_[queued]];
      if (can_refine(shown_[queued]) && !is_undone(facet.born)) {
        const auto key = static_cast<float>(history.coarseness(
            longest_side(history.corners(facet.corners)), errors[history.errors[shown_[queued]]]));
        const std::size_t bucket = std::bit_cast<std::uint32_t>(key) >> dropped_bits;
        buckets[bucket].push_back(facet.born);
        top = std::max(top, bucket);
      }
    }
    while (top > 0 && buckets[top].empty()) {
      --top;
    }
    if (buckets[top].empty()) {
      return;
    }
    undo(buckets[top].back(), most);
    buckets[top].pop_back();
  }
}

void Front::tighten(double error) {
  for (std::size_t at = 0; at < shown_.size(); ++at) {
    const Index facet = shown_[at];
    if (can_refine(facet) && history_->error_of(history_->errors[facet]) > error) {
      undo(history_->facets[facet].born);
    }
  }
}

std::vector<Index> Front::facets() const {
  std::vector<Index> result;
  result.reserve(count_);
  std::ranges::copy_if(shown_, std::back_inserter(result),
                       [&](Index facet) { return !is_undone(history_->facets[facet].born); });
  std::ranges::sort(result);
  return result;
}

}  // namespace moldwright::lod::detail

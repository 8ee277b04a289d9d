#include "moldwright/lod/detail/complex.hpp"

#include <algorithm>
#include <utility>

namespace moldwright::lod::detail {
namespace {

void require(bool holds) {
  if (!holds) {
    throw InputError("its steps do not fit its mesh");
  }
}

}  // namespace

Complex::Complex(History& history)
    : history_(&history),
      heads_(history.vertices.size(), no_index),
      valences_(history.vertices.size()),
      slots_of_label_(history.cap_label(history.openings.size())),
      caps_of_feature_(history.features.size() + 1) {
  slots_.reserve(history.facets.size());
  for (Index facet = 0; facet < history.facets.size(); ++facet) {
    add(history.facets[facet].corners, history.facets[facet].label, facet);
  }
  for (std::size_t opening = 0; opening < history.openings.size(); ++opening) {
    caps_of_feature_[history.openings[opening].feature].push_back(history.cap_label(opening));
  }
  history.releases.assign(history.features.size() + 1, no_index);
}

void Complex::link(Index slot, Index k) {
  const Index vertex = slots_[slot].corners[k];
  slots_[slot].links[k] = heads_[vertex];
  heads_[vertex] = 4 * slot + k;
  ++valences_[vertex];
}

void Complex::unlink(Index slot, Index vertex) {
  Index* corner = &heads_[vertex];
  while (*corner / 4 != slot) {
    corner = &slots_[*corner / 4].links[*corner % 4];
  }
  *corner = slots_[slot].links[*corner % 4];
  --valences_[vertex];
}

void Complex::add(Triangle corners, Index label, Index facet) {
  const Index slot = slot_count();
  slots_.push_back({corners, {}, label, facet});
  for (Index k = 0; k < 3; ++k) {
    link(slot, k);
  }
  if (label != body) {
    slots_of_label_[label].push_back(slot);
  }
}

void Complex::remove(Index slot) {
  for (const Index vertex : slots_[slot].corners) {
    unlink(slot, vertex);
  }
  slots_[slot].facet = no_index;
}

void Complex::move_corner(Index slot, Index from, Index to) {
  unlink(slot, from);
  Triangle& corners = slots_[slot].corners;
  const Index k = corners[0] == from ? 0 : (corners[1] == from ? 1 : 2);
  corners[k] = to;
  link(slot, k);
}

void Complex::kill_work() {
  std::ranges::sort(work_, {}, [&](const Wedge& wedge) { return slots_[wedge.slot].facet; });
  for (const Wedge& wedge : work_) {
    history_->facets[slots_[wedge.slot].facet].died = history_->update_count();
    history_->killed.push_back(slots_[wedge.slot].facet);
  }
}

void Complex::give_birth(Index slot) {
  slots_[slot].facet = static_cast<Index>(history_->facets.size());
  history_->facets.push_back({slots_[slot].corners, slots_[slot].label, history_->update_count()});
}

void Complex::along(Index a, Index b, std::vector<Wedge>& wedges) const {
  wedges.clear();
  const bool from_a = valence(a) <= valence(b);
  for_each_wedge(from_a ? a : b, [&](const Wedge& wedge) {
    if (from_a && (wedge.next == b || wedge.last == b)) {
      wedges.push_back(wedge);
    } else if (!from_a && wedge.next == a) {
      wedges.push_back({wedge.slot, wedge.last, b, wedge.label});
    } else if (!from_a && wedge.last == a) {
      wedges.push_back({wedge.slot, b, wedge.next, wedge.label});
    }
  });
}

bool Complex::has_edge(Index a, Index b) const {
  if (valence(a) > valence(b)) {
    std::swap(a, b);
  }
  bool found = false;
  for_each_wedge(a, [&](const Wedge& wedge) { found |= wedge.next == b || wedge.last == b; });
  return found;
}

bool Complex::has_triangle(Index a, Index b, Index c) const {
  bool found = false;
  for_each_wedge(a, [&](const Wedge& wedge) {
    found |= (wedge.next == b && wedge.last == c) || (wedge.next == c && wedge.last == b);
  });
  return found;
}

void Complex::collapse(Index a, Index b) {
  work_.clear();
  for_each_wedge(a, [&](const Wedge& wedge) { work_.push_back(wedge); });
  const auto holds_b = [&](const Wedge& wedge) { return wedge.next == b || wedge.last == b; };
  require(std::ranges::any_of(work_, holds_b));
  kill_work();
  for (const Wedge& wedge : work_) {
    if (holds_b(wedge)) {
      remove(wedge.slot);
    } else {
      move_corner(wedge.slot, a, b);
      give_birth(wedge.slot);
    }
  }
}

void Complex::flip(Index a, Index b) {
  along(a, b, work_);
  require(work_.size() == 2 && (work_[0].next == b) != (work_[1].next == b));
  kill_work();
  const Wedge& left = work_[work_[0].next == b ? 0 : 1];
  const Wedge& right = work_[work_[0].next == b ? 1 : 0];
  require(left.last != right.next);
  move_corner(left.slot, b, right.next);
  move_corner(right.slot, a, left.last);
  give_birth(left.slot);
  give_birth(right.slot);
}

void Complex::split(Index a, Index b) {
  along(a, b, work_);
  require(!work_.empty());
  kill_work();
  const Index middle = vertex_count();
  history_->vertices.push_back(0.5 * (point(a) + point(b)));
  heads_.push_back(no_index);
  valences_.push_back(0);
  for (const Wedge& wedge : work_) {
    Triangle other = triangle(wedge.slot);
    std::ranges::replace(other, a, middle);
    move_corner(wedge.slot, b, middle);
    give_birth(wedge.slot);
    add(other, wedge.label, no_index);
    give_birth(slot_count() - 1);
  }
}

void Complex::release(Id feature) {
  require(feature != body && feature <= history_->features.size() &&
          history_->releases[feature] == no_index);
  history_->releases[feature] = history_->update_count();
  work_.clear();
  std::vector<Index> labels = caps_of_feature_[feature];
  labels.push_back(feature);
  for (const Index label : labels) {
    for (const Index slot : std::exchange(slots_of_label_[label], {})) {
      if (is_live(slot)) {
        work_.push_back({slot, 0, 0, label});
      }
    }
  }
  kill_work();
  for (const Wedge& wedge : work_) {
    if (wedge.label == feature) {
      remove(wedge.slot);
      continue;
    }
    const Id host = history_->sheet_of(wedge.label);
    slots_[wedge.slot].label = host;
    if (host != body) {
      slots_of_label_[host].push_back(wedge.slot);
    }
    give_birth(wedge.slot);
  }
}

// While an update is being made, `update_count` is its number, as the last entry is not there yet.
void Complex::apply(Step step) {
  require(!step.continues || !history_->steps.empty());
  require(step.action == Action::release ||
          (step.a != step.b && std::max(step.a, step.b) < vertex_count()));
  if (!step.continues) {
    history_->first_born.push_back(static_cast<Index>(history_->facets.size()));
    history_->first_killed.push_back(static_cast<Index>(history_->killed.size()));
  }
  history_->steps.push_back(step);
  switch (step.action) {
    case Action::collapse:
      return collapse(step.a, step.b);
    case Action::flip:
      return flip(step.a, step.b);
    case Action::split:
      return split(step.a, step.b);
    case Action::release:
      return release(step.a);
  }
}

void Complex::finish() {
  require(std::ranges::count(history_->releases, no_index) == 1);
  history_->first_born.push_back(static_cast<Index>(history_->facets.size()));
  history_->first_killed.push_back(static_cast<Index>(history_->killed.size()));
  for (const Slot& slot : slots_) {
    if (slot.facet != no_index) {
      history_->survivors.push_back(slot.facet);
    }
  }
  require(history_->improving_updates <= history_->update_count());
  history_->finest_counts.resize(slots_of_label_.size());
  for (const Facet& facet :
       std::span(history_->facets).first(history_->first_born[history_->improving_updates])) {
    history_->finest_counts[facet.label] += facet.died >= history_->improving_updates ? 1 : 0;
  }
}

}  // namespace moldwright::lod::detail

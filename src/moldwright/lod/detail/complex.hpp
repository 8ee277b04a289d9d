#pragma once

#include <vector>

#include "moldwright/lod/detail/history.hpp"

namespace moldwright::lod::detail {

/// A live triangle, seen from one of its corners.
struct Wedge {
  Index slot = 0;
  Index next = 0;  ///< The other two corners, counterclockwise.
  Index last = 0;
  Index label = 0;
};

/// The live triangles of a history. Each change is recorded there, so simplifying and reading a
/// file build it by the same code. It checks what keeps it whole, and no geometry.
class Complex {
 public:
  /// The history must hold its first facets, and no step yet.
  explicit Complex(History& history);

  /// @throws InputError if the step cannot be made.
  void apply(Step step);
  /// Completes the history.
  void finish();

  const History& history() const { return *history_; }
  Vec3 point(Index vertex) const { return history_->vertices[vertex]; }
  Index vertex_count() const { return static_cast<Index>(heads_.size()); }
  Index valence(Index vertex) const { return valences_[vertex]; }

  /// Slots keep their numbers as their triangles change.
  Index slot_count() const { return static_cast<Index>(slots_.size()); }
  bool is_live(Index slot) const { return slots_[slot].facet != no_index; }
  const Triangle& triangle(Index slot) const { return slots_[slot].corners; }

  template <class Visit>
  void for_each_wedge(Index vertex, const Visit& visit) const {
    for (Index corner = heads_[vertex]; corner != no_index;) {
      const Slot& slot = slots_[corner / 4];
      const Index k = corner % 4;
      visit(Wedge{corner / 4, slot.corners[k == 2 ? 0 : k + 1], slot.corners[k == 0 ? 2 : k - 1],
                  slot.label});
      corner = slot.links[k];
    }
  }

  /// Fills `wedges` with those at `a` that hold `b`.
  void along(Index a, Index b, std::vector<Wedge>& wedges) const;
  bool has_edge(Index a, Index b) const;
  bool has_triangle(Index a, Index b, Index c) const;

 private:
  /// Corner k of slot s has the number 4s + k. The corners at a vertex are linked in a list.
  struct Slot {
    Triangle corners;
    std::array<Index, 3> links{};
    Index label = 0;
    Index facet = no_index;
  };

  void link(Index slot, Index k);
  void unlink(Index slot, Index vertex);
  void add(Triangle corners, Index label, Index facet);
  void remove(Index slot);
  void move_corner(Index slot, Index from, Index to);
  /// Records the deaths of `work_`, after putting it in the order of its facets.
  void kill_work();
  void give_birth(Index slot);

  void collapse(Index a, Index b);
  void flip(Index a, Index b);
  void split(Index a, Index b);
  void release(Id feature);

  History* history_;
  std::vector<Slot> slots_;
  std::vector<Index> heads_;
  std::vector<Index> valences_;
  std::vector<std::vector<Index>> slots_of_label_;  ///< Some may be dead. The body has no list.
  std::vector<std::vector<Index>> caps_of_feature_;
  std::vector<Wedge> work_;
};

}  // namespace moldwright::lod::detail

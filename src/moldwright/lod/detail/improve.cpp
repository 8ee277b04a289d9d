#include "moldwright/lod/detail/improve.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace moldwright::lod::detail {
namespace {

/// Of the diagonal: how far one flip or collapse may move the surface.
constexpr double allowed_error = 2e-5;

/// In allowed errors: a triangle this small is split no further. What is left of it is a corner of
/// the part too sharp for the floor, or goes by a collapse.
constexpr double shortest_split = 4;

constexpr int most_rounds = 80;

/// From this round on, a collapse may move the surface this many times as far.
constexpr int patient_rounds = 40;
constexpr double last_resort = 4;

class Improver {
 public:
  Improver(Editor& editor, double least_stretch, double pitch)
      : editor_(&editor),
        complex_(&editor.complex()),
        least_stretch_(least_stretch),
        pitch_(pitch),
        error_(allowed_error * complex_->history().diagonal) {}

  /// False if nothing changed.
  bool round(double collapse_error) {
    std::vector<Index> bad;
    for (Index slot = 0; slot < complex_->slot_count(); ++slot) {
      if (is_bad(slot)) {
        bad.push_back(slot);
      }
    }
    const std::size_t before = complex_->history().steps.size();
    // Flips and collapses come first, as a split beside a sliver would only copy it.
    for (const Index slot : bad) {
      if (is_bad(slot) && !flip(slot)) {
        collapse(slot, collapse_error);
      }
    }
    for (const Index slot : bad) {
      const Triangle was = complex_->triangle(slot);
      while (is_bad(slot) && complex_->triangle(slot) == was && split(slot)) {
        if (complex_->slot_count() > most_triangles) {
          throw InputError(fmt::format(
              "mending the slivers takes over {} triangles; give a lower stretch or a larger pitch",
              most_triangles));
        }
      }
    }
    return complex_->history().steps.size() > before;
  }

 private:
  Corners corners(Index slot) const {
    return complex_->history().corners(complex_->triangle(slot));
  }

  bool is_bad(Index slot) const {
    return complex_->is_live(slot) &&
           (longest_side(corners(slot)) > pitch_ || stretch(corners(slot)) < least_stretch_);
  }

  /// The ends of a triangle's side.
  template <class Pick>
  std::array<Index, 2> side(Index slot, const Pick& pick) const {
    const auto squares = squared_sides(corners(slot));
    const auto k = pick(squares) - squares.begin();
    return {complex_->triangle(slot)[k], complex_->triangle(slot)[(k + 1) % 3]};
  }
  std::array<Index, 2> longest(Index slot) const { return side(slot, std::ranges::max_element); }
  double length(std::array<Index, 2> edge) const {
    return distance(complex_->point(edge[0]), complex_->point(edge[1]));
  }

  bool flip(Index slot) {
    const auto [a, b] = longest(slot);
    touched_.clear();
    return editor_->flip_from(a, b, error_, false, touched_);
  }

  /// Of an edge about as short as the error: longer ones are the grading that splits have made.
  void collapse(Index slot, double error) {
    const auto edge = side(slot, std::ranges::min_element);
    if (stretch(corners(slot)) >= least_stretch_ || length(edge) > shortest_split * error) {
      return;
    }
    for (int k = 0; k < 2; ++k) {
      for (const Collapse& found : editor_->collapses_of(edge[k])) {
        if (found.target == edge[1 - k] && found.error <= error &&
            editor_->stays_manifold(found.target)) {
          editor_->collapse(edge[k], found.target);
          return;
        }
      }
    }
  }

  /// Follows ever longer sides from the triangle, and splits the last.
  bool split(Index slot) {
    std::array<Index, 2> edge = longest(slot);
    if (length(edge) < shortest_split * error_) {
      return false;
    }
    for (bool grew = true; grew;) {
      grew = false;
      complex_->along(edge[0], edge[1], wedges_);
      for (const Wedge& wedge : wedges_) {
        if (const auto other = longest(wedge.slot); length(other) > length(edge)) {
          edge = other;
          grew = true;
        }
      }
    }
    const Index middle = editor_->split(edge[0], edge[1]);
    wedges_.clear();
    complex_->for_each_wedge(middle, [&](const Wedge& wedge) { wedges_.push_back(wedge); });
    touched_.clear();
    for (const Wedge& wedge : wedges_) {
      editor_->flip_from(wedge.next, wedge.last, error_, false, touched_);
    }
    return true;
  }

  Editor* editor_;
  Complex* complex_;
  double least_stretch_;
  double pitch_;
  double error_;
  std::vector<Wedge> wedges_;
  std::vector<Index> touched_;
};

}  // namespace

void improve(Editor& editor, double least_stretch, double pitch, Progress& progress) {
  Improver improver(editor, least_stretch, pitch);
  const double error = allowed_error * editor.complex().history().diagonal;
  for (int round = 0; round < patient_rounds && improver.round(error); ++round) {
    progress.report("mending slivers", 1.0 * round / most_rounds);
  }
  for (int round = patient_rounds; round < most_rounds && improver.round(last_resort * error);
       ++round) {
    progress.report("mending slivers", 1.0 * round / most_rounds);
  }
}

}  // namespace moldwright::lod::detail

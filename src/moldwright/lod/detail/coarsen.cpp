#include "moldwright/lod/detail/coarsen.hpp"

#include <algorithm>

namespace moldwright::lod::detail {
namespace {

/// The coarseness allowed grows by this factor from level to level.
constexpr double level_ratio = 1.3;

/// A level ends with a pass that removes less than this share of the vertices.
constexpr double idle_share = 0.01;

/// After a release the levels start again this many times finer, so that the small triangles of the
/// outline go first. Refining a larger one then never brings them back.
constexpr double restart_ratio = 30;

/// Of the diagonal: a collapse with more error leaves nothing like the part.
constexpr double most_error = 0.1;

/// The defaults for changing stage, as shares of an opening's breadth and of a feature's width.
constexpr double outline_error_share = 0.05;
constexpr double outline_size_share = 2;

/// A flip after a collapse may add this share of the level's error.
constexpr double flip_error_share = 0.25;

constexpr float never = std::numeric_limits<float>::infinity();
constexpr float unknown = -1;

/// Four times the area over the perimeter: a circle's diameter, and twice a long slot's width.
double breadth_of(const std::vector<Index>& loop, const Complex& complex) {
  Vec3 area;
  double length = 0;
  const Vec3 first = complex.point(loop[0]);
  for (std::size_t i = 0; i < loop.size(); ++i) {
    const Vec3 from = complex.point(loop[i]) - first;
    const Vec3 to = complex.point(loop[(i + 1) % loop.size()]) - first;
    area += cross(from, to);
    length += distance(from, to);
  }
  return 2 * norm(area) / length;
}

class Coarsener {
 public:
  Coarsener(Editor& editor, const SimplifyOptions& options, Progress& progress)
      : editor_(&editor),
        complex_(&editor.complex()),
        history_(&complex_->history()),
        options_(&options),
        progress_(&progress),
        outlines_(history_->features.size() + 1),
        nested_(outlines_.size()),
        states_(complex_->vertex_count()) {
    for (Index opening = 0; opening < history_->openings.size(); ++opening) {
      Loop& loop = editor.loops()[opening];
      loop.tolerance = options.outline_error.value_or(
          outline_error_share * breadth_of(editor.vertices_of(loop), *complex_));
      outlines_[history_->openings[opening].feature].push_back(opening);
      nested_[history_->openings[opening].host].push_back(history_->openings[opening].feature);
    }
    for (Index vertex = 0; vertex < complex_->vertex_count(); ++vertex) {
      live_.push_back(vertex);
    }
  }

  void run() {
    for (double level = 0;;) {
      settle(level);
      const bool is_over = least_key_ == never;
      if (release_those_due(is_over ? infinity : level)) {
        for (double finer = level / restart_ratio; finer < level;) {
          settle(finer);
          finer = std::max<double>(finer, least_key_) * level_ratio;
        }
      } else if (is_over) {
        return;
      } else {
        level =
            std::max<double>({level, least_key_, std::numeric_limits<float>::min()}) * level_ratio;
      }
    }
  }

 private:
  struct State {
    float key = unknown;  ///< The coarseness of the vertex's best collapse.
    Index locked = 0;     ///< The pass in which a neighbor went.
  };

  double key_of(const Collapse& collapse) const {
    if (collapse.error > most_error * history_->diagonal) {
      return infinity;
    }
    // For display, short edges go early even among long ones. Else they would outlast their
    // feature.
    const double size = history_->purpose == Purpose::fem ? collapse.size * (1.7 - collapse.shape)
                                                          : collapse.length * (2 - collapse.shape);
    return history_->coarseness(size, collapse.error);
  }

  /// Makes the vertex's best collapse if that is within the level, and otherwise notes its key.
  bool try_to_remove(Index vertex, double level) {
    const std::span<Collapse> collapses = editor_->collapses_of(vertex);
    for (std::size_t left = collapses.size(); left > 0; --left) {
      Collapse& best = *std::ranges::min_element(collapses.first(left), {},
                                                 [&](const Collapse& c) { return key_of(c); });
      states_[vertex].key = static_cast<float>(key_of(best));
      if (states_[vertex].key > level) {
        return false;
      }
      if (editor_->stays_manifold(best.target)) {
        remove(vertex, best.target, level);
        return true;
      }
      std::swap(best, collapses[left - 1]);
    }
    states_[vertex].key = never;
    return false;
  }

  void remove(Index vertex, Index target, double level) {
    touched_ = editor_->ring();
    editor_->collapse(vertex, target);
    if (history_->purpose == Purpose::fem) {
      const double error = flip_error_share * level / history_->coarseness(0, 1);
      for (const Index other : editor_->ring()) {
        if (other != target) {
          editor_->flip_from(target, other, error, true, touched_);
        }
      }
    }
    for (const Index other : touched_) {
      states_[other] = {unknown, pass_};
    }
  }

  /// No two neighbors go in one pass, which keeps the chains of dependent updates short.
  std::size_t pass(double level) {
    ++pass_;
    std::size_t removed = 0;
    std::size_t kept = 0;
    for (const Index vertex : live_) {
      if (complex_->valence(vertex) == 0) {
        continue;
      }
      const State state = states_[vertex];
      if (state.locked != pass_ && state.key <= level && try_to_remove(vertex, level)) {
        ++removed;
      } else {
        live_[kept++] = vertex;
      }
    }
    live_.resize(kept);
    return removed;
  }

  void settle(double level) {
    const auto all = static_cast<double>(states_.size());
    while (static_cast<double>(pass(level)) > idle_share * static_cast<double>(live_.size())) {
      progress_->report("collapsing", 1 - static_cast<double>(live_.size()) / all);
    }
    least_key_ = never;
    for (const Index vertex : live_) {
      least_key_ = std::min(least_key_, states_[vertex].key);
    }
  }

  /// The publication's first rule: no edge of the outline can go within its tolerance.
  bool is_spent(const Loop& loop, double level) const {
    return level >= history_->coarseness(0, loop.tolerance) &&
           std::ranges::all_of(editor_->vertices_of(loop),
                               [&](Index v) { return states_[v].key > level; });
  }

  /// Its second: the base beside the outline has become as coarse as the feature is large.
  bool is_outgrown(Index outline, double size, double level) const {
    if (level < history_->coarseness(size, 0) / level_ratio) {
      return false;
    }
    double longest = 0;
    for (const Index vertex : editor_->vertices_of(editor_->loops()[outline])) {
      complex_->for_each_wedge(vertex, [&](const Wedge& wedge) {
        if (wedge.label == history_->openings[outline].host) {
          longest =
              std::max(longest, longest_side(history_->corners({vertex, wedge.next, wedge.last})));
        }
      });
    }
    // The floor on stretch keeps the sides at a fine outline short, while the mesh around grows on.
    return longest >= size || level >= history_->coarseness(2 * size, 0) *
                                           (history_->purpose == Purpose::fem ? 1 : infinity);
  }

  bool is_due(const Feature& feature, double level) const {
    const double size = options_->outline_size.value_or(
        history_->purpose == Purpose::fem ? outline_size_share * feature.width : infinity);
    const std::vector<Index>& outlines = outlines_[feature.id];
    return level == infinity ||
           std::ranges::all_of(outlines,
                               [&](Index i) { return is_spent(editor_->loops()[i], level); }) ||
           std::ranges::all_of(outlines, [&](Index i) { return is_outgrown(i, size, level); });
  }

  /// A feature waits for those nested in it. They have higher ids, and so come first here.
  bool release_those_due(double level) {
    const auto is_released = [&](Id id) { return history_->releases[id] != no_index; };
    bool any = false;
    for (auto id = static_cast<Id>(history_->features.size()); id > body; --id) {
      if (is_released(id) || !std::ranges::all_of(nested_[id], is_released) ||
          !is_due(history_->features[id - 1], level)) {
        continue;
      }
      for (const Index outline : outlines_[id]) {
        for (const Index vertex : editor_->vertices_of(editor_->loops()[outline])) {
          states_[vertex].key = unknown;
          complex_->for_each_wedge(vertex,
                                   [&](const Wedge& wedge) { states_[wedge.next].key = unknown; });
        }
      }
      editor_->release(id, outlines_[id]);
      any = true;
    }
    return any;
  }

  Editor* editor_;
  Complex* complex_;
  const History* history_;
  const SimplifyOptions* options_;
  Progress* progress_;
  std::vector<std::vector<Index>> outlines_;  ///< For each id.
  std::vector<std::vector<Id>> nested_;
  std::vector<State> states_;
  std::vector<Index> live_;
  std::vector<Index> touched_;
  Index pass_ = 0;
  float least_key_ = never;
};

}  // namespace

void coarsen(Editor& editor, const SimplifyOptions& options, Progress& progress) {
  Coarsener(editor, options, progress).run();
}

}  // namespace moldwright::lod::detail

#include "moldwright/lod/detail/errors.hpp"

#include <atomic>
#include <bit>
#include <utility>

#include "moldwright/core/parallel.hpp"
#include "moldwright/lod/detail/walk.hpp"

namespace moldwright::lod::detail {
namespace {

/// Large triangles are sampled at the pitch that would give the whole surface this many samples.
constexpr double surface_samples = 100'000;

/// Up to this many triangles, the middles of the sides are samples as well as the vertices.
constexpr Index few_triangles = 400'000;

/// For what lies between the samples and the probes.
constexpr double allowance = 1.08;

/// Refining weighs the error this many times as much as collapsing does, so that a middling count
/// goes to round faces before flat ones.
constexpr double error_weight = 2;

/// Of the diagonal: the rounding of a flat face, and an error too small to be worth a walk.
constexpr double rounding = 2e-7;
constexpr double negligible = 1e-5;

/// Triangles within this of one another are one plane, which gets a sample in so many squares.
constexpr double flat_cosine = 1 - 1e-7;
constexpr double flat_thinning = 4;

constexpr Index block = 4096;

template <class Work>
void in_blocks(std::size_t count, const Work& work) {
  parallel_in_blocks(count, block, work);
}

class Sampler {
 public:
  explicit Sampler(const History& history)
      : history_(&history),
        first_facets_(history.first_born.front()),
        mended_(history),
        squares_(history.facets.size()),
        own_corners_(first_facets_) {
    double area = 0;
    double length = 0;
    for (Index facet = 0; facet < first_facets_; ++facet) {
      area += norm(doubled_area(history.corners(history.facets[facet].corners))) / 2;
      length += longest_side(history.corners(history.facets[facet].corners));
    }
    // Long slivers get a row of samples each, which must not run to many more.
    const double slivers = first_facets_ <= few_triangles ? length / (4 * surface_samples) : 0;
    pitch_ = std::max(std::sqrt(area / surface_samples), slivers);
    choose_corners();
  }

  Index first_facets() const { return first_facets_; }
  float error(Index facet) const {
    return std::sqrt(squares_[facet].load(std::memory_order_relaxed));
  }

  void sample(Index facet) {
    const Triangle& triangle = history_->facets[facet].corners;
    Corners c = history_->corners(triangle);
    const bool bends = std::ranges::any_of(triangle, [&](Index v) { return bends_[v] != 0; });
    for (int k = 0; k < 3; ++k) {
      const int next = (k + 1) % 3;
      if ((own_corners_[facet] >> k & 1U) != 0) {
        follow(c[k], facet);
      }
      if (first_facets_ <= few_triangles && bends && triangle[k] < triangle[next]) {
        const double pieces = 1 + std::ceil(distance(c[k], c[next]) / pitch_ / 2);
        for (int i = 1; i < pieces; ++i) {
          follow(lerp(c[k], c[next], i / pieces), facet);
        }
      }
    }
    const auto sides = squared_sides(c);
    std::ranges::rotate(c, c.begin() + (std::ranges::min_element(sides) - sides.begin()));
    // Rows parallel to the shortest side.
    const double rows = std::floor(longest_side(c) / pitch_);
    for (int row = 0; row < rows && rows > 1; ++row) {
      const Vec3 from = lerp(c[0], c[2], (row + 0.5) / rows);
      const Vec3 to = lerp(c[1], c[2], (row + 0.5) / rows);
      const double count = std::floor(distance(from, to) / pitch_);
      for (int i = 0; i < count; ++i) {
        follow(lerp(from, to, (i + 0.5) / count), facet);
      }
    }
  }

 private:
  /// Each vertex is sampled once for each label that meets there. Within a plane, where they would
  /// tell little, the vertices are thinned.
  void choose_corners() {
    std::vector<std::pair<Index, Vec3>> sampled(history_->vertex_ranks.size(), {no_index, {}});
    bends_.resize(sampled.size());
    std::vector<Index> balances(sampled.size());  // Not 0 on a border.
    for (Index facet = 0; facet < first_facets_; ++facet) {
      const Facet& first = history_->facets[facet];
      const Vec3 normal = normalized(doubled_area(history_->corners(first.corners)));
      for (int k = 0; k < 3; ++k) {
        balances[first.corners[k]] += first.corners[(k + 1) % 3] - first.corners[(k + 2) % 3];
        auto& [label, known] = sampled[first.corners[k]];
        if (label != no_index && (label != first.label || dot(known, normal) < flat_cosine)) {
          bends_[first.corners[k]] = 1;
        }
        if (label != first.label) {
          own_corners_[facet] |= 1U << k;
          label = first.label;
          known = normal;
        }
      }
    }
    for (std::size_t vertex = 0; vertex < balances.size(); ++vertex) {
      bends_[vertex] = balances[vertex] != 0 ? 1 : bends_[vertex];
    }
    double owed = 0;
    for (Index facet = 0; facet < first_facets_; ++facet) {
      const Triangle& corners = history_->facets[facet].corners;
      for (int k = 0; k < 3; ++k) {
        if ((own_corners_[facet] >> k & 1U) != 0 && bends_[corners[k]] == 0) {
          owed += norm(doubled_area(history_->corners(corners))) / (pitch_ * pitch_);
          own_corners_[facet] ^= owed < flat_thinning ? 1U << k : 0;
          owed = owed < flat_thinning ? owed : 0;
        }
      }
    }
  }

  void follow(Vec3 point, Index facet) {
    while (history_->facets[facet].died != no_index) {
      const Facet& now = history_->facets[facet];
      const auto [next, square] = now.died < history_->improving_updates
                                      ? mended_.nearest(point, now)
                                      : nearest_after(*history_, point, now);
      if (next == no_index) {
        return;
      }
      facet = next;
      const auto value = static_cast<float>(square);
      float known = squares_[facet].load(std::memory_order_relaxed);
      while (value > known &&
             !squares_[facet].compare_exchange_weak(known, value, std::memory_order_relaxed)) {
      }
    }
  }

  const History* history_;
  Index first_facets_;
  Mended mended_;
  double pitch_ = 0;
  std::vector<std::atomic<float>> squares_;
  std::vector<char> bends_;  ///< For each vertex, whether it is on a bend or a border.
  std::vector<std::uint8_t> own_corners_;  ///< For each first facet, the corners that it samples.
};

/// As it does on a closed surface, and does not where a border moves.
bool keeps_its_area(const History& history, Index update) {
  Vec3 before;
  Vec3 after;
  for (const Index facet : history.killed_by(update)) {
    before += doubled_area(history.corners(history.facets[facet].corners));
  }
  for (Index facet = history.first_born[update]; facet < history.first_born[update + 1]; ++facet) {
    after += doubled_area(history.corners(history.facets[facet].corners));
  }
  return squared_norm(after - before) <= rounding * rounding * squared_norm(before);
}

/// Whether an update stays within one plane of the input.
bool is_flat(const History& history, Index update, const std::vector<float>& errors) {
  const double flat = rounding * history.diagonal;
  const Corners first = history.corners(history.facets[history.killed_by(update).front()].corners);
  const Vec3 normal = normalized(doubled_area(first));
  const double slope =
      rounding * history.diagonal / std::sqrt(std::ranges::min(squared_sides(first)));
  return normal != Vec3{} && std::ranges::all_of(history.killed_by(update), [&](Index facet) {
           return errors[facet] <= flat &&
                  std::ranges::all_of(history.facets[facet].corners, [&](Index vertex) {
                    const Vec3 to = history.vertices[vertex] - first[0];
                    return std::abs(dot(to, normal)) <= flat + std::min(slope, 1e-4) * norm(to);
                  });
         });
}

/// A facet can lie off the input where no sample comes near it, as when it bridges a hollow. So the
/// middles of its sides and its center walk back to the input, unless the facet before them is near
/// enough to settle it. The errors of earlier updates must be complete.
void probe_back(const History& history, Index update, std::vector<float>& errors) {
  if (history.killed_by(update).empty() ||
      (is_flat(history, update, errors) && keeps_its_area(history, update))) {
    return;
  }
  for (Index at = history.first_born[update]; at < history.first_born[update + 1]; ++at) {
    const Facet& facet = history.facets[at];
    if (facet.died == update) {
      continue;
    }
    const Corners c = history.corners(facet.corners);
    for (const Vec3 probe :
         {mesh::centroid(c), lerp(c[0], c[1], 0.5), lerp(c[1], c[2], 0.5), lerp(c[2], c[0], 0.5)}) {
      Nearest near = nearest_before(history, probe, facet);
      double off = 0;
      while (near.facet != no_index) {
        const Facet& before = history.facets[near.facet];
        off = std::sqrt(near.square) + errors[near.facet];
        const bool is_finest = before.born == no_index || before.born < history.improving_updates;
        if (is_finest || off <= std::max<double>(errors[at], negligible * history.diagonal)) {
          break;
        }
        near = nearest_before(history, probe, before);
      }
      errors[at] = std::max(errors[at], static_cast<float>(off));
    }
  }
}

}  // namespace

void measure_errors(History& history, Progress& progress) {
  Sampler sampler(history);
  progress.report("measuring", 0);
  in_blocks(sampler.first_facets(), [&](Index facet) {
    progress.check();
    sampler.sample(facet);
  });
  std::vector<float> errors(history.facets.size());
  in_blocks(errors.size(), [&](Index facet) { errors[facet] = sampler.error(facet); });
  for (Index update = history.improving_updates; update < history.update_count(); ++update) {
    progress.check();
    probe_back(history, update, errors);
  }
  in_blocks(errors.size(), [&](Index facet) {
    history.facets[facet].error = history.error_code(allowance * errors[facet]);
  });
  grade_facets(history);
}

void grade_facets(History& history) {
  std::array<double, 256> errors{};
  for (std::size_t code = 0; code < errors.size(); ++code) {
    errors[code] = history.error_of(static_cast<std::uint8_t>(code));
  }
  in_blocks(history.facets.size(), [&](Index at) {
    Facet& facet = history.facets[at];
    const Corners corners = history.corners(facet.corners);
    const double size = history.purpose == Purpose::fem ? longest_side(corners)
                                                        : std::sqrt(norm(doubled_area(corners)));
    // A float's exponent and its first five digits.
    const auto coarseness =
        static_cast<float>(history.coarseness(size, error_weight * errors[facet.error]));
    facet.grade = static_cast<std::uint16_t>(std::bit_cast<std::uint32_t>(coarseness) >> 18);
  });
}

}  // namespace moldwright::lod::detail

#include "moldwright/lod/detail/errors.hpp"

#include <atomic>
#include <utility>

#include "moldwright/core/parallel.hpp"

namespace moldwright::lod::detail {
namespace {

/// Large triangles are sampled at the pitch that would give the whole surface this many samples.
constexpr double surface_samples = 100'000;

/// Up to this many triangles, the middles of the sides are samples as well as the vertices.
constexpr Index few_triangles = 400'000;

/// Triangles within this of one another are one plane, which gets a sample in so many squares.
constexpr double flat_cosine = 1 - 1e-7;
constexpr double flat_thinning = 4;

constexpr Index block = 4096;

class Sampler {
 public:
  explicit Sampler(const History& history)
      : history_(&history),
        first_facets_(history.first_born.front()),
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
  double error(Index facet) const {
    return std::sqrt(squares_[facet].load(std::memory_order_relaxed));
  }

  void sample(Index facet) {
    const Triangle& triangle = history_->facets[facet].corners;
    Corners c = history_->corners(triangle);
    for (int k = 0; k < 3; ++k) {
      if ((own_corners_[facet] >> k & 1U) != 0) {
        follow(c[k], facet);
      }
      if (first_facets_ <= few_triangles && triangle[k] < triangle[(k + 1) % 3] &&
          (own_corners_[facet] & has_bend) != 0) {
        const double pieces = 1 + std::ceil(distance(c[k], c[(k + 1) % 3]) / pitch_ / 2);
        for (int i = 1; i < pieces; ++i) {
          follow(lerp(c[k], c[(k + 1) % 3], i / pieces), facet);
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
  /// tell little, the vertices are thinned to the pitch.
  void choose_corners() {
    struct Seen {
      Vec3 normal;
      Index label = no_index;
      bool is_flat = true;
    };
    std::vector<Seen> seen(history_->vertex_ranks.size());
    for (Index facet = 0; facet < first_facets_; ++facet) {
      const Facet& first = history_->facets[facet];
      const Vec3 normal = normalized(doubled_area(history_->corners(first.corners)));
      for (int k = 0; k < 3; ++k) {
        Seen& known = seen[first.corners[k]];
        known.is_flat &= known.label == no_index ||
                         (known.label == first.label && dot(known.normal, normal) > flat_cosine);
        own_corners_[facet] |= known.label != first.label ? 1U << k : 0;
        known = {normal, first.label, known.is_flat};
      }
    }
    double owed = 0;
    for (Index facet = 0; facet < first_facets_; ++facet) {
      const Triangle& corners = history_->facets[facet].corners;
      for (int k = 0; k < 3; ++k) {
        own_corners_[facet] |= seen[corners[k]].is_flat ? 0 : has_bend;
        if ((own_corners_[facet] >> k & 1U) != 0 && seen[corners[k]].is_flat) {
          owed += norm(doubled_area(history_->corners(corners))) / (pitch_ * pitch_);
          own_corners_[facet] ^= owed < flat_thinning ? 1U << k : 0;
          owed = owed < flat_thinning ? owed : 0;
        }
      }
    }
  }

  /// The facet of the same sheet, among those that an update made, that is nearest to the point.
  std::pair<Index, double> nearest(Vec3 point, Index update, Id sheet) const {
    const History& history = *history_;
    const auto serves = [&](const Facet& facet) {
      return facet.died != update && history.sheet_of(facet.label) == sheet;
    };
    std::pair<Index, double> best{no_index, infinity};
    const Index end = history.first_born[update + 1];
    for (Index at = history.first_born[update]; at < end; ++at) {
      if (!serves(history.facets[at])) {
        continue;
      }
      const Corners c = history.corners(history.facets[at].corners);
      const Vec3 a = c[1] - c[0];
      const Vec3 b = c[2] - c[0];
      const Vec3 to = point - c[0];
      const double aa = dot(a, a);
      const double ab = dot(a, b);
      const double bb = dot(b, b);
      const double area = aa * bb - ab * ab;
      const double s = bb * dot(a, to) - ab * dot(b, to);
      const double t = aa * dot(b, to) - ab * dot(a, to);
      if (std::min({s, t, area - s - t}) >= -rounding * area && area > 0) {
        const double square = squared_norm(to - (s * a + t * b) / area);
        best = square < best.second ? std::pair{at, square} : best;
        if (square < near * std::min(aa, bb)) {
          return best;
        }
      }
    }
    for (Index at = history.first_born[update]; at < end; ++at) {
      if (serves(history.facets[at])) {
        const double square = squared_distance(point, history.corners(history.facets[at].corners));
        best = square < best.second ? std::pair{at, square} : best;
      }
    }
    return best;
  }

  void follow(Vec3 point, Index facet) {
    const Id sheet = history_->sheet_of(history_->facets[facet].label);
    while (history_->facets[facet].died != no_index) {
      const auto [next, square] = nearest(point, history_->facets[facet].died, sheet);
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

  /// In `own_corners_`: some corner is not within a plane.
  static constexpr unsigned has_bend = 8;
  /// A point this little outside a facet, in its own coordinates, is over it.
  static constexpr double rounding = 1e-6;
  /// A point over a facet, and nearer than the root of this times its sides, is on it.
  static constexpr double near = 1e-8;

  const History* history_;
  Index first_facets_;
  double pitch_ = 0;
  std::vector<std::atomic<float>> squares_;
  std::vector<std::uint8_t> own_corners_;  ///< For each first facet, the corners that it samples.
};

}  // namespace

void measure_errors(History& history, Progress& progress) {
  Sampler sampler(history);
  const auto in_blocks = [&](std::size_t count, const auto& work) {
    parallel_for((count + block - 1) / block, [&](std::size_t at) {
      progress.check();
      for (auto i = static_cast<Index>(at * block); i < std::min(count, (at + 1) * block); ++i) {
        work(i);
      }
    });
  };
  progress.report("measuring", 0);
  in_blocks(sampler.first_facets(), [&](Index facet) { sampler.sample(facet); });
  history.errors.resize(history.facets.size());
  in_blocks(history.facets.size(),
            [&](Index facet) { history.errors[facet] = history.error_code(sampler.error(facet)); });
}

}  // namespace moldwright::lod::detail

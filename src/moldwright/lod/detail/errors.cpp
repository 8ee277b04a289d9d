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

constexpr Index block = 4096;

class Sampler {
 public:
  explicit Sampler(const History& history)
      : history_(&history),
        first_facets_(history.first_born.front()),
        squares_(history.facets.size()),
        own_corners_(first_facets_) {
    std::vector<Index> sheets(history.input_vertices, no_index);
    double area = 0;
    double length = 0;
    for (Index facet = 0; facet < first_facets_; ++facet) {
      const Facet& first = history.facets[facet];
      for (int k = 0; k < 3; ++k) {
        if (std::exchange(sheets[first.corners[k]], first.label) != first.label) {
          own_corners_[facet] |= 1U << k;
        }
      }
      area += norm(doubled_area(history.corners(first.corners))) / 2;
      length += longest_side(history.corners(first.corners));
    }
    // Long slivers get a row of samples each, which must not run to many more.
    pitch_ = std::max(std::sqrt(area / surface_samples), length / (4 * surface_samples));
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
      if (first_facets_ <= few_triangles && triangle[k] < triangle[(k + 1) % 3]) {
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

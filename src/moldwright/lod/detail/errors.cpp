#include "moldwright/lod/detail/errors.hpp"

#include <atomic>
#include <bit>
#include <utility>

#include "moldwright/core/parallel.hpp"

namespace moldwright::lod::detail {
namespace {

/// Large triangles are sampled at the pitch that would give the whole surface this many samples.
constexpr double surface_samples = 100'000;

/// Up to this many triangles, the middles of the sides are samples as well as the vertices.
constexpr Index few_triangles = 400'000;
constexpr Index very_few_triangles = 40'000;  ///< Up to this many, the quarters too.

/// For what lies between the samples, and for the way back: an edge that bends by 50 degrees is
/// a tenth farther from the input than the input is from its facets.
constexpr double allowance = 1.12;

/// A crease turns by over 20 degrees. A facet is of one side if it faces within 45 of it, and is
/// nearer than this share of its own shortest side.
constexpr double sharp_cosine = 0.94;
constexpr double facing_cosine = 0.7;
constexpr double beside_share = 0.5;

/// Triangles within this of one another are one plane, which gets a sample in so many squares.
constexpr double flat_cosine = 1 - 1e-7;
constexpr double flat_thinning = 4;

constexpr Index block = 4096;

template <class Work>
void in_blocks(std::size_t count, const Work& work) {
  parallel_for((count + block - 1) / block, [&](std::size_t at) {
    for (auto i = static_cast<Index>(at * block); i < std::min(count, (at + 1) * block); ++i) {
      work(i);
    }
  });
}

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
    const Vec3 normal = normalized(doubled_area(c));
    const bool bends =
        std::ranges::any_of(triangle, [&](Index v) { return bends_[v] != Bend::none; });
    for (int k = 0; k < 3; ++k) {
      const int next = (k + 1) % 3;
      const bool is_sharp = bends_[triangle[k]] == Bend::sharp;
      if ((own_corners_[facet] >> k & 1U) != 0) {
        follow(c[k], is_sharp ? normal : Vec3{}, facet);
      }
      const bool is_crease = is_sharp && bends_[triangle[next]] == Bend::sharp;
      if (first_facets_ <= few_triangles && bends && (is_crease || triangle[k] < triangle[next])) {
        const double pieces = (first_facets_ <= very_few_triangles ? 3 : 1) +
                              std::ceil(distance(c[k], c[next]) / pitch_ / 2);
        for (int i = 1; i < pieces; ++i) {
          follow(lerp(c[k], c[next], i / pieces), is_crease ? normal : Vec3{}, facet);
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
        follow(lerp(from, to, (i + 0.5) / count), {}, facet);
      }
    }
  }

 private:
  enum class Bend : std::uint8_t { none, slight, sharp };

  /// Each vertex is sampled once for each label and each side of a crease that meets there. Within
  /// a plane, where they would tell little, the vertices are thinned.
  void choose_corners() {
    std::vector<std::pair<Index, Vec3>> sampled(history_->vertex_ranks.size(), {no_index, {}});
    bends_.resize(sampled.size());
    for (Index facet = 0; facet < first_facets_; ++facet) {
      const Facet& first = history_->facets[facet];
      const Vec3 normal = normalized(doubled_area(history_->corners(first.corners)));
      for (int k = 0; k < 3; ++k) {
        auto& [label, known] = sampled[first.corners[k]];
        const double cosine = dot(known, normal);
        if (label != no_index && (label != first.label || cosine < flat_cosine)) {
          Bend& bend = bends_[first.corners[k]];
          bend = std::max(bend, cosine < sharp_cosine ? Bend::sharp : Bend::slight);
        }
        if (label != first.label || cosine < sharp_cosine) {
          own_corners_[facet] |= 1U << k;
          label = first.label;
          known = normal;
        }
      }
    }
    double owed = 0;
    for (Index facet = 0; facet < first_facets_; ++facet) {
      const Triangle& corners = history_->facets[facet].corners;
      for (int k = 0; k < 3; ++k) {
        if ((own_corners_[facet] >> k & 1U) != 0 && bends_[corners[k]] == Bend::none) {
          owed += norm(doubled_area(history_->corners(corners))) / (pitch_ * pitch_);
          own_corners_[facet] ^= owed < flat_thinning ? 1U << k : 0;
          owed = owed < flat_thinning ? owed : 0;
        }
      }
    }
  }

  /// A point of a crease may lie on one side's new facets, while those of the other side have moved
  /// off the input by as much as they are from it. So it follows the facets that face as it does.
  std::pair<Index, double> nearest_facing(Vec3 point, Vec3 normal, Index update, Id sheet) const {
    std::pair<Index, double> best{no_index, infinity};
    for (Index at = history_->first_born[update]; at < history_->first_born[update + 1]; ++at) {
      const Facet& facet = history_->facets[at];
      const Corners c = history_->corners(facet.corners);
      if (facet.died != update && history_->sheet_of(facet.label) == sheet &&
          dot(normalized(doubled_area(c)), normal) > facing_cosine) {
        const double square = squared_distance(point, c);
        const bool is_beside =
            square < beside_share * beside_share * std::ranges::min(squared_sides(c));
        best = is_beside && square < best.second ? std::pair{at, square} : best;
      }
    }
    return best;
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

  /// `normal` is zero except on a crease.
  void follow(Vec3 point, Vec3 normal, Index facet) {
    const Id sheet = history_->sheet_of(history_->facets[facet].label);
    while (history_->facets[facet].died != no_index) {
      const Index update = history_->facets[facet].died;
      std::pair<Index, double> found{no_index, 0};
      if (normal != Vec3{}) {
        found = nearest_facing(point, normal, update, sheet);
      }
      const auto [next, square] = found.first != no_index ? found : nearest(point, update, sheet);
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
  std::vector<Bend> bends_;                ///< For each vertex.
  std::vector<std::uint8_t> own_corners_;  ///< For each first facet, the corners that it samples.
};

}  // namespace

void measure_errors(History& history, Progress& progress) {
  Sampler sampler(history);
  progress.report("measuring", 0);
  in_blocks(sampler.first_facets(), [&](Index facet) {
    progress.check();
    sampler.sample(facet);
  });
  in_blocks(history.facets.size(), [&](Index facet) {
    history.facets[facet].error = history.error_code(allowance * sampler.error(facet));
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
    const auto coarseness = static_cast<float>(history.coarseness(size, errors[facet.error]));
    facet.grade = static_cast<std::uint16_t>(std::bit_cast<std::uint32_t>(coarseness) >> 18);
  });
}

}  // namespace moldwright::lod::detail

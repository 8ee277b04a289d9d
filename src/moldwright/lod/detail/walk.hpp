#pragma once

#include <ranges>

#include "moldwright/lod/detail/history.hpp"

/// Carries a point across one update, to the nearest facet on its other side.
namespace moldwright::lod::detail {

struct Nearest {
  Index facet = no_index;
  double square = infinity;  ///< Of the distance.
};

/// Among the facets of one sheet. Those that `update` both made and took never show, and are left
/// out.
template <class Facets>
Nearest nearest_of(const History& history, Vec3 point, const Facets& facets, Index update,
                   Id sheet) {
  // In a facet's own coordinates: a point this little outside is over it, and this near is on it.
  constexpr double outside = 1e-6;
  constexpr double near_squared = 1e-8;
  const auto serves = [&](const Facet& facet) {
    return (facet.died != update || facet.born != update) && history.sheet_of(facet.label) == sheet;
  };
  Nearest best;
  for (const Index at : facets) {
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
    if (std::min({s, t, area - s - t}) >= -outside * area && area > 0) {
      const double square = squared_norm(to - (s * a + t * b) / area);
      best = square < best.square ? Nearest{at, square} : best;
      if (square < near_squared * std::min(aa, bb)) {
        return best;
      }
    }
  }
  // The sides that the point lies outside of, in the facets whose planes are near enough.
  for (const Index at : facets) {
    if (!serves(history.facets[at]) || at == best.facet) {
      continue;
    }
    const Corners c = history.corners(history.facets[at].corners);
    const Vec3 normal = doubled_area(c);
    const double height = dot(point - c[0], normal);
    for (int k = 0; k < 3 && height * height <= best.square * squared_norm(normal); ++k) {
      if (dot(cross(c[(k + 1) % 3] - c[k], point - c[k]), normal) <= 0) {
        const double square = squared_distance_to_segment(point, c[k], c[(k + 1) % 3]);
        best = square < best.square ? Nearest{at, square} : best;
      }
    }
  }
  return best;
}

/// Among the facets that took the place of this one, which must have died.
inline Nearest nearest_after(const History& history, Vec3 point, const Facet& facet) {
  const auto born =
      std::views::iota(history.first_born[facet.died], history.first_born[facet.died + 1]);
  return nearest_of(history, point, born, facet.died, history.sheet_of(facet.label));
}

/// Among the facets whose place this one took. It must not be of the input.
inline Nearest nearest_before(const History& history, Vec3 point, const Facet& facet) {
  return nearest_of(history, point, history.killed_by(facet.born), facet.born,
                    history.sheet_of(facet.label));
}

/// The facets that mending the input left. A fan of slivers takes thousands of flips, so samples
/// leap over that part of the history.
class Mended {
 public:
  explicit Mended(const History& history) : history_(&history), tree_(gather()) {}

  /// On the sheet of `facet`.
  Nearest nearest(Vec3 point, const Facet& facet) const {
    Nearest best;
    const auto square_to = [&](const Box& box) {
      double sum = 0;
      for (int k = 0; k < 3; ++k) {
        sum += std::pow(std::max({0.0, box.low[k] - point[k], point[k] - box.high[k]}), 2);
      }
      return sum;
    };
    tree_.search(square_to, best.square, [&](Index item) {
      const Facet& other = history_->facets[facets_[item]];
      if (history_->sheet_of(other.label) == history_->sheet_of(facet.label)) {
        const double square = squared_distance(point, history_->corners(other.corners));
        best = square < best.square ? Nearest{facets_[item], square} : best;
      }
    });
    return best;
  }

 private:
  std::vector<Box> gather() {
    std::vector<Box> boxes;
    for (Index at = history_->first_born.front();
         at < history_->first_born[history_->improving_updates]; ++at) {
      if (history_->facets[at].died >= history_->improving_updates) {
        facets_.push_back(at);
        boxes.push_back(mesh::bounds(history_->corners(history_->facets[at].corners)));
      }
    }
    return boxes;
  }

  const History* history_;
  std::vector<Index> facets_;
  mesh::BoxTree tree_;
};

}  // namespace moldwright::lod::detail

#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <string>
#include <vector>

#include "moldwright/grain/detail/carrier.hpp"
#include "moldwright/grain/detail/field.hpp"
#include "moldwright/grain/detail/texture.hpp"
#include "moldwright/grain/report.hpp"

namespace moldwright::grain::detail {

/// A chart's place in the texture, and where it covers the charts before it.
struct Patch {
  Vec2 offset;          ///< From the chart to the texture, mm.
  bool single = false;  ///< It takes the texture's single image.
  Field mask;           ///< Over the chart: 1 where it shows, 0 where earlier ones do.
  Field scar;  ///< On the same grid: how badly its seam fits, spread over the seam's cells.
  /// For a chart that is not smooth over each carrier triangle: where a point of the surface under
  /// that triangle lies in it. It then overrules the layers' corners. Any thread may call it.
  std::function<Vec2(Index triangle, Vec3 point)> locate{};

  const Field& image(const Texture& texture) const {
    return single ? *texture.single : texture.repeating;
  }
};

/// One patch on one carrier triangle.
struct Layer {
  Index patch = no_index;
  std::array<Vec2, 3> corners;  ///< In the chart.
  /// Whatever the mask says, the layer shows at corners with a `must` of 1 and not at those with
  /// a `may` of 0. That keeps the heights continuous at the borders of charts.
  std::array<double, 3> must{};
  std::array<double, 3> may{};
  double stretch = 0;
};

/// How much of a layer shows at a point, from the three values there. The limits act only in the
/// quarter of the triangle nearest to their corners.
template <class T>
T coverage(T mask, T must, T may) {
  return std::min(std::max(mask, 4 * must - 3), 4 * may);
}

/// The solved mapping: the texture pasted on the carrier, patch over patch.
struct Atlas {
  std::vector<Patch> patches;
  /// For each triangle, from the bottom up. The first covers it all. Empty where there is no grain.
  std::vector<std::vector<Layer>> layers;
  std::vector<Closure> closures;
  std::vector<std::string> notes;  ///< What a user should know of the mapping, a sentence each.
};

/// What the atlas shows at one point.
struct Shown {
  double height = 0;
  double scar = 0;
  double stretch = 0;
};

/// `weights` are those of the triangle's corners. `image` is the repeating texture.
Shown shown_at(const Atlas& atlas, const Field& image, Index triangle, Vec3 weights);

inline Vec2 mix(const std::array<Vec2, 3>& values, Vec3 weights) {
  return weights.x * values[0] + weights.y * values[1] + weights.z * values[2];
}
inline double mix(const std::array<double, 3>& values, Vec3 weights) {
  return weights.x * values[0] + weights.y * values[1] + weights.z * values[2];
}

/// A new chart's layer for one triangle.
struct Offered {
  Index triangle = no_index;
  Layer layer;
};

/// Puts a patch on top, and drops the layers that can no longer be seen.
void paste(Atlas& atlas, Patch patch, std::span<const Offered> offered);

}  // namespace moldwright::grain::detail

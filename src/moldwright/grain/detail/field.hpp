#pragma once

#include <vector>

#include "moldwright/core/vec.hpp"

namespace moldwright::grain::detail {

/// Values on a regular grid over a plane, straight between them. Lengths are in mm.
struct Field {
  int width = 0;
  int height = 0;
  std::vector<float> values;  ///< Row by row, with y rising.
  Vec2 origin;                ///< Where the first value lies.
  Vec2 step;
  bool repeats_x = false;  ///< Otherwise the border's values carry on.
  bool repeats_y = false;

  float& at(int x, int y) { return values[static_cast<std::size_t>(y) * width + x]; }
  float at(int x, int y) const { return values[static_cast<std::size_t>(y) * width + x]; }

  Vec2 size() const { return {width * step.x, height * step.y}; }

  /// `point` in steps from the origin.
  Vec2 to_grid(Vec2 point) const {
    return {(point.x - origin.x) / step.x, (point.y - origin.y) / step.y};
  }

  double sample(Vec2 point) const {
    const Vec2 grid = to_grid(point);
    const Span x = span_at(grid.x, width, repeats_x);
    const Span y = span_at(grid.y, height, repeats_y);
    const auto along = [&](int row) {
      return at(x.low, row) + x.share * (at(x.high, row) - at(x.low, row));
    };
    const double low = along(y.low);
    return low + y.share * (along(y.high) - low);
  }

 private:
  struct Span {
    int low;
    int high;
    double share;  ///< Of the high one.
  };

  static Span span_at(double at, int count, bool repeats) {
    if (at < 0 || at >= count - 1) {
      at = repeats ? at - count * std::floor(at / count) : std::clamp(at, 0.0, count - 1.0);
    }
    const int low = std::min(static_cast<int>(at), count - 1);
    return {low, low + 1 < count ? low + 1 : (repeats ? 0 : low), at - low};
  }
};

/// The same field with x and y exchanged.
Field transposed(const Field& field);

/// `field` without the detail that samples `pitch` apart cannot hold, on a grid no finer than
/// `step`.
Field filtered(const Field& field, double pitch, double step);

}  // namespace moldwright::grain::detail

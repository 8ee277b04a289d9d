#pragma once

#include <optional>
#include <span>
#include <vector>

#include "moldwright/cad/trimmed_face.hpp"

namespace moldwright::fit::detail {

/// Values at the nodes of an even grid over the parameters, borders included.
template <class T>
struct Raster {
  int width = 0;
  int height = 0;
  std::vector<T> values;

  Raster(int columns, int rows, T value = {})
      : width(columns), height(rows), values(std::size_t{1} * columns * rows, value) {}
  T& at(int x, int y) { return values[std::size_t{1} * y * width + x]; }
  const T& at(int x, int y) const { return values[std::size_t{1} * y * width + x]; }
};

using Mask = Raster<char>;

/// The distance from each node to the nearest one that is set, or a huge one if none is.
Raster<float> distances_to(const Mask& mask, Vec2 pitch);

inline cad::Loop whole_range(Vec2 size) {
  return {{0, 0}, {size.x, 0}, size, {0, size.y}};
}

struct Outline {
  std::vector<cad::Loop> loops;
  bool joins_islands = false;
};

/// Which parameters have points near them.
class Coverage {
 public:
  /// With about `nodes` nodes.
  Coverage(std::span<const Vec2> uv, Vec2 size, int nodes);

  /// How far the points' reach must be grown to close the usual gaps between them.
  double gap() const { return gap_; }
  /// Points for each unit of area, where there are any.
  double density() const { return density_; }

  double distance(Vec2 uv) const { return distances_.values[node(uv)]; }
  /// Whether it is neither among the points nor in a hole between them.
  bool outside(Vec2 uv) const { return filled_.values[node(uv)] == 0; }

  /// One loop around all the points, and one around each hole that is at least `holes` wide.
  Outline outline(std::optional<double> holes) const;

 private:
  std::size_t node(Vec2 uv) const;
  /// Above 0 among the points, with gaps closed up to twice `radius`, and `margin` beyond them.
  Raster<float> closed(double radius, double margin) const;

  Vec2 size_;
  Vec2 pitch_;
  Raster<float> distances_{0, 0};
  Mask filled_{0, 0};
  double gap_ = 0;
  double density_ = 0;
};

}  // namespace moldwright::fit::detail

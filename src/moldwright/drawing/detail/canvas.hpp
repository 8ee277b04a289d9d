#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <vector>

#include "moldwright/core/vec.hpp"

namespace moldwright::drawing::detail {

/// The nearest surface at one point of a canvas.
struct Sample {
  /// Grows toward the eye, and has the same unit as x and y.
  float depth = -std::numeric_limits<float>::infinity();
  /// The x and y of the unit normal on the eye's side, times `normal_scale`.
  std::array<std::int16_t, 2> tilt{};

  static constexpr double normal_scale = 32767;

  bool covered() const { return std::isfinite(depth); }
  Vec3 normal() const {
    const double x = tilt[0] / normal_scale;
    const double y = tilt[1] / normal_scale;
    return {x, y, std::sqrt(std::max(0.0, 1 - x * x - y * y))};
  }
};

/// A depth buffer. Sample (i, j) lies at (i + 0.5, j + 0.5).
class Canvas {
 public:
  /// A `tinted` one also keeps a step of a color scale for each sample.
  Canvas(int width, int height, bool tinted = false)
      : width_(width),
        height_(height),
        samples_(static_cast<std::size_t>(width) * height),
        tints_(tinted ? samples_.size() : 0) {}

  int width() const { return width_; }
  int height() const { return height_; }

  /// Draws either side of a triangle. No sample falls between two that share an edge.
  void draw(Vec3 a, Vec3 b, Vec3 c, std::array<std::uint8_t, 3> tints = {});

  bool tinted() const { return !tints_.empty(); }
  /// The point must be covered.
  std::uint8_t tint(Vec2 point) const {
    return tints_[static_cast<std::size_t>(point.y) * width_ + static_cast<int>(point.x)];
  }

  /// The sample nearest to a point; one that is not covered if the point is off the canvas.
  Sample at(Vec2 point) const {
    const bool on = point.x >= 0 && point.y >= 0 && point.x < width_ && point.y < height_;
    return on ? samples_[static_cast<std::size_t>(point.y) * width_ + static_cast<int>(point.x)]
              : Sample{};
  }

  /// The bounds in x and y of the covered samples.
  const Box& drawn() const { return drawn_; }

 private:
  int width_;
  int height_;
  std::vector<Sample> samples_;
  std::vector<std::uint8_t> tints_;
  Box drawn_;
};

}  // namespace moldwright::drawing::detail

#include "moldwright/drawing/detail/canvas.hpp"

#include <utility>

namespace moldwright::drawing::detail {
namespace {

/// The first of `count` samples that lies at or beyond `position`.
int first_sample(double position, int count) {
  const double at = std::min(std::max(0.0, position - 0.5), static_cast<double>(count));
  const int whole = static_cast<int>(at);
  return whole + (whole < at ? 1 : 0);
}

/// Both triangles at an edge pass its ends in the same order, so they get the same digits.
Vec3 crossing(Vec3 top, Vec3 bottom, double y) {
  return lerp(top, bottom, (y - top.y) / (bottom.y - top.y));
}

std::uint8_t tint_at(const std::array<Vec3, 3>& corners, std::array<std::uint8_t, 3> tints,
                     Vec2 point) {
  const auto from_point = [&](int k) { return Vec2{corners[k % 3].x, corners[k % 3].y} - point; };
  double sum = 0;
  double total = 0;
  for (int k = 0; k < 3; ++k) {
    const double weight = std::abs(cross(from_point(k + 1), from_point(k + 2)));
    sum += weight * tints[k];
    total += weight;
  }
  return total > 0 ? static_cast<std::uint8_t>(std::lround(sum / total)) : tints[0];
}

}  // namespace

void Canvas::draw(Vec3 a, Vec3 b, Vec3 c, std::array<std::uint8_t, 3> tints) {
  const std::array corners{a, b, c};
  if (b.y < a.y) {
    std::swap(a, b);
  }
  if (c.y < b.y) {
    std::swap(b, c);
  }
  if (b.y < a.y) {
    std::swap(a, b);
  }
  const int first_row = first_sample(a.y, height_);
  const int end_row = first_sample(c.y, height_);
  if (first_row == end_row) {
    return;
  }
  const Vec3 normal = normalized(cross(b - a, c - a));
  const double scale = std::copysign(Sample::normal_scale, normal.z);
  const std::array tilt{static_cast<std::int16_t>(scale * normal.x),
                        static_cast<std::int16_t>(scale * normal.y)};
  // Row by row, so that a long slanted sliver costs its length and not the area of its bounds.
  for (int row = first_row; row < end_row; ++row) {
    const double y = row + 0.5;
    Vec3 left = crossing(a, c, y);
    Vec3 right = y < b.y ? crossing(a, b, y) : crossing(b, c, y);
    if (right.x < left.x) {
      std::swap(left, right);
    }
    const int first = first_sample(left.x, width_);
    const int end = first_sample(right.x, width_);
    if (first == end) {
      continue;
    }
    drawn_.add(Box{{1.0 * first, y - 0.5, 0}, {1.0 * end, y + 0.5, 0}});
    const double slope = (right.z - left.z) / (right.x - left.x);
    Sample* const samples = &samples_[static_cast<std::size_t>(row) * width_];
    for (int column = first; column < end; ++column) {
      const auto depth = static_cast<float>(left.z + slope * (column + 0.5 - left.x));
      if (depth > samples[column].depth) {
        samples[column] = {depth, tilt};
        if (tinted()) {
          tints_[static_cast<std::size_t>(row) * width_ + column] =
              tint_at(corners, tints, {column + 0.5, y});
        }
      }
    }
  }
}

}  // namespace moldwright::drawing::detail

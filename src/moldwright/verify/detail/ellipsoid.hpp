#pragma once

#include <array>

#include "moldwright/core/vec.hpp"

namespace moldwright::verify::detail {

/// The points p for which `dot(toward, p - center)` is at least `shortfall`, which is not below 0.
struct Cut {
  Vec3 toward;
  double shortfall = 0;
};

/// The region that the ellipsoid method has not ruled out. It is kept as three conjugate
/// half-axes, which rounding cannot turn into anything but an ellipsoid.
class Ellipsoid {
 public:
  Ellipsoid(Vec3 center, Vec3 radii)
      : center_(center), axes_{{{radii.x, 0, 0}, {0, radii.y, 0}, {0, 0, radii.z}}} {}

  Vec3 center() const { return center_; }

  /// Becomes the smallest ellipsoid around what `cut` keeps of it. False if that is nothing.
  bool shrink(const Cut& cut) {
    Vec3 toward{dot(axes_[0], cut.toward), dot(axes_[1], cut.toward), dot(axes_[2], cut.toward)};
    const double extent = norm(toward);
    if (!(cut.shortfall < extent)) {
      return false;
    }
    const double inverse = 1 / extent;
    const double lost = cut.shortfall * inverse;
    toward = inverse * toward;
    const Vec3 far = toward.x * axes_[0] + toward.y * axes_[1] + toward.z * axes_[2];
    const double along = 0.75 * (1 - lost);
    const double across = std::sqrt(1.125 * (1 - lost * lost));
    center_ += (1 - along) * far;
    for (int k = 0; k < 3; ++k) {
      axes_[k] = across * axes_[k] + ((along - across) * toward[k]) * far;
    }
    return true;
  }

 private:
  Vec3 center_;
  std::array<Vec3, 3> axes_;
};

}  // namespace moldwright::verify::detail

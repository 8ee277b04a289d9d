#pragma once

#include "moldwright/core/transform.hpp"

namespace moldwright::cad::kernel {

/// The step that best meets some conditions, each of the form dot(direction, step) = amount.
class LeastSquares {
 public:
  void add(Vec3 direction, double amount, double weight) {
    for (const int axis : {0, 1, 2}) {
      matrix_.axes[axis] += weight * weight * direction[axis] * direction;
    }
    pull_ += weight * weight * amount * direction;
  }

  /// By elimination, as the determinant would be lost in rounding.
  Vec3 step() const {
    const auto [x, y, z] = matrix_.axes;
    const Vec3 second = y - y.x / x.x * x;
    const Vec3 third = z - z.x / x.x * x;
    const Vec2 rest{pull_.y - y.x / x.x * pull_.x, pull_.z - z.x / x.x * pull_.x};
    const double share = third.y / second.y;
    const double c = (rest.y - share * rest.x) / (third.z - share * second.z);
    const double b = (rest.x - second.z * c) / second.y;
    return {(pull_.x - x.y * b - x.z * c) / x.x, b, c};
  }

 private:
  static constexpr double damping = 1e-11;
  Transform matrix_{{{{damping, 0, 0}, {0, damping, 0}, {0, 0, damping}}}, {}};
  Vec3 pull_;
};

}  // namespace moldwright::cad::kernel

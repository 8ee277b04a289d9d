#pragma once

#include <array>

#include "moldwright/core/vec.hpp"

namespace moldwright {

/// A linear map and then a shift. It starts as the one that changes nothing.
struct Transform {
  std::array<Vec3, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};  ///< Where x, y and z go.
  Vec3 origin;                                                  ///< Where the origin goes.

  Vec3 of_vector(Vec3 v) const { return v.x * axes[0] + v.y * axes[1] + v.z * axes[2]; }
  Vec3 of_point(Vec3 p) const { return origin + of_vector(p); }
  double determinant() const { return dot(axes[0], cross(axes[1], axes[2])); }

  /// The determinant must not be 0.
  Transform inverse() const {
    const Vec3 a = cross(axes[1], axes[2]) / determinant();
    const Vec3 b = cross(axes[2], axes[0]) / determinant();
    const Vec3 c = cross(axes[0], axes[1]) / determinant();
    Transform result{{{{a.x, b.x, c.x}, {a.y, b.y, c.y}, {a.z, b.z, c.z}}}, {}};
    result.origin = -result.of_vector(origin);
    return result;
  }

  /// The linear map `f` of vectors, applied so that `fixed` stays in place.
  template <class Linear>
  static Transform about(Vec3 fixed, const Linear& f) {
    return {{f(Vec3{1, 0, 0}), f(Vec3{0, 1, 0}), f(Vec3{0, 0, 1})}, fixed - f(fixed)};
  }
};

/// Does `first` and then `second`.
inline Transform operator*(const Transform& second, const Transform& first) {
  return {{second.of_vector(first.axes[0]), second.of_vector(first.axes[1]),
           second.of_vector(first.axes[2])},
          second.of_point(first.origin)};
}

/// Turns `v` counterclockwise about the unit vector `axis` by `angle` radians.
inline Vec3 turned(Vec3 v, Vec3 axis, double angle) {
  const Vec3 along = dot(v, axis) * axis;
  return along + std::cos(angle) * (v - along) + std::sin(angle) * cross(axis, v);
}

}  // namespace moldwright

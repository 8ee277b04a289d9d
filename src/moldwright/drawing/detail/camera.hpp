#pragma once

#include "moldwright/core/vec.hpp"

namespace moldwright::drawing::detail {

/// Takes a point to the paper's x and y, and a z that grows toward the eye. Lines stay straight
/// and planes flat, so what hides what in perspective is found as in a parallel view.
class Camera {
 public:
  /// Looks from the unit direction `from`, with +z up, or +y when looking along z. An eye at a
  /// finite `distance` from `center` sees true lengths in the plane through `center`.
  explicit Camera(Vec3 from, Vec3 center = {}, double distance = infinity)
      : from_(from), center_(center), distance_(distance) {
    constexpr double least_sine = 1e-6;
    const Vec3 across = cross({0, 0, 1}, from);
    right_ = normalized(norm(across) < least_sine ? cross({0, 1, 0}, from) : across);
    up_ = cross(from, right_);
  }

  Vec3 operator()(Vec3 point) const {
    const Vec3 p = point - center_;
    const Vec3 turned{dot(p, right_), dot(p, up_), dot(p, from_)};
    return turned / (1 - turned.z / distance_);
  }

  /// How many times its true size a thing looks at a point.
  double enlargement(Vec3 point) const { return 1 / (1 - dot(point - center_, from_) / distance_); }

  Vec3 right() const { return right_; }
  Vec3 up() const { return up_; }

  /// The unit direction from a point to the eye.
  Vec3 toward_eye(Vec3 point) const { return normalized(from_ - (point - center_) / distance_); }

 private:
  Vec3 from_;
  Vec3 center_;
  double distance_;
  Vec3 right_;
  Vec3 up_;
};

constexpr Vec2 on_paper(Vec3 seen) {
  return {seen.x, seen.y};
}

}  // namespace moldwright::drawing::detail

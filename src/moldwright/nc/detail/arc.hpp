#pragma once

#include "moldwright/nc/program.hpp"

namespace moldwright::nc::detail {

/// `p` along the plane's first axis, its second, and its normal.
constexpr Vec3 into_plane(Vec3 p, Plane plane) {
  if (plane == Plane::xy) {
    return p;
  }
  return plane == Plane::zx ? Vec3{p.z, p.x, p.y} : Vec3{p.y, p.z, p.x};
}

constexpr Vec3 out_of_plane(Vec3 p, Plane plane) {
  return into_plane(into_plane(p, plane), plane);
}

constexpr Vec2 flat(Vec3 p) {
  return {p.x, p.y};
}

/// Radians from `a` to `b`, from -pi to pi.
inline double turn_between(Vec2 a, Vec2 b) {
  return std::atan2(cross(a, b), dot(a, b));
}

/// The curve of a block that turns.
class Arc {
 public:
  Arc(Vec3 from, const Block& block);

  /// `t` runs from 0 to 1.
  Vec3 at(double t) const;

  /// Radians, below 0 on a G2.
  double sweep() const { return sweep_; }
  double length() const;

  /// How many even chords follow it within `sag` mm.
  std::size_t chords(double sag) const;

  /// Adds the places where it is farthest along an axis of its plane.
  void add_extremes(Box& bounds) const;

 private:
  Plane plane_;
  Vec2 center_;
  double angle_;
  double sweep_;
  double radius_;
  double growth_;  ///< Of the radius, from the start to the end.
  double height_;
  double rise_;
};

}  // namespace moldwright::nc::detail

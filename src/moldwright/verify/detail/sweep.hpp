#pragma once

#include <array>
#include <optional>

#include "moldwright/verify/detail/body.hpp"

namespace moldwright::verify::detail {

/// Depths are found to this, mm.
inline constexpr double precision = 2e-5;

/// A point of a triangle in a moving body.
struct Contact {
  double depth = 0;
  Vec3 place;
  Vec3 tip;
};

/// The shares of a move at which something begins and ends.
struct Span {
  double first = 0;
  double last = 1;
};

/// A box at any angle. Its axes are unit vectors, and the last does not point down.
struct LeaningBox {
  Vec3 center;
  std::array<Vec3, 3> axes;
  Vec3 half;  ///< Of its size along each.
};

/// A body along one straight move of the tip. A point's depth in it is the largest at any moment.
class Sweep {
 public:
  Sweep(const Body& body, Vec3 from, Vec3 to);

  /// No point of `box` is deeper than both this and `floor`.
  double depth_bound(const Box& box, double floor) const;
  double depth_bound(const LeaningBox& box, double floor) const;

  /// The deepest point of a triangle, if it is more than `precision` deeper than `floor`.
  /// `hint` is a direction that may prove that it is not, and is kept from call to call.
  std::optional<Contact> deepest(const std::array<Vec3, 3>& corners, double floor,
                                 Vec3& hint) const;

  /// The depth of a point, or `floor` if that is more.
  double depth(Vec3 point, double floor) const;

  /// The lowest that the body gets over `place`, or `ceiling` if that is lower.
  double lowest(Vec2 place, double ceiling) const {
    const Vec2 at = along_and_across(place);
    const double beyond = at.x - std::clamp(at.x, 0.0, run_);
    const double squared = beyond * beyond + at.y * at.y;
    if (squared > body_.radius * body_.radius) {
      return ceiling;
    }
    const double bound = bounds_.low.z + body_.underside(std::sqrt(squared));
    return bound >= ceiling || step_.z == 0 || run_ == 0 ? std::min(bound, ceiling)
                                                         : std::min(lowest_on_slope(at), ceiling);
  }

  /// While `place` is under the body.
  std::optional<Span> span_over(Vec2 place) const;

  /// The nearest that the axis comes to `place`.
  double axis_distance(Vec2 place) const;

  /// The lowest height of the body's bottom during `span`.
  double bottom(Span span) const {
    return from_.z + body_.lift + step_.z * (step_.z < 0 ? span.last : span.first);
  }

  /// From and to which x the body may pass over the line at `y`. It may be empty.
  std::array<double, 2> reach_in_row(double y) const;

  /// Of the tip.
  const Box& bounds() const { return bounds_; }

 private:
  Vec2 along_and_across(Vec2 place) const {
    const Vec2 offset = place - Vec2{from_.x, from_.y};
    return {dot(heading_, offset), cross(heading_, offset)};
  }
  double lowest_on_slope(Vec2 at) const;
  double plane_bound(const std::array<Vec3, 3>& offsets, Vec3 inward) const;

  Body body_;
  Vec3 from_;
  Vec3 step_;
  Box bounds_;
  double run_;    ///< The length of the move as seen from above.
  Vec2 heading_;  ///< Its direction as seen from above; +x if it is upright.
};

}  // namespace moldwright::verify::detail

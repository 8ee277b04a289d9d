#pragma once

#include <optional>
#include <span>
#include <vector>

#include "moldwright/lod/detail/recognition/surface.hpp"

namespace moldwright::lod::recognition {

/// Lays a surface flat around an outline, keeping angles, and seen from outside the material.
class Chart {
 public:
  Chart(const Surface& surface, std::span<const Vec3> outline);

  Vec2 flat(Vec3 p) const;
  Vec3 lifted(Vec2 p) const;

  /// The outline laid flat. It is empty if the surface has no disk inside the outline: if that
  /// runs clockwise, around an axis, or around most of a sphere.
  const std::vector<Vec2>& outline() const { return outline_; }

 private:
  bool encloses_disk(std::span<const Vec3> outline) const;

  Surface surface_;
  Vec3 center_;  ///< On the surface.
  Vec3 x_;
  Vec3 y_;
  Vec3 out_;          ///< Away from the axis or the center of a curved surface.
  double reach_ = 0;  ///< From there to `center_`.
  std::vector<Vec2> outline_;
};

/// Above 0 if it runs counterclockwise.
double area_of(std::span<const Vec2> polygon);

}  // namespace moldwright::lod::recognition

#pragma once

#include "moldwright/cad/detail/kernel/strand.hpp"

namespace moldwright::cad::kernel {

/// The point `height` mm over the face, along the way that it looks.
inline Vec3 raised(const Region& region, Vec2 uv, double height) {
  return region.carrier().at(uv).point + height * region.normal(uv);
}

struct Bend {
  double radius = infinity;
  Vec3 point;
};

/// Where the face curls most tightly toward the side that has the sign of `height`.
Bend tightest_bend(const Region& region, double height);

/// The surface of the `raised` points, with the face's own parameters, between two corners.
Handle(Geom_Surface) offset_surface(const Region& region, double height, Vec2 low, Vec2 high);

}  // namespace moldwright::cad::kernel

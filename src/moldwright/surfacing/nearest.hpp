#pragma once

#include "moldwright/cad/shape.hpp"

namespace moldwright::surfacing {

struct Nearest {
  Vec3 point;
  Vec3 normal;           ///< The way that the face looks there.
  std::size_t face = 0;  ///< Counted from 0.
};

/// The point of the shape's faces that is nearest to `point`.
Nearest nearest_on(const cad::Shape& shape, Vec3 point);

}  // namespace moldwright::surfacing

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "moldwright/cad/shape.hpp"

namespace moldwright::cad {

/// A face's surface for geometry of one's own. It keeps a cache, so only one thread at a time may
/// use it. It is quick to make, and each call takes about a microsecond.
class FaceSurface {
 public:
  /// The parameters are turned so that cross(du, dv) is the way that the face looks.
  struct Point {
    Vec3 point;
    Vec3 du;
    Vec3 dv;
    Vec3 duu;
    Vec3 duv;
    Vec3 dvv;
  };

  FaceSurface(const Shape& shape, std::size_t face);

  /// The corners of the parameters' range.
  Vec2 low() const;
  Vec2 high() const;

  /// The number of polynomial pieces along each parameter within that range; 1 where it has none.
  Vec2 spans() const;

  /// The ends of the range of one parameter (0 or 1), and between them its knots, each once.
  std::vector<double> breaks(int parameter) const;

  /// Beyond the face its surface runs on smoothly, and across a smooth seam it goes round again.
  Point at(Vec2 uv) const;

  /// The unit vector along which the face looks, at a pole too.
  Vec3 normal(Vec2 uv) const;

  /// The place on the surface under a point that is within `reach` mm of the face. It is quickest
  /// from a `start` nearby. For a point that is farther, it is the face's nearest place.
  Vec2 foot_of(Vec3 point, double reach, std::optional<Vec2> start = {}) const;

  /// About how far the point is from the face's outline, mm: above 0 inside and below 0 outside.
  /// It passes through 0 within 0.000001 mm of the true outline. Smooth seams and poles are no
  /// part of the outline, and a face with none gives infinity.
  double depth_inside(Vec2 uv) const;

 private:
  struct Data;
  std::shared_ptr<const Data> data_;
};

}  // namespace moldwright::cad

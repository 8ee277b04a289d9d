#pragma once

#include <memory>
#include <vector>

#include "moldwright/cad/shape.hpp"

namespace moldwright::cad {

/// A face's own parameter lines. It keeps a cache, so only one thread at a time may use it.
class FaceLines {
 public:
  struct Point {
    Vec3 point;
    Vec3 normal;  ///< Outward and of length 1, at a pole too.
  };
  /// From `low` to `high` in the parameter that runs along a line.
  struct Span {
    double low = 0;
    double high = 0;
  };

  /// The face's outline is followed within `tolerance` mm.
  /// @throws GeometryError, with the face's id, if it has no usable outline.
  FaceLines(const Shape& shape, std::size_t face, double tolerance);

  /// The corners of the parameters' range.
  Vec2 low() const;
  Vec2 high() const;

  Point at(Vec2 uv) const;

  /// The stretches inside the face, in rising order, of the line that runs along the parameter
  /// `along` (0 or 1) while the other one is `at`. A line on the face's border counts as inside.
  std::vector<Span> spans(int along, double at) const;

 private:
  struct Data;
  std::shared_ptr<const Data> data_;
};

}  // namespace moldwright::cad

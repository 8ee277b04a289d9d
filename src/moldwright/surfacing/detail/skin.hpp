#pragma once

#include <optional>
#include <vector>

#include "moldwright/surfacing/detail/patch.hpp"

namespace moldwright::surfacing::detail {

/// A foot on one of a shape's faces.
struct Place {
  std::size_t face = 0;
  Foot foot;
};

/// The faces of a shape, sewn or not. Only one thread at a time may use it.
class Skin {
 public:
  explicit Skin(const cad::Shape& shape);

  const std::vector<Patch>& patches() const { return patches_; }
  const Patch& operator[](std::size_t face) const { return patches_[face]; }
  /// About the diagonal of its bounds, mm.
  double size() const { return size_; }

  /// As `Patch::feet`, on every face, with the nearest first.
  std::vector<Place> places(Vec3 target, double reach, double slack) const;

 private:
  std::vector<Patch> patches_;
  double size_ = 0;
};

}  // namespace moldwright::surfacing::detail

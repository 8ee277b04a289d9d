#pragma once

#include "moldwright/core/progress.hpp"
#include "moldwright/grain/detail/project/shadow.hpp"

namespace moldwright::grain::detail {

/// A square grid of the texture, drawn together in the x-y plane until it has its true size on the
/// surface above.
class TextureGrid {
 public:
  /// `surface` is a height over the plane, and `step` the side of a square in the texture, mm.
  TextureGrid(const Shadow& surface, double step, Progress& progress);

  /// The point of the texture that has come to lie at a point of the plane.
  Vec2 texture_at(Vec2 point) const;

 private:
  std::vector<Vec2> in_texture_;
  std::optional<Shadow> relaxed_;
};

}  // namespace moldwright::grain::detail

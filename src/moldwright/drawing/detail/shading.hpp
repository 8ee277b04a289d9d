#pragma once

#include "moldwright/drawing/detail/canvas.hpp"
#include "moldwright/io/image.hpp"

namespace moldwright::drawing::detail {

/// Where a picture lies on a canvas. It may reach beyond it.
struct Window {
  Vec2 corner;      ///< The upper left one.
  double step = 1;  ///< Samples along a pixel.
  int width = 0;    ///< Pixels.
  int height = 0;
};

/// Lights what was drawn as satin plastic, or in its tints, on white.
io::ColorImage shade(const Canvas& canvas, const Window& window);

}  // namespace moldwright::drawing::detail

#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "moldwright/drawing/sheet.hpp"

namespace moldwright::drawing::detail {

/// How a layer is drawn. Lengths are in mm where `Sheet::pen` is 1.
struct Pen {
  Layer layer;
  std::string_view name;
  double width;
  std::uint32_t color;  ///< 0xRRGGBB.
  int dxf_color;        ///< The nearest of the numbered colors.
  double dash = 0;      ///< 0 on a continuous line.
  double gap = 0;
};

/// In the order of painting, so that the part's outline is on top.
inline constexpr std::array<Pen, 17> pens{{
    {Layer::zebra, "zebra", 0.13, 0x3c4048, 250},
    {Layer::grid, "grid", 0.13, 0xc8c8c8, 9},
    {Layer::hatch, "hatch", 0.13, 0x505050, 8},
    {Layer::hidden, "hidden", 0.18, 0x505050, 8, 2, 1},
    {Layer::parameter, "parameter", 0.13, 0x2a8060, 3},
    {Layer::feed, "feed", 0.13, 0x1560d0, 5},
    {Layer::rapid, "rapid", 0.18, 0xd83020, 1, 1, 1},
    {Layer::contour, "contour", 0.15, 0xb86010, 30},
    {Layer::comb, "comb", 0.13, 0xd070b0, 6},
    {Layer::envelope, "envelope", 0.2, 0xb01878, 6},
    {Layer::tangent, "tangent", 0.13, 0x404040, 8},
    {Layer::section, "section", 0.3, 0x102070, 7},
    {Layer::visible, "visible", 0.35, 0x000000, 7},
    {Layer::curve, "curve", 0.35, 0x102070, 5},
    {Layer::dimension, "dimension", 0.18, 0x000000, 7},
    {Layer::plot, "plot", 0.3, 0xb01878, 6},
    {Layer::label, "label", 0.18, 0x000000, 7},
}};

}  // namespace moldwright::drawing::detail

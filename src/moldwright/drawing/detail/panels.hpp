#pragma once

#include <vector>

#include "moldwright/drawing/detail/layout.hpp"
#include "moldwright/drawing/detail/skin.hpp"
#include "moldwright/drawing/detail/view.hpp"

namespace moldwright::drawing::detail {

/// Where a plotted line starts, and which way it runs.
struct Start {
  std::string name;
  Vec3 point;
  Vec3 tangent;
};

/// All that the views show.
struct Stage {
  Scene scene;
  const Skin& skin;
  const std::vector<Start>& starts;
  Box bounds;
};

/// One view, or the front, the top and the side.
std::vector<Panel> view_panels(const Stage& stage, Views views, const DrawOptions& options,
                               Progress& progress);

/// The lines that lie in one plane.
Panel section_panel(const std::vector<Curve>& lines, const std::vector<Start>& starts, int axis,
                    double position, const Drawing& drawing);

}  // namespace moldwright::drawing::detail

#pragma once

#include <string>
#include <vector>

#include "moldwright/drawing/draw.hpp"

namespace moldwright::drawing::detail {

/// A view or a section, in the part's own size.
struct Panel {
  std::string label;
  std::vector<Stroke> strokes;
  Vec2 low;  ///< The corners of the whole part.
  Vec2 high;
  bool shows_width = false;
  bool shows_height = false;
};

struct Contents {
  std::vector<Panel> views;  ///< None, one, or the front, the top and the side.
  std::vector<Panel> sections;
  std::string note;
};

/// Makes the sheet and the placements of `drawing`: scales the panels, dimensions, hatches and
/// labels them, and sets them side by side. The first keeps its own coordinates.
void lay_out(Contents contents, const DrawOptions& options, Drawing& drawing);

}  // namespace moldwright::drawing::detail

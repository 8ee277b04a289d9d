#pragma once

#include <string>
#include <vector>

#include "moldwright/drawing/draw.hpp"

namespace moldwright::drawing::detail {

/// An arrow with a name.
struct Pointer {
  std::string name;
  Vec2 at;
  Vec2 way;  ///< Of length 1.
};

/// A view or a section, in the part's own size.
struct Panel {
  std::string label;
  std::vector<Stroke> strokes;
  Vec2 low;  ///< The corners of the whole part.
  Vec2 high;
  bool shows_width = false;
  bool shows_height = false;
  std::vector<Pointer> pointers = {};
  Fill stripes = {};
};

struct Contents {
  std::vector<Panel> views;  ///< None, one, or the front, the top and the side.
  std::vector<Panel> sections;
  std::vector<std::string> notes;  ///< The lines under the title.
};

/// Makes the sheet and the placements of `drawing`: scales the panels, dimensions, hatches and
/// labels them, and sets them side by side over its plots. The first keeps its own coordinates.
void lay_out(Contents contents, const DrawOptions& options, Drawing& drawing);

}  // namespace moldwright::drawing::detail

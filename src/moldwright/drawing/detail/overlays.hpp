#pragma once

#include <span>
#include <string>
#include <vector>

#include "moldwright/drawing/detail/panels.hpp"
#include "moldwright/spline/curve.hpp"

namespace moldwright::drawing::detail {

/// Curves, sections, contours and combs.
struct Overlays {
  std::vector<Curve> lines;  ///< For the views, as the starts are.
  std::vector<Start> starts;
  std::vector<Panel> sections;  ///< Those that stand side by side.
  std::string note;
};

/// Also adds the curves to the bounds of `drawing`, and sets its sections, contours, plots and
/// comb scale. `size` is the diagonal of the part and the curves.
Overlays overlays_of(const Skin& skin, std::span<const spline::Path> curves, double size,
                     const DrawOptions& options, Drawing& drawing, Progress& progress);

}  // namespace moldwright::drawing::detail

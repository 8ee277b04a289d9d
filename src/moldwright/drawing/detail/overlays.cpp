#include "moldwright/drawing/detail/overlays.hpp"

#include <iterator>

#include "moldwright/drawing/detail/fairness.hpp"
#include "moldwright/drawing/detail/sections.hpp"

namespace moldwright::drawing::detail {
namespace {

/// Adds the comb, the plot and its starts, as far as they are asked for. A lone line gets `name`.
void add_study(const Study& study, const std::string& name, const std::optional<Combs>& combs,
               const DrawOptions& options, Overlays& overlays, Drawing& drawing) {
  if (combs) {
    std::ranges::move(combs->of(study), std::back_inserter(overlays.lines));
  }
  if (options.plots && !study.profiles.empty()) {
    drawing.plots.push_back(plot_of(study));
    for (std::size_t i = 0; i < study.profiles.size(); ++i) {
      const Station& first = study.profiles[i][0];
      overlays.starts.push_back(
          {study.profiles.size() > 1 ? std::to_string(i + 1) : name, first.point, first.tangent});
    }
  }
}

}  // namespace

Overlays overlays_of(const Skin& skin, std::span<const spline::Path> curves, double size,
                     const DrawOptions& options, Drawing& drawing, Progress& progress) {
  Overlays overlays;
  if (options.contours) {
    drawing.contours = section_positions(*options.contours, drawing.bounds, "contours");
    overlays.lines = contour_lines(skin, options.contours->axis, drawing.contours, size, progress);
  }
  const int axis = options.sections.value_or(Sections{}).axis;
  Cuts cuts;
  if (options.sections) {
    drawing.sections = section_positions(*options.sections, drawing.bounds, "sections");
    cuts = cut(skin.mesh, skin.edges.topology, axis, drawing.sections, progress);
  }
  std::vector<Study> studies = study_curves(curves, size, drawing.tolerance);
  for (const Study& study : studies) {
    overlays.lines.push_back(line_of(study.profiles[0], Layer::curve));
    std::ranges::for_each(overlays.lines.back().points, [&](Vec3 p) { drawing.bounds.add(p); });
  }
  if (options.combs || options.plots) {
    std::ranges::move(study_sections(cuts, skin, axis, drawing.sections, size, progress),
                      std::back_inserter(studies));
  }
  studies.resize(curves.size() + cuts.size());
  std::optional<Combs> combs;
  if (options.combs) {
    drawing.comb_scale = combs.emplace(studies, size, options.comb_scale).scale();
    overlays.note = combs->note();
  }
  for (std::size_t i = 0; i < curves.size(); ++i) {
    add_study(studies[i], curves.size() > 1 ? std::to_string(i + 1) : "", combs, options, overlays,
              drawing);
  }
  for (std::size_t i = 0; i < cuts.size(); ++i) {
    Overlays apart;
    Overlays& own = options.in_place ? overlays : apart;
    std::ranges::move(cuts[i], std::back_inserter(own.lines));
    add_study(studies[curves.size() + i], "", combs, options, own, drawing);
    if (!options.in_place) {
      overlays.sections.push_back(
          section_panel(own.lines, own.starts, axis, drawing.sections[i], drawing));
    }
  }
  return overlays;
}

}  // namespace moldwright::drawing::detail

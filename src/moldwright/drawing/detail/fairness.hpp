#pragma once

#include <span>
#include <string>
#include <vector>

#include "moldwright/drawing/detail/combs.hpp"

/// The lines by which a designer judges a shape.
namespace moldwright::drawing::detail {

using Cuts = std::vector<std::vector<Curve>>;

/// "Y = 20".
std::string section_label(int axis, double position);

/// `size` is the diagonal of what is drawn, here and below.
std::vector<Study> study_curves(std::span<const spline::Path> curves, double size,
                                double tolerance);

/// One for each of the `positions`. Specks are left out, so it may have no profile.
std::vector<Study> study_sections(const Cuts& cuts, const Skin& skin, int axis,
                                  const std::vector<double>& positions, double size,
                                  Progress& progress);

/// They lie on a CAD part's true faces: on a gentle slope, those of the chords would zigzag.
std::vector<Curve> contour_lines(const Skin& skin, int axis, const std::vector<double>& positions,
                                 double size, Progress& progress);

Curve line_of(const Profile& profile, Layer layer);

}  // namespace moldwright::drawing::detail

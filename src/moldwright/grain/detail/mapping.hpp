#pragma once

#include <span>

#include "moldwright/core/progress.hpp"
#include "moldwright/grain/detail/atlas.hpp"
#include "moldwright/grain/detail/coating.hpp"
#include "moldwright/grain/report.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::grain::detail {

/// What a mapping works from. It covers the triangles of `coat`, and leaves the others alone.
struct Ground {
  const part::Part& part;
  const Carrier& carrier;
  Index coat;
  const Texture& texture;
  const Options& options;
};

/// The image in the plane, at the scale that its mapping gives it on the part.
/// @throws InputError if the image is wrong, or the part lacks what the mapping needs.
Texture lay_out(const part::Part& part, const io::HeightImage& image, Options& options);

/// Covers the triangles of each coat with its texture. Every length that it works at follows the
/// carrier's spacing, so its cost does not depend on the pitch.
Atlas solve_mapping(const part::Part& part, const Carrier& carrier, std::span<const Coating> coats,
                    Progress& progress);

/// For each triangle, at its middle; 0 where there is no grain.
std::vector<double> stretch_by_triangle(const Carrier& carrier, const Atlas& atlas,
                                        std::span<const Coating> coats);

Stretch measure_stretch(const Carrier& carrier, const std::vector<double>& by_triangle);

}  // namespace moldwright::grain::detail

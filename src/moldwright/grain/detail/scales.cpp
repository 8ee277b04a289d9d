#include "moldwright/grain/detail/scales.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "moldwright/grain/estimate.hpp"

namespace moldwright::grain::detail {
namespace {

constexpr double most_triangles = 2e10;
/// The default pitch keeps to this many triangles, an STL of 400 MB.
constexpr double default_triangles = 8e6;
/// The default pitch takes no more than this many samples across the image.
constexpr double default_samples = 400;
/// The carrier keeps to this many triangles, before what small features add.
constexpr double carrier_triangles = 250e3;
/// The carrier's spacing in feature sizes of the texture. Overlaps and seams follow from it.
constexpr double spacing_in_features = 1.6;
/// Fewer segments on an edge would round to an uneven pitch; more would take large lattices.
constexpr double least_segments = 3;
constexpr double most_segments = 160;

void check_tile(const Options& options, double size) {
  constexpr double widest_ratio = 1e6;
  if (options.tile > widest_ratio * size || options.tile < size / widest_ratio) {
    throw InputError(
        fmt::format("--tile {:g} mm is out of all proportion to the part's size, {:.3g} mm; check "
                    "it and --units",
                    options.tile, size));
  }
}

}  // namespace

double edge_for(double area, double count) {
  return std::sqrt(area / count / (std::sqrt(3.0) / 4));
}

void check_depth(const Options& options, const Scales& scales) {
  if (options.depth > scales.size / 4) {
    throw InputError(fmt::format(
        "{} {:g} mm is over a quarter of the part's size, {:.3g} mm; check it and --units",
        options.roughness ? "the depth for that roughness of" : "--depth", options.depth,
        scales.size));
  }
}

Scales choose_scales(const part::Part& part, std::span<const Coating> coats) {
  const double size = part.bounds().diagonal();
  const double whole_area = part.area();
  double area = 0;
  double deserved = size / 200;
  double feature = infinity;
  for (const Coating& coat : coats) {
    const double tile = coat.options.tile;
    check_tile(coat.options, size);
    area += coat.options.faces.empty() ? whole_area : chosen_area(part, coat.options);
    const double pixel = coat.texture.repeating.step.x;
    deserved = std::min(deserved, std::max(pixel, tile / default_samples));
    // A texture's finest noise says little of how much room its seams need.
    feature = std::min(feature, std::clamp(feature_size(coat.texture.repeating),
                                           std::min(tile / 44, 24 * pixel), tile / 4));
  }
  const Options& options = coats[0].options;
  Scales scales{.size = size};
  scales.pitch = options.pitch.value_or(std::max(deserved, edge_for(area, default_triangles)));
  scales.pitch_held_back = !options.pitch && !options.tolerance && scales.pitch > 1.5 * deserved;
  if (const double finest = edge_for(area, most_triangles); scales.pitch < finest) {
    throw InputError(fmt::format(
        "--pitch {:g} mm would take the mesh over the limit of {:.0f} billion triangles; "
        "use {:.2g} or more",
        scales.pitch, most_triangles / 1e9, 1.05 * finest));
  }

  scales.spacing = std::max({std::min(spacing_in_features * feature, size / 20),
                             edge_for(whole_area, carrier_triangles),
                             least_segments * std::min(scales.pitch, size)});
  scales.spacing = std::min(scales.spacing, most_segments * scales.pitch);
  return scales;
}

}  // namespace moldwright::grain::detail

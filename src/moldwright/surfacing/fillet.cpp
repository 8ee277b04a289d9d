#include "moldwright/surfacing/fillet.hpp"

#include <fmt/format.h>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/core/direction.hpp"
#include "moldwright/surfacing/detail/radius_law.hpp"
#include "moldwright/surfacing/detail/strips.hpp"

namespace moldwright::surfacing {
namespace {

using namespace detail;

// A smaller fillet is no wider than the gaps that sewing closes, mm.
constexpr double least_radius = 0.005;
constexpr double largest_radius = 1e5;
constexpr std::size_t most_radii = 100;

// The largest radius that fits is found to this share of itself.
constexpr double radius_precision = 0.002;

/// With each radius times `scale`, rounded down to three digits.
FilletOptions scaled(FilletOptions options, double scale) {
  for (double& radius : options.radius) {
    const double unit = std::pow(10, 2 - std::floor(std::log10(scale * radius)));
    radius = std::max(std::floor(scale * radius * unit) / unit, least_radius);
  }
  return options;
}

/// The largest radii in the same proportions that have been seen to work.
std::optional<FilletOptions> largest_that_fits(const Roller& roller, const Track& edge,
                                               const FilletOptions& options) {
  const auto fits = [&](double scale, bool with_surfaces) {
    try {
      const FilletOptions trial = scaled(options, scale);
      const Layout layout(roller, edge, trial);
      return !with_surfaces || !fit_strips(roller, layout).surfaces.empty();
    } catch (const Misfit&) {
      return false;
    }
  };
  const double least = least_radius / std::ranges::max(options.radius);
  double high = 1;
  double low = 0.5;
  for (; low > least && !fits(low, false); low /= 2) {
    high = low;
  }
  while (low > least && high - low > radius_precision * low) {
    const double middle = (low + high) / 2;
    (fits(middle, false) ? low : high) = middle;
  }
  // Right at the limit, the surface may be too sharp to follow, or use up a face.
  low *= 1 - radius_precision / 2;
  for (double step = 0.01; low > least && step < 1; step *= 2) {
    if (fits(low, true)) {
      return scaled(options, low);
    }
    low *= 1 - step;
  }
  return std::nullopt;
}

}  // namespace

void check(const FilletOptions& options) {
  if (options.radius.empty() || options.radius.size() > most_radii) {
    throw InputError(fmt::format("radius: give one number, or a list of up to {}", most_radii));
  }
  for (const double radius : options.radius) {
    if (!(radius >= least_radius && radius <= largest_radius)) {
      throw InputError(fmt::format("radius: {} is out of range; give from {} to {} mm", radius,
                                   least_radius, largest_radius));
    }
  }
  if (!is_finite(options.near)) {
    throw InputError("near: the point is not finite; give one in the corner to be filleted");
  }
  if (options.direction) {
    require_direction("direction", *options.direction);
    if (options.gauge != Gauge::disc) {
      throw InputError("direction: only a disc gauge has planes; choose the disc, or leave it out");
    }
  }
}

Fillet fillet(const cad::Shape& a, const cad::Shape& b, const FilletOptions& options,
              Progress& progress) {
  check(options);
  const Roller roller(a, b, progress);
  const Track edge = find_edge(roller, options.near);
  try {
    const Layout layout(roller, edge, options);
    Fillet result = fit_strips(roller, layout);
    note_faces(edge, layout, result);
    return result;
  } catch (const Misfit& misfit) {
    const std::optional<FilletOptions> largest = largest_that_fits(roller, edge, options);
    throw GeometryError(fmt::format(
        "a radius of {} does not fit: {}; {}", detail::radii_text(options.radius), misfit.what(),
        largest ? fmt::format("the largest that fits is {}", detail::radii_text(largest->radius))
                : "no smaller one does either, so check that near is in the right corner"));
  }
}

cad::Shape shape_of(const Fillet& fillet) {
  std::vector<cad::Shape> faces;
  std::ranges::transform(fillet.surfaces, std::back_inserter(faces), cad::face_of);
  return faces.size() == 1 ? faces[0] : cad::sewn(faces);
}

}  // namespace moldwright::surfacing

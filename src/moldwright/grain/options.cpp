#include "moldwright/grain/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "moldwright/core/direction.hpp"
#include "moldwright/core/error.hpp"
#include "moldwright/core/units.hpp"
#include "moldwright/core/words.hpp"

namespace moldwright::grain {
namespace {

// In the order of their enumerations.
constexpr std::array<std::string_view, 5> names{"patches", "march", "unfold", "project", "uv"};
constexpr std::array<std::string_view, 3> shows{"stretch", "depth", "draft"};

/// Below this, single precision no longer holds a relief of ordinary size, mm.
constexpr double least_tolerance = 1e-4;

void check_placement(const Options& options) {
  if (options.origin && !is_finite(*options.origin)) {
    throw InputError("--origin must be a point, as X,Y,Z");
  }
  if (options.direction) {
    require_direction("--direction", *options.direction);
  }
  if (options.plane) {
    require_direction("--plane", *options.plane);
  }
  require_positive("--uv-repeats", options.uv_repeats);
  if (options.plane && options.mapping != Mapping::project) {
    throw InputError("--plane is for --mapping project");
  }
  if (options.uv_repeats != 1 && options.mapping != Mapping::uv) {
    throw InputError("--uv-repeats is for --mapping uv");
  }
  if ((options.origin || options.direction) && options.mapping == Mapping::uv) {
    throw InputError("--origin and --direction have no effect with --mapping uv; leave them out");
  }
}

void check_relief(const Options& options) {
  if (options.tolerance &&
      !(*options.tolerance >= least_tolerance && *options.tolerance < infinity)) {
    throw InputError(fmt::format("--tolerance is {:g}; it must be at least {:g} mm",
                                 *options.tolerance, least_tolerance));
  }
  if (!(options.mid_level >= 0 && options.mid_level <= 1)) {
    throw InputError(fmt::format("--mid-level is {:g}; it must lie from 0 (black) to 1 (white)",
                                 options.mid_level));
  }
  if (options.roughness) {
    require_positive("--roughness", 1000 * *options.roughness);
  }
  if (options.displace) {
    require_direction("--displace", *options.displace);
  }
  if (options.show == Show::draft && !options.pull) {
    throw InputError("--show draft needs --pull, the way that the mold opens, such as --pull +z");
  }
}

}  // namespace

void check(const Options& options) {
  require_positive("--tile", options.tile);
  require_positive("--depth", options.depth);
  if (options.pitch) {
    require_positive("--pitch", *options.pitch);
  }
  if (options.border) {
    require_positive("--border", *options.border);
  }
  if (options.pull) {
    require_direction("--pull", *options.pull);
  }
  check(options.fade);
  check_placement(options);
  check_relief(options);
  if (!options.faces.empty() && std::ranges::count(options.faces, true) == 0) {
    throw InputError("--faces chooses no face");
  }
}

Mapping parse_mapping(std::string_view name) {
  return static_cast<Mapping>(position_in(names, "--mapping", name));
}

Show parse_show(std::string_view name) {
  return static_cast<Show>(position_in(shows, "--show", name));
}

std::string_view name_of(Mapping mapping) {
  return names.at(static_cast<std::size_t>(mapping));
}

}  // namespace moldwright::grain

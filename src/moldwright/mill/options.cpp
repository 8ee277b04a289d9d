#include "moldwright/mill/options.hpp"

#include <fmt/core.h>

#include <array>

#include "moldwright/core/direction.hpp"
#include "moldwright/core/units.hpp"
#include "moldwright/core/words.hpp"

namespace moldwright::mill {
namespace {

// In the order of `Strategy`.
constexpr std::array<std::string_view, 6> names{"finish", "raster", "waterline",
                                                "flow",   "pencil", "rough"};

// Beyond any machine's travel, mm.
constexpr double longest = 1e5;

// As a share of the diameter. At a whole diameter, roughing passes would leave fins between them.
constexpr double widest_rough_stepover = 0.9;

// Finer than a machine steps, and than polishing leaves, mm.
constexpr double least_step = 0.001;
constexpr double least_scallop = 1e-6;

void require_at_least(std::string_view option, double value, double least) {
  require_positive(option, value);
  if (value < least) {
    throw InputError(fmt::format("{} {} is under the limit of {:g} mm; give at least that", option,
                                 value, least));
  }
}

void check_spacing(const Options& options) {
  const nc::Tool& tool = options.tool;
  if (options.stepover && options.scallop) {
    throw InputError("--stepover and --scallop both set the spacing; give only one");
  }
  if (options.stepover) {
    require_at_least("--stepover", *options.stepover, least_step);
    const double widest =
        tool.diameter * (options.strategy == Strategy::rough ? widest_rough_stepover : 1);
    if (*options.stepover > widest) {
      throw InputError(fmt::format("--stepover {} is too wide for this cutter; give at most {:.4g}",
                                   *options.stepover, widest));
    }
  }
  if (options.scallop) {
    require_at_least("--scallop", *options.scallop, least_scallop);
    if (*options.scallop > tool.radius()) {
      throw InputError(
          fmt::format("--scallop {} is higher than the cutter's radius; give at most {:.4g}",
                      *options.scallop, tool.radius()));
    }
  }
  if (options.stepdown) {
    require_at_least("--stepdown", *options.stepdown, least_step);
    if (*options.stepdown > tool.flute_length.value_or(infinity)) {
      throw InputError(fmt::format("--stepdown {} is deeper than the flutes; give at most {}",
                                   *options.stepdown, *tool.flute_length));
    }
  }
}

}  // namespace

Strategy parse_strategy(std::string_view name) {
  return static_cast<Strategy>(position_in(names, "--strategy", name));
}

std::string_view name_of(Strategy strategy) {
  return names[static_cast<std::size_t>(strategy)];
}

double default_scallop(const nc::Tool& tool) {
  return tool.corner_radius < tool.diameter / 20 ? tool.diameter / 50
                                                 : std::min(0.01, tool.diameter / 50);
}

void check(const Options& options) {
  nc::check(options.tool);
  require_positive("--tolerance", options.tolerance);
  require_between("--leave", options.leave, -longest, 100 * options.tool.diameter);
  const double radius = options.tool.radius() + std::min(options.leave, 0.0);
  if (radius <= 0) {
    throw InputError(fmt::format(
        "--leave {} is as deep as the cutter's radius of {}; use a wider cutter or a smaller gap",
        options.leave, options.tool.radius()));
  }
  if (options.tolerance > radius / 4) {
    throw InputError(
        fmt::format("--tolerance {} is too coarse for this cutter; give at most {:.3g}",
                    options.tolerance, radius / 4));
  }
  check_spacing(options);
  if (options.up) {
    require_direction("--up", *options.up);
  }
  require_between("--angle", options.angle, -360, 360);
  require_between("--steep-angle", options.steep_angle, 10, 80);
  require_between("--crease-angle", options.crease_angle, 5, 170);
  require_between("--ramp-angle", options.ramp_angle, 0.2, 45);
  require_between("--clearance", options.clearance, std::max(0.1, 2 * options.tolerance), 1000);
  const bool has_shank = options.tool.flute_length || options.tool.holder;
  require_between("--tool-clearance", options.tool_clearance, has_shank ? options.tolerance : 0,
                  1000);
  require_between("--bottom", options.bottom.value_or(0), -longest, longest);
  if (options.stock) {
    nc::check(*options.stock);
  }
  nc::check(options.post, options.tolerance);
}

}  // namespace moldwright::mill

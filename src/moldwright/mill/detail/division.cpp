#include "moldwright/mill/detail/division.hpp"

#include <fmt/core.h>

#include "moldwright/mill/detail/spacing.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::mill::detail {
namespace {

/// A core is halved while it is this many margins long. Shorter ones would spend their time on
/// loading the margins.
constexpr double thrifty_length = 4;
/// A region that loads this many times its due is halved on, until it is one margin long.
constexpr double overload = 4;

/// From each box of a window to the next, mm.
struct Margins {
  Margins(const Options& options, const Budget& budget) {
    const nc::Tool& tool = options.tool;
    const Cutter cutter(tool, options.leave, options.tool_clearance);
    // The lengths that the tool needs are measured even for a holder that is not avoided.
    const double widest =
        std::max(cutter.radius(), std::max(tool.holder.value_or(0), tool.shank.value_or(0)) / 2 +
                                      std::max(options.leave, 0.0) + options.tool_clearance);
    const double spacing = options.stepover.value_or(spacing_on(options, {0, 0, 1}, {1, 0, 0}));
    cuts = std::max(spacing, budget.cell);
    // The shorter of the two leads always fits.
    moves = options.clearance / 4;
    // Rapids come down at a distance from the part, and a point of the core is tried with the tool
    // beside it.
    loaded = widest + std::max(options.clearance, cutter.end().radius() - cuts - moves) +
             4 * options.tolerance;
  }

  double total() const { return cuts + moves + loaded; }

  double cuts;
  double moves;
  double loaded;
};

}  // namespace

std::vector<Window> divide(const TiledPart& part, const Options& options, const Budget& budget,
                           std::uint64_t triangles) {
  const Margins margins(options, budget);
  const double radius = options.tool.radius() + std::max(options.leave, 0.0);
  Box whole = part.bounds().grown(radius + budget.cell);
  whole.low.z = -infinity;
  whole.high.z = infinity;
  std::vector<Window> windows;
  for (std::vector<Box> cores{whole}; !cores.empty();) {
    const Box core = cores.back();
    cores.pop_back();
    const double count = part.triangles_in(core.grown(margins.total()));
    const double load = count / static_cast<double>(triangles);
    const bool is_wide = core.size().x >= core.size().y;
    const double length = (is_wide ? core.size().x : core.size().y) / margins.total();
    const bool is_over_limit = count > 0.9 * part::most_triangles;
    if ((load > 1 && length > thrifty_length) ||
        ((load > overload || is_over_limit) && length > 1)) {
      Box low = core;
      Box high = core;
      (is_wide ? low.high.x : low.high.y) = is_wide ? core.center().x : core.center().y;
      (is_wide ? high.low.x : high.low.y) = is_wide ? low.high.x : low.high.y;
      cores.insert(cores.end(), {high, low});
    } else if (is_over_limit) {
      throw InputError(
          fmt::format("about {:.0f} million triangles lie within {:.3g} mm of the tool near X "
                      "{:.0f}, Y {:.0f}, "
                      "too many to hold at once; use a narrower tool or holder, or grain with a "
                      "coarser --pitch "
                      "or with --tolerance",
                      count / 1e6, margins.total(), core.center().x, core.center().y));
    } else {
      const Box cuts = core.grown(margins.cuts);
      const Box moves = cuts.grown(margins.moves);
      windows.push_back(
          {core, cuts, moves, moves.grown(margins.loaded), part.bounds(), !part.is_closed(), {}});
    }
  }
  return windows;
}

}  // namespace moldwright::mill::detail

#include "moldwright/mill/detail/notes.hpp"

#include <fmt/core.h>

#include "moldwright/core/decimals.hpp"
#include "moldwright/mill/detail/spacing.hpp"

namespace moldwright::mill::detail {
namespace {

std::string why_unreached(const Site& site, const Areas& areas) {
  if (areas.unreachable() == 0) {
    return "the faces to cut are not seen from above; turn the part with --up";
  }
  if (areas.held_off > 0) {
    return "the shank or the holder keeps the cutter from the faces; raise --flute-length or "
           "--reach";
  }
  if (areas.below_bottom > 0) {
    return fmt::format("the tip would have to go below Z {:.3f}; lower --bottom",
                       to_decimals(site.floor, 3));
  }
  return fmt::format("a cutter of {} mm does not fit the faces to cut; use a smaller --tool",
                     site.options.tool.diameter);
}

std::string why_idle(const Options& options) {
  switch (options.strategy) {
    case Strategy::pencil:
      return fmt::format(
          "the tool touches two faces nowhere at {} degrees or more; lower --crease-angle, or use "
          "the wider tool whose corners are to be cleaned",
          options.crease_angle);
    case Strategy::rough:
      return "the tool has no room to ramp into any stock outside the part; give a larger --stock, "
             "a smaller --tool or less to --leave";
    case Strategy::waterline:
      return "no level meets a slope of the faces to cut where the tool has room to move; lower "
             "--stepdown, use a smaller --tool, or use --strategy raster";
    default:
      return "every pass misses the faces to cut, or the tool has no room to move on them; lower "
             "--stepover or --scallop, or use a smaller --tool";
  }
}

}  // namespace

std::string why_no_cuts(const Site& site, const Areas& areas) {
  const bool needs_faces = site.options.strategy != Strategy::rough;
  return "nothing to cut: " +
         (areas.reached == 0 && needs_faces ? why_unreached(site, areas) : why_idle(site.options));
}

std::vector<std::string> notes_on(const Site& site, const Report& report) {
  const Options& options = site.options;
  std::vector<std::string> notes;
  if (report.areas.held_off > 0) {
    notes.push_back(fmt::format(
        "The shank or the holder keeps the cutter from {:.1f} mm2; see the lengths needed.",
        report.areas.held_off));
  }
  if (options.tool.holder && !options.tool.reach) {
    notes.push_back(fmt::format(
        "Without --reach the holder is not avoided: set the tool at least {:.1f} mm out of it.",
        report.reach_needed));
  }
  if (report.areas.below_bottom > site.bare_foot && options.strategy != Strategy::rough) {
    notes.push_back(fmt::format(
        "{:.1f} mm2 needs the tip below Z {:.3f}; if there is room there, lower --bottom.",
        report.areas.below_bottom - site.bare_foot, to_decimals(site.floor, 3)));
  }
  if (report.totals.bounds.low.z < site.lowest - options.tolerance && !options.bottom) {
    notes.push_back(
        fmt::format("The surface is open, and the tip goes {:.3f} mm below its lowest point; "
                    "--bottom stops that.",
                    site.lowest - report.totals.bounds.low.z));
  }
  if (report.missed) {
    const auto [area, at] = *report.missed;
    const bool by_stock =
        options.strategy == Strategy::rough &&
        Cutter(options.tool, options.leave, options.tool_clearance).bodies().size() > 1;
    notes.push_back(fmt::format(
        "{:.1f} mm2 that the cutter could touch is left uncut, as at ({:.1f}, {:.1f}, {:.1f}): it "
        "has too little room to move there{}.",
        area, to_decimals(at.x, 1), to_decimals(at.y, 1), to_decimals(at.z, 1),
        by_stock ? ", or stock is in the way of the shank or the holder; see the lengths needed"
                 : "; follow with a smaller tool"));
  }
  const double scallop = scallop_of(options);
  if (report.leftover && !options.stepover && !options.stepdown &&
      report.leftover->p99 > scallop + options.tolerance) {
    notes.push_back(fmt::format(
        "On over 1% of the reached area, more is left than the scallop of {:.4g} mm{}.", scallop,
        options.strategy == Strategy::finish ? "" : "; --strategy finish holds it on every slope"));
  }
  return notes;
}

}  // namespace moldwright::mill::detail

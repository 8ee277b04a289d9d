#include "moldwright/mill/regions.hpp"

#include <fmt/core.h>

#include "moldwright/mill/detail/audit.hpp"
#include "moldwright/mill/detail/division.hpp"
#include "moldwright/mill/detail/notes.hpp"
#include "moldwright/mill/detail/raster.hpp"
#include "moldwright/mill/detail/spacing.hpp"
#include "moldwright/mill/detail/strategies.hpp"
#include "moldwright/mill/detail/tally.hpp"

namespace moldwright::mill {
namespace {

using namespace detail;

/// Spots that are tried on the whole part, and the least for a region: first to choose the
/// spacing, and then to measure.
constexpr std::size_t survey_spots = 100'000;
constexpr std::size_t least_for_spacing = 50;
constexpr std::size_t least_for_measuring = 3000;

void check_for_regions(const Options& options, const RegionOptions& regions) {
  check(options);
  if (regions.triangles == 0) {
    throw InputError("--region-triangles must be above 0");
  }
  if (options.strategy == Strategy::flow) {
    throw InputError(
        "--strategy flow follows the parameter lines of CAD faces, and tiles have none; use "
        "--strategy finish or raster");
  }
  if (options.strategy == Strategy::rough) {
    throw InputError(
        "--strategy rough cannot work a region at a time, since the stock of the next region "
        "would stand in the tool's way; rough the part without its grain and --leave more than the "
        "grain's depth, or raise --region-triangles to hold the whole folder");
  }
  if (!options.faces.empty()) {
    throw InputError(
        "--faces cannot be chosen a region at a time, since faces are found on the whole mesh; "
        "leave it out, or raise --region-triangles to hold the whole folder");
  }
}

class Planner {
 public:
  Planner(const TiledPart& part, const Options& options, const RegionOptions& regions,
          Progress& progress)
      : part_(part),
        options_(options),
        budget_(options, false),
        windows_(divide(part, options, budget_, regions.triangles)),
        progress_(progress) {}

  /// Gives all regions the stepover and the levels that the whole part would get.
  void share_spacing() {
    std::vector<Spot> spots;
    if (!options_.stepover && !(options_.stepdown && options_.strategy == Strategy::waterline)) {
      for_each_region("surveying", [&](const Setup& setup) {
        const std::size_t count = std::max(survey_spots / windows_.size(), least_for_spacing);
        std::ranges::copy(survey(setup, count, 0).reached, std::back_inserter(spots));
      });
    }
    const double stepover = Raster::stepover_for(options_, spots);
    if (options_.strategy != Strategy::raster) {
      const Box& bounds = part_.bounds();
      const double lowest =
          bounds.low.z + std::min(options_.leave, 0.0) - options_.tool.corner_radius;
      levels_ = levels_down_from(bounds.high.z + options_.leave + budget_.jump, {&lowest, 1},
                                 options_, budget_, spots);
    }
    for (Window& window : windows_) {
      window.stepover = stepover;
      window.levels = &levels_;
    }
  }

  RegionReport cut(const std::function<void(const nc::Program&)>& take) {
    RegionReport result;
    Tally tally(options_);
    Site site{options_, infinity, part_.bounds().low.z};
    for_each_region("milling by region", [&](const Setup& setup) {
      site.floor = std::min(site.floor, setup.floor);
      if (const nc::Program program = cut_region(setup, tally); !program.empty()) {
        take(program);
        ++result.regions;
      }
    });
    result.report = tally.total();
    if (result.regions == 0 || result.report.areas.reached == 0) {
      throw GeometryError(why_no_cuts(site, result.report.areas));
    }
    result.report.notes = notes_on(site, result.report);
    return result;
  }

 private:
  void for_each_region(std::string_view stage, const std::function<void(const Setup&)>& visit) {
    for (std::size_t i = 0; i < windows_.size(); ++i) {
      const double done = static_cast<double>(i) / static_cast<double>(windows_.size());
      progress_.report(stage, done);
      // The steps inside a region show as the one stage. They hear of a cancellation through this.
      Progress inside([&](std::string_view, double) { progress_.report(stage, done); });
      const mesh::Mesh mesh = part_.load(windows_[i].loaded, progress_);
      if (mesh::area(mesh) > 0) {
        visit(Setup(mesh, options_, budget_, inside, &windows_[i]));
      }
    }
  }

  nc::Program cut_region(const Setup& setup, Tally& tally) const {
    const Survey spots =
        survey(setup, std::max(survey_spots / windows_.size(), least_for_measuring), 0);
    Report report;
    report.areas = spots.areas;
    // Even where no spot was reached, the tool may cut between them.
    const nc::Toolpath path = link_passes(setup, passes_on_mesh(setup, spots, report), report);
    nc::Program program = nc::fit_program(path, options_.post, options_.tolerance, setup.progress);
    if (!program.empty()) {
      report.totals = nc::add_up(program, options_.post.rapid_rate);
      require_within_window(setup, report.totals.bounds);
      require_no_gouge(setup, program);
      measure_reach(setup, program, spots, report);
    }
    tally.add(report, program,
              options_.strategy == Strategy::pencil
                  ? std::vector<double>()
                  : measure_leftover(setup, program, spots, report));
    return program;
  }

  /// The check for gouges knows only what is loaded, so it holds only for moves in the window.
  static void require_within_window(const Setup& setup, const Box& travel) {
    const Box allowed = setup.window->moves.grown(setup.options.tolerance);
    if (!holds(allowed, travel.low) || !holds(allowed, travel.high)) {
      throw GeometryError(fmt::format(
          "a move would leave the region that was read near X {:.1f}, Y {:.1f}, so no program is "
          "written; try another --region-triangles, and please report this",
          travel.center().x, travel.center().y));
    }
  }

  const TiledPart& part_;
  const Options& options_;
  Budget budget_;
  std::vector<Window> windows_;
  Levels levels_;
  Progress& progress_;
};

}  // namespace

RegionReport plan_by_region(const std::filesystem::path& folder, const Options& options,
                            const RegionOptions& regions,
                            const std::function<void(const nc::Program&)>& take,
                            Progress& progress) {
  check_for_regions(options, regions);
  const TiledPart part(folder, options.up, progress);
  Planner planner(part, options, regions, progress);
  if (options.strategy != Strategy::pencil) {
    planner.share_spacing();
  }
  return planner.cut(take);
}

}  // namespace moldwright::mill

#include "moldwright/mill/detail/operation.hpp"

#include <fmt/core.h>

#include "moldwright/core/decimals.hpp"
#include "moldwright/mill/detail/audit.hpp"
#include "moldwright/mill/detail/notes.hpp"
#include "moldwright/mill/detail/rest.hpp"
#include "moldwright/mill/detail/spacing.hpp"
#include "moldwright/mill/detail/strategies.hpp"
#include "moldwright/part/convert.hpp"

namespace moldwright::mill::detail {
namespace {

// The areas in the report are then good to about a thousandth of the faces' area.
constexpr std::size_t survey_spots = 60000;

/// Empty if there is nothing to cut.
nc::Toolpath toolpath(const part::Part& part, const Setup& setup, const Survey& survey,
                      const Remains* remains, Operation& operation) {
  Report& report = operation.result.report;
  if (setup.options.strategy == Strategy::rough) {
    return rough(setup, remains, report, operation.saved);
  }
  if (survey.reached.empty()) {
    return {};
  }
  std::vector<Group> groups = setup.options.strategy == Strategy::flow
                                  ? flow(setup, *part.shape(), report)
                                  : passes_on_mesh(setup, survey, report);
  if (remains != nullptr) {
    operation.saved = keep_rest(setup, *remains, groups);
  }
  return link_passes(setup, std::move(groups), report, remains);
}

/// The limit that a raster checks, taken from the bounds, as a huge part takes minutes to mesh.
void require_room_for_raster(const part::Part& part, const Options& options) {
  const bool has_raster =
      options.strategy == Strategy::finish || options.strategy == Strategy::raster;
  if (has_raster && part.is_cad() && options.faces.empty() && !options.up && options.angle == 0) {
    const Vec3 size = part.bounds().grown(options.tool.radius() + options.leave).size();
    const double widest = options.stepover.value_or(spacing_on(options, {0, 0, 1}, {1, 0, 0}));
    Setup::require_points(size.x * size.y / (widest * Budget(options, true).cell), "--stepover",
                          widest);
  }
}

/// A finishing pass takes all that is over it at once, which may break a small cutter.
void note_heavy_cuts(const Options& options, const Survey& survey, const Remains& remains,
                     Report& report) {
  const double radius = options.tool.radius();
  Remains::Probe probe(remains);
  std::size_t count = 0;
  Vec3 place;
  for (const Spot& spot : survey.reached) {
    if (probe.depth(spot.point + options.leave * spot.normal, radius, 1.01 * radius) > radius) {
      place = count++ == 0 ? to_decimals(spot.point, 1) : place;
    }
  }
  if (count > 0) {
    report.notes.push_back(fmt::format(
        "On {:.1f} mm2, as at ({:.1f}, {:.1f}, {:.1f}), the stock is thicker than the cutter's "
        "radius, and a pass takes it at once; rough there first with a smaller tool or stepdown.",
        survey.areas.reached * static_cast<double>(count) /
            static_cast<double>(survey.reached.size()),
        place.x, place.y, place.z));
  }
}

}  // namespace

void check_against(const part::Part& part, const Options& options) {
  if (!options.faces.empty() && options.faces.size() != part.face_count()) {
    throw InputError(fmt::format("the choice of faces has {} entries, but the part has {} faces",
                                 options.faces.size(), part.face_count()));
  }
  if (options.strategy == Strategy::flow && !part.is_cad()) {
    throw InputError(
        "--strategy flow follows the parameter lines of CAD faces, and a mesh has none; give the "
        "STEP, IGES or BREP file, or use --strategy finish");
  }
  require_room_for_raster(part, options);
}

mesh::Mesh mesh_for(const part::Part& part, const Options& options, Progress& progress) {
  const double tolerance = part.is_cad() ? Budget(options, true).meshing : options.tolerance;
  return part::convert(part, {.tolerance = tolerance, .pitch = {}, .up = options.up}, progress);
}

Operation plan_operation(const part::Part& part, const Setup& setup, const Remains* remains) {
  const Options& options = setup.options;
  const Survey spots = survey(setup, survey_spots, 0);
  const bool knows_block = options.stock || (remains != nullptr && remains->is_known());
  const Site site{options, setup.floor, setup.bounds.low.z, knows_block ? spots.bare_foot : 0};
  Operation operation;
  auto& [program, report] = operation.result;
  report.areas = spots.areas;
  if (const nc::Toolpath path = toolpath(part, setup, spots, remains, operation); !path.empty()) {
    program = nc::fit_program(path, options.post, options.tolerance, setup.progress);
  } else {
    operation.why_not =
        operation.saved > 0
            ? fmt::format("nothing to cut: no pass meets stock that is thicker than {:.3g} mm",
                          thinnest_rest(options))
            : why_no_cuts(site, spots.areas);
    return operation;
  }
  require_no_gouge(setup, program);

  report.totals = nc::add_up(program, options.post.rapid_rate);
  measure_reach(setup, program, spots, report);
  if (options.strategy != Strategy::pencil) {
    measure_leftover(setup, program, spots, report, remains);
  }
  report.notes = notes_on(site, report);
  if (remains != nullptr && options.strategy != Strategy::rough) {
    note_heavy_cuts(options, spots, *remains, report);
    if (setup.exact.cutter().bodies().size() > 1) {
      report.notes.emplace_back(
          "On its passes, the shank and the holder are kept off the part but not off the stock; "
          "verify --stock checks that.");
    }
  }
  return operation;
}

}  // namespace moldwright::mill::detail

#include "moldwright/mill/mill.hpp"

#include <fmt/core.h>

#include "moldwright/mill/detail/audit.hpp"
#include "moldwright/mill/detail/notes.hpp"
#include "moldwright/mill/detail/strategies.hpp"
#include "moldwright/part/convert.hpp"

namespace moldwright::mill {
namespace {

using namespace detail;

// The areas in the report are then good to about a thousandth of the faces' area.
constexpr std::size_t survey_spots = 60000;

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
}

/// Empty if there is nothing to cut.
nc::Toolpath toolpath(const part::Part& part, const Setup& setup, const Survey& survey,
                      Report& report) {
  if (setup.options.strategy == Strategy::rough) {
    return rough(setup, report);
  }
  if (survey.reached.empty()) {
    return {};
  }
  return link_passes(setup,
                     setup.options.strategy == Strategy::flow
                         ? flow(setup, *part.shape(), report)
                         : passes_on_mesh(setup, survey, report),
                     report);
}

}  // namespace

Result plan(const part::Part& part, const Options& options, Progress& progress) {
  check(options);
  check_against(part, options);
  const Budget budget(options, part.is_cad());
  const mesh::Mesh mesh =
      part::convert(part,
                    {.tolerance = part.is_cad() ? budget.meshing : options.tolerance,
                     .pitch = {},
                     .up = options.up},
                    progress);
  progress.report("indexing", 0);
  const Setup setup(mesh, options, budget, progress);
  const Survey spots = survey(setup, survey_spots, 0);

  const Site site{options, setup.floor, setup.bounds.low.z};
  Result result;
  Report& report = result.report;
  report.areas = spots.areas;
  if (const nc::Toolpath path = toolpath(part, setup, spots, report); !path.empty()) {
    result.program = nc::fit_program(path, options.post, options.tolerance, progress);
  } else {
    throw GeometryError(why_no_cuts(site, spots.areas));
  }
  require_no_gouge(setup, result.program);

  report.totals = nc::add_up(result.program, options.post.rapid_rate);
  measure_reach(setup, result.program, spots, report);
  if (options.strategy != Strategy::pencil) {
    measure_leftover(setup, result.program, spots, report);
  }
  report.notes = notes_on(site, report);
  return result;
}

}  // namespace moldwright::mill

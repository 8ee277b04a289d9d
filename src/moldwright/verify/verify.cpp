#include "moldwright/verify/verify.hpp"

#include <fmt/core.h>

#include "moldwright/core/direction.hpp"
#include "moldwright/part/choose_faces.hpp"
#include "moldwright/part/convert.hpp"
#include "moldwright/verify/detail/cutting.hpp"
#include "moldwright/verify/detail/gouges.hpp"
#include "moldwright/verify/detail/leftover.hpp"
#include "moldwright/verify/stages.hpp"

namespace moldwright::verify {
namespace {

// A tolerance below this is lost in the error of the search and of the arcs' chords, mm.
constexpr double least_tolerance = 1e-4;

// Far above any allowance or spark gap, mm.
constexpr double most_leave = 1000;

/// A tenth of the tolerance. A wide tolerance gets less, so that depths still hold to a micron.
double mesh_error_for(double tolerance) {
  return std::clamp(0.001, tolerance / 50, tolerance / 10);
}

mesh::Mesh surface_of(const part::Part& part, const Options& options, Progress& progress) {
  const double error = mesh_error_for(options.tolerance);
  try {
    return part::convert(part, {.tolerance = error, .pitch = {}, .up = options.up}, progress);
  } catch (const InputError& refusal) {
    throw InputError(fmt::format("--tolerance {} needs the part meshed to {:g} mm: {}",
                                 options.tolerance, error, refusal.what()));
  }
}

void find_all_gouges(const detail::Surface& surface, const detail::TightTree& tree,
                     const nc::Program& program, const Options& options, Report& report,
                     Progress& progress) {
  const detail::Bodies bodies(options.tool);
  // The mesh's error is allowed for, so that no program that is truly within the tolerance fails.
  const detail::GougeRule rule{options.leave, options.tolerance + report.mesh_error,
                               options.listed};
  const auto find = [&](const std::optional<detail::Body>& body, std::string_view stage) {
    return body ? detail::find_gouges(surface.mesh, tree, program, *body, rule, stage, progress)
                : Gouges{};
  };
  report.cutter = find(bodies.cutter, "checking the cutter");
  report.shank = find(bodies.shank, "checking the shank");
  report.holder = find(bodies.holder, "checking the holder");
}

std::vector<Report> gouges_of(const detail::Surface& surface, std::span<const Stage> stages,
                              const Report& common, Progress& progress) {
  const detail::TightTree tree(surface);
  std::vector<Report> reports(stages.size(), common);
  for (std::size_t i = 0; i < stages.size(); ++i) {
    find_all_gouges(surface, tree, stages[i].program, stages[i].options, reports[i], progress);
  }
  return reports;
}

}  // namespace

void check(const Options& options) {
  nc::check(options.tool);
  require_positive("--tolerance", options.tolerance);
  if (options.tolerance < least_tolerance) {
    throw InputError(fmt::format("--tolerance {} is finer than the check; give at least {}",
                                 options.tolerance, least_tolerance));
  }
  // No depth is over the radius, so from there on even a buried tool would pass.
  const double radius = options.tool.radius();
  const double least_leave = options.tolerance + mesh_error_for(options.tolerance) - radius;
  if (!(options.leave > least_leave && options.leave <= most_leave)) {
    throw InputError(
        fmt::format("--leave {} is out of range for this tool and --tolerance; give more than {:g} "
                    "and at most {}",
                    options.leave, least_leave, most_leave));
  }
  if (options.up) {
    require_direction("--up", *options.up);
  }
  if (options.stock) {
    nc::check(*options.stock);
  }
  if (options.resolution) {
    require_positive("--resolution", *options.resolution);
  }
}

std::vector<Report> check_stages(const part::Part& part, std::span<const Stage> stages,
                                 Progress& progress, mesh::Sink* cut_stock) {
  if (stages.empty()) {
    throw InputError("there is no program to verify");
  }
  Options job = stages[0].options;
  std::vector<detail::ToolPath> paths;
  for (const auto& [program, options] : stages) {
    check(options);
    job.tolerance = std::min(job.tolerance, options.tolerance);
    paths.push_back({options.tool, detail::path_of(program, options.tolerance)});
  }
  const std::vector<bool> faces =
      job.faces ? part::choose_faces(part, *job.faces, job.up.value_or(Vec3{0, 0, 1}), progress)
                : std::vector<bool>(part.face_count(), true);
  const detail::Surface surface(surface_of(part, job, progress));

  Report common;
  common.mesh_error = part.is_cad() ? mesh_error_for(job.tolerance) : 0;
  common.block = job.stock.value_or(nc::Stock{}).around(mesh::bounds(surface.mesh));
  double fitting = infinity;
  for (const auto& [tool, path] : paths) {
    fitting = std::min(fitting, detail::fitting_resolution(common.block, path, tool.radius()));
  }
  common.resolution = job.resolution.value_or(fitting);
  detail::StockMap stock(common.block, common.resolution);

  std::vector<Report> reports = gouges_of(surface, stages, common, progress);
  double cut_before = 0;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    job.tool = stages[i].options.tool;
    // A wall is only as true as the tolerance of the tool that cut it.
    job.tolerance = std::max(job.tolerance, stages[i].options.tolerance);
    reports[i].stock_hits = detail::cut(stock, paths[i].path, job, progress);
    reports[i].volume_cut = stock.volume_cut() - cut_before;
    cut_before += reports[i].volume_cut;
  }
  reports.back().volume_left = stock.volume_above(surface.mesh, progress);
  reports.back().leftover = detail::measure_leftover(surface, faces, paths, common.block,
                                                     stages.back().options.leave, progress);
  if (cut_stock != nullptr) {
    progress.report("writing", 0);
    mesh::send(stock.to_mesh(), *cut_stock);
  }
  return reports;
}

Report check(const part::Part& part, const nc::Program& program, const Options& options,
             Progress& progress, mesh::Sink* cut_stock) {
  const Stage stage{program, options};
  return check_stages(part, {&stage, 1}, progress, cut_stock)[0];
}

}  // namespace moldwright::verify

#include "moldwright/verify/verify.hpp"

#include <fmt/core.h>

#include "moldwright/core/direction.hpp"
#include "moldwright/part/choose_faces.hpp"
#include "moldwright/part/convert.hpp"
#include "moldwright/verify/detail/cutting.hpp"
#include "moldwright/verify/detail/gouges.hpp"
#include "moldwright/verify/detail/leftover.hpp"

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

void find_all_gouges(const detail::Surface& surface, const nc::Program& program,
                     const Options& options, Report& report, Progress& progress) {
  const detail::TightTree tree(surface);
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

Report check(const part::Part& part, const nc::Program& program, const Options& options,
             Progress& progress, mesh::Sink* cut_stock) {
  check(options);
  const std::vector<bool> faces =
      options.faces
          ? part::choose_faces(part, *options.faces, options.up.value_or(Vec3{0, 0, 1}), progress)
          : std::vector<bool>(part.face_count(), true);
  const detail::Path path = detail::path_of(program, options.tolerance);
  const detail::Surface surface(surface_of(part, options, progress));

  Report report;
  report.mesh_error = part.is_cad() ? mesh_error_for(options.tolerance) : 0;
  report.block = options.stock.value_or(nc::Stock{}).around(mesh::bounds(surface.mesh));
  report.resolution = options.resolution.value_or(
      detail::fitting_resolution(report.block, path, options.tool.radius()));
  detail::StockMap stock(report.block, report.resolution);

  find_all_gouges(surface, program, options, report, progress);
  report.stock_hits = detail::cut(stock, path, options, progress);
  report.volume_cut = stock.volume_cut();
  report.volume_left = stock.volume_above(surface.mesh, progress);
  report.leftover = detail::measure_leftover(surface, faces, path, report.block, options, progress);
  if (cut_stock != nullptr) {
    progress.report("writing", 0);
    mesh::send(stock.to_mesh(), *cut_stock);
  }
  return report;
}

}  // namespace moldwright::verify

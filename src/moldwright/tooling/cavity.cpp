#include "moldwright/tooling/cavity.hpp"

#include <fmt/core.h>

#include "moldwright/core/direction.hpp"
#include "moldwright/core/place.hpp"
#include "moldwright/part/convert.hpp"
#include "moldwright/tooling/detail/block.hpp"
#include "moldwright/tooling/detail/plane.hpp"
#include "moldwright/tooling/detail/refusal.hpp"

namespace moldwright::tooling {
namespace {

using namespace detail;

/// No plastic shrinks as much; sintered ceramics and metals come near it. In percent.
constexpr double most_shrinkage = 30;

constexpr double least_margin = 0.001;
constexpr double most_margin = 10'000;

/// A sheet has no inside, so it may come with either side out.
void turn_outward(mesh::Mesh& mesh) {
  const double bottom = mesh::bounds(mesh).low.z;
  double volume = 0;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    volume += mesh::area_vector(mesh.corners(t)).z * (mesh::centroid(mesh.corners(t)).z - bottom);
  }
  if (volume < 0) {
    for (mesh::Triangle& triangle : mesh.triangles) {
      std::swap(triangle[1], triangle[2]);
    }
  }
}

/// Still in the part's size, with the pull along +z.
Result block_at(mesh::Mesh mesh, double level, const Options& options, double scale,
                Progress& progress) {
  progress.report("parting", 0);
  Result result;
  split_at(mesh, level);
  const mesh::Topology topology(mesh);
  Skin skin(mesh, topology, parting_line(mesh, topology, level, options.undercut), options.undercut,
            progress);
  skin.require_whole();
  progress.report("closing the block", 0);
  const auto close = [&] {
    return close_block(skin, level, options.margin / scale, options.electrode);
  };
  try {
    result.mesh = close();
  } catch (const Refusal&) {
    // A wall of a hole may run on into a wall of the inside, and leave no edge to shut off on.
    skin.yield_upright_walls();
    result.mesh = close();
  }
  progress.report("measuring undercut", 0);
  result.report = {.scale = scale,
                   .parting = level,
                   .depth = scale * (mesh::bounds(mesh).high.z - level),
                   .undercut = skin.undercut(),
                   .shut_offs = skin.holes().size(),
                   .placement = {}};
  return result;
}

Result make_block(mesh::Mesh mesh, const Options& options, double scale, Progress& progress) {
  turn_outward(mesh);
  const std::vector<double> levels =
      options.parting ? std::vector{*options.parting} : widest_levels(mesh, options.undercut);
  std::exception_ptr first;
  for (const double level : levels) {
    try {
      return block_at(mesh, level, options, scale, progress);
    } catch (const Refusal& refusal) {
      // Only a fault of the parting line can be mended by another plane.
      if (!refusal.fault.starts_with(not_flat)) {
        throw;
      }
      first = first ? first : std::current_exception();
    }
  }
  std::rethrow_exception(first);
}

}  // namespace

void check(const Options& options) {
  require_direction("--pull", options.pull);
  require_positive("--margin", options.margin);
  if (options.margin < least_margin || options.margin > most_margin) {
    throw InputError(fmt::format("--margin is {:g}; it must be from {:g} to {:g} mm",
                                 options.margin, least_margin, most_margin));
  }
  require_positive("--undercut", options.undercut);
  require_positive("--tolerance", options.tolerance);
  if (!(options.shrinkage >= 0 && options.shrinkage <= most_shrinkage)) {
    throw InputError(fmt::format("--shrinkage is in percent, from 0 to {:g}; ABS has about 0.5",
                                 most_shrinkage));
  }
  if (options.parting && !std::isfinite(*options.parting)) {
    throw InputError("--parting must be a finite height along the pull");
  }
}

Result cavity(const part::Part& part, const Options& options, Progress& progress) {
  check(options);
  const Vec3 pull = normalized(options.pull);
  const Transform upright = Transform::about({}, [&](Vec3 v) {
    return rotated(v, pull, {0, 0, 1});
  });
  const double scale = 1 / (1 - options.shrinkage / 100);
  Result result;
  try {
    result = make_block(part::convert(part, {options.tolerance, {}, pull}, progress), options,
                        scale, progress);
  } catch (const Refusal& refusal) {
    throw GeometryError(fmt::format("{} at {}{}", refusal.fault,
                                    place(upright.inverse().of_point(refusal.place)),
                                    refusal.remedy));
  }
  const double over = options.electrode ? scale : -scale;
  const Transform onto_table{{{{scale, 0, 0}, {0, over, 0}, {0, 0, over}}},
                             {0, 0, -over * result.report.parting}};
  for (Vec3& vertex : result.mesh.vertices) {
    vertex = onto_table.of_point(vertex);
  }
  result.report.placement = onto_table * upright;
  return result;
}

}  // namespace moldwright::tooling

#include "moldwright/tooling/cavity.hpp"

#include <fmt/format.h>

#include "moldwright/core/direction.hpp"
#include "moldwright/core/place.hpp"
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

/// The tolerance of a mesh that is quick to make, as a share of the part's diagonal.
constexpr double rough_share = 1e-4;
/// It is tried first where it is this many times as coarse as the true mesh.
constexpr double rough_gain = 50;
/// Its facets move a section by well under this many of its tolerances.
constexpr double rough_blur = 10;

/// A refusal tries other options only on a mesh of up to this many triangles, to stay quick.
constexpr std::size_t most_to_retry = 1'000'000;

/// A sheet has no inside, so it may come with either side out.
void turn_outward(mesh::Mesh& mesh) {
  // From under its lowest point, a flat sheet has a volume too.
  const double bottom = mesh::bounds(mesh).low.z - 0.001;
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
Result block_at(mesh::Mesh mesh, double level, const Options& options, Progress& progress) {
  const double scale = 1 / (1 - options.shrinkage / 100);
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
  } catch (const Refusal& first) {
    // A wall of a hole may run on into a wall of the inside, and leave no edge to shut off on.
    skin.yield_upright_walls();
    try {
      result.mesh = close();
    } catch (const Refusal&) {
      // The walls that were given up may have led far from the opening.
      throw Refusal(first);
    }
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

/// What `attempt` gives on the first plane that has a flat parting line.
template <class Attempt>
auto on_best_level(const mesh::Mesh& mesh, const Options& options, const Attempt& attempt) {
  const std::vector<double> levels =
      options.parting ? std::vector{*options.parting} : widest_levels(mesh, options.undercut);
  std::exception_ptr first;
  for (const double level : levels) {
    try {
      return attempt(level);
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

Transform upright_for(Vec3 pull) {
  return Transform::about({}, [&](Vec3 v) { return rotated(v, normalized(pull), {0, 0, 1}); });
}

mesh::Mesh set_upright(mesh::Mesh mesh, Vec3 pull) {
  pull = normalized(pull);
  for (Vec3& vertex : mesh.vertices) {
    vertex = rotated(vertex, pull, {0, 0, 1});
  }
  turn_outward(mesh);
  return mesh;
}

Result make_block(mesh::Mesh mesh, const Options& options, Progress& progress) {
  mesh = set_upright(std::move(mesh), options.pull);
  return on_best_level(mesh, options,
                       [&](double level) { return block_at(mesh, level, options, progress); });
}

/// Spares the wait for a fine mesh, if the parting line is off by more than `blur` on a rough one.
void require_roughly_flat(const mesh::Mesh& rough, Options options, double blur) {
  options.undercut += blur;
  const mesh::Mesh upright = set_upright(rough, options.pull);
  on_best_level(upright, options, [&](double level) {
    mesh::Mesh split = upright;
    split_at(split, level);
    parting_line(split, mesh::Topology(split), level, options.undercut);
  });
}

/// Whether the options give a hollow, and not a plain block or mostly a core.
bool gives_hollow(const mesh::Mesh& mesh, Options options, Progress& progress) {
  options.electrode = false;
  Progress quiet([&](std::string_view, double) { progress.check(); });
  try {
    const auto [block, report] = make_block(mesh, options, quiet);
    return report.depth > std::max(options.undercut, report.parting - mesh::bounds(block).low.z);
  } catch (const Refusal&) {
    return false;
  }
}

/// Changes of one option that have been tried on `mesh` and work, as the user would write them.
/// `facets` is how far its triangles may lie from the part.
std::vector<std::string> ways_out(const mesh::Mesh& mesh, const Options& refused, double facets,
                                  Progress& progress) {
  std::vector<std::string> ways;
  progress.report("trying other options", 0);
  Options looser = refused;
  // Downward, so that a part that is far off takes one try.
  for (const double factor : {20, 10, 5, 2}) {
    looser.undercut = factor * std::max(refused.undercut, facets);
    if (!gives_hollow(mesh, looser, progress)) {
      break;
    }
    ways = {fmt::format("--undercut {:g}", looser.undercut)};
  }
  Options turned = refused;
  for (int i = 0; i < 6 && !refused.parting; ++i) {
    progress.report("trying other options", (i + 1) / 7.0);
    turned.pull = (i % 2 == 0 ? 1.0 : -1.0) * Transform{}.axes[i / 2];
    if (turned.pull != normalized(refused.pull) && gives_hollow(mesh, turned, progress)) {
      ways.push_back(fmt::format("--pull {}{}", "+-"[i % 2], "xyz"[i / 2]));
    }
  }
  return ways;
}

Result block_of(const part::Part& part, const Options& options, Progress& progress) {
  mesh::Mesh sample;
  try {
    const double rough = rough_share * part.bounds().diagonal();
    if (part.is_cad() && rough > rough_gain * options.tolerance) {
      sample = part.chord_mesh(rough, progress);
      require_roughly_flat(sample, options, rough_blur * rough);
    }
    mesh::Mesh mesh = part.chord_mesh(options.tolerance, progress);
    sample = mesh.triangles.size() <= most_to_retry ? mesh : mesh::Mesh();
    return make_block(std::move(mesh), options, progress);
  } catch (const Refusal& refusal) {
    const auto ways =
        sample.triangles.empty()
            ? std::vector<std::string>()
            : ways_out(sample, options, part.is_cad() ? options.tolerance : 0, progress);
    throw GeometryError(fmt::format(
        "{} at {}{}{}", refusal.fault,
        place(upright_for(options.pull).inverse().of_point(refusal.place)), refusal.remedy,
        ways.empty() ? "" : fmt::format("; {} gives a cavity", fmt::join(ways, " or "))));
  }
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
  Result result = block_of(part, options, progress);
  const double scale = result.report.scale;
  const double over = options.electrode ? scale : -scale;
  const Transform onto_table{{{{scale, 0, 0}, {0, over, 0}, {0, 0, over}}},
                             {0, 0, -over * result.report.parting}};
  for (Vec3& vertex : result.mesh.vertices) {
    vertex = onto_table.of_point(vertex);
  }
  result.report.placement = onto_table * upright_for(options.pull);
  return result;
}

}  // namespace moldwright::tooling

#include "moldwright/grain/grain.hpp"

#include <fmt/core.h>

#include "moldwright/core/parallel.hpp"
#include "moldwright/grain/detail/mapping.hpp"
#include "moldwright/grain/detail/notes.hpp"
#include "moldwright/grain/detail/room.hpp"
#include "moldwright/grain/detail/scales.hpp"
#include "moldwright/grain/detail/settle.hpp"
#include "moldwright/grain/detail/undercut.hpp"

namespace moldwright::grain {
namespace {

using namespace detail;

/// How closely the carrier follows the true surface, mm: a fifth of a mold's usual tolerance.
constexpr double carrier_tolerance = 0.001;

/// The options with every default filled in.
Options completed(Options options, const Scales& scales) {
  options.pitch = scales.pitch;
  options.border = options.border.value_or(std::max(5 * options.depth, 3 * scales.pitch));
  if (options.pull) {
    options.pull = normalized(*options.pull);
  }
  return options;
}

Carrier make_carrier(const part::Part& part, const Options& options, double spacing,
                     Progress& progress) {
  const mesh::CurvedOptions wanted{spacing, carrier_tolerance, options.faces, options.round_facets};
  return {part.curved_mesh(wanted, progress), options.faces, spacing};
}

void write(const FineMesh& fine, const Refinement& refinement, mesh::Sink& sink,
           Progress& progress) {
  const std::size_t count = refinement.pieces().size();
  parallel_in_order(count, [&](std::size_t index) {
    return [&, index, piece = fine.piece(index)] {
      progress.report("writing", static_cast<double>(index) / static_cast<double>(count));
      sink.write(piece);
    };
  });
  progress.check();
  sink.finish();
}

/// Adds the triangles that only the exact check found, each with the depth that it has left.
void add_crossings(std::vector<Limit>& limits, const Crossings& crossings, const FineMesh& fine,
                   double depth) {
  std::vector<bool> known(fine.carrier().triangle_count());
  for (const Limit& limit : limits) {
    known[limit.triangle] = true;
  }
  for (const Index triangle : crossings.lowered) {
    if (!known[triangle] && fine.carrier().chosen(triangle)) {
      const auto points = fine.swatch({&triangle, 1}).points;
      const Point highest = std::ranges::max(points, {}, [](auto& p) { return p.rise.wanted; });
      limits.push_back(
          {triangle, Limited::Cause::crossing, std::max(highest.rise.wanted / depth, 0.0)});
    }
  }
}

}  // namespace

Report apply(const part::Part& part, const io::HeightImage& image, const Options& given,
             mesh::Sink& sink, Progress& progress) {
  check(given);
  if (!given.faces.empty() && given.faces.size() != part.face_count()) {
    throw InputError(fmt::format("the choice of faces has {} entries, but the part has {} faces",
                                 given.faces.size(), part.face_count()));
  }
  const Texture texture = lay_out(image, given.tile);
  const Scales scales = choose_scales(part, texture, given);
  const Options options = completed(given, scales);
  const double depth = options.depth;
  const auto release = options.fade.law == Fade::release ? options.pull : std::nullopt;

  // On the carrier: how it will be refined, where the texture goes, and how much room there is.
  const Carrier carrier = make_carrier(part, options, scales.spacing, progress);
  const Refinement refinement(carrier, scales.pitch, options.pull, part.is_cad());
  const Shell shell(carrier, depth);
  sink.begin({refinement.vertex_count(), refinement.triangle_count(), shell.bounds()});
  const Atlas atlas = solve_mapping(carrier, texture, options, progress);
  std::vector<Limit> limits = find_tight_places(carrier, shell, depth);
  if (release) {
    std::ranges::copy(find_hidden_places(carrier, shell, *release), std::back_inserter(limits));
  }

  // At the pitch, a swatch at a time.
  const Texture sampled = filtered(texture, scales.pitch);
  const auto room = room_by_site(carrier, limits, depth);
  const BorderFade border(carrier, *options.border);
  const Relief relief({carrier, refinement, shell, atlas, sampled, room, border}, options);
  FineMesh fine(carrier, refinement, relief);
  const Crossings crossings = settle(fine, refinement, shell, depth, release, progress);
  add_crossings(limits, crossings, fine, depth);

  Report report{.triangles = refinement.triangle_count(),
                .vertices = refinement.vertex_count(),
                .edges = refinement.edge_counts(),
                .pitch = scales.pitch,
                .deviation = carrier.surface().deviation,
                .rounding = carrier.surface().rounding,
                .charts = atlas.patches.size(),
                .stretch = measure_stretch(carrier, atlas, texture),
                .undercut = {},
                .limited = limited_areas(carrier, limits, depth),
                .notes = notes_on_texture(texture, sampled, scales)};
  std::ranges::copy(notes_on_part(carrier, crossings, options), std::back_inserter(report.notes));
  if (options.pull) {
    report.undercut = measure_undercut(fine, refinement, shell, depth, *options.pull, progress);
  }
  write(fine, refinement, sink, progress);
  return report;
}

Result apply(const part::Part& part, const io::HeightImage& image, const Options& options,
             Progress& progress) {
  mesh::Collector collector;
  Report report = apply(part, image, options, collector, progress);
  return {std::move(collector.mesh), std::move(report)};
}

}  // namespace moldwright::grain

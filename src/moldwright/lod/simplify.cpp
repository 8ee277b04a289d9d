#include "moldwright/lod/simplify.hpp"

#include <fmt/core.h>

#include <numeric>

#include "moldwright/core/place.hpp"
#include "moldwright/core/units.hpp"
#include "moldwright/lod/detail/coarsen.hpp"
#include "moldwright/lod/detail/cut.hpp"
#include "moldwright/lod/detail/errors.hpp"
#include "moldwright/lod/detail/improve.hpp"
#include "moldwright/lod/detail/start.hpp"

namespace moldwright::lod {
namespace {

using detail::History;
using mesh::Index;

/// Above this floor, mending slivers is not sure to end.
constexpr double highest_stretch = 0.45;

/// The floor is held a little high, so that it still holds once a file has rounded the vertices.
constexpr double stretch_margin = 1.02;

/// Even for display: thinner slivers shade badly, and are slow to check.
constexpr double display_stretch = 0.03;

/// Of the mesh on which the input is checked for crossings. Each extraction is checked again.
constexpr std::size_t checked_triangles = 100'000;

constexpr double default_pitch_share = 1.0 / 50;

void require_size(std::size_t triangles) {
  if (triangles > most_triangles) {
    throw InputError(
        fmt::format("the mesh would have {} triangles, and the limit is {}; give a coarser input",
                    triangles, most_triangles));
  }
}

void record(History& history, const Recognition& found, const SimplifyOptions& options,
            double pitch, Progress& progress) {
  const bool fem = options.purpose == Purpose::fem;
  history.purpose = options.purpose;
  history.least_stretch = fem ? options.stretch.value_or(default_stretch) : 0;
  const double floor = fem ? stretch_margin * history.least_stretch : display_stretch;
  detail::Complex complex(history);
  detail::Editor editor(complex, found.openings, floor);
  if (fem) {
    detail::improve(editor, floor, pitch, progress);
    history.improving_updates = static_cast<Index>(history.first_born.size());
  }
  detail::coarsen(editor, options, progress);
  complex.finish();
}

/// Tries the ends of the range, which also finds an input that crosses itself.
void try_out(History& history, Simplified& result, Progress& progress) {
  progress.report("checking", 0);
  std::vector<Id> all(history.features.size());
  std::iota(all.begin(), all.end(), 1);
  detail::Cut fewest = detail::cut_to_count(history, all, 0, progress);
  // A shallow crossing shows only in a fine mesh.
  if (!fewest.crossing) {
    fewest.crossing = detail::cut_to_count(history, all, checked_triangles, progress).crossing;
  }
  if (fewest.crossing) {
    if (history.purpose == Purpose::fem) {
      throw GeometryError(fmt::format(
          "the part crosses or touches itself near {}, so no solver would take its mesh; unite "
          "its bodies first",
          place(*fewest.crossing)));
    }
    result.notes.push_back(fmt::format(
        "the part crosses or touches itself near {}, so its meshes are not checked for crossings",
        place(*fewest.crossing)));
    history.input_crosses = true;
    fewest = detail::cut_to_count(history, all, 0, progress);
  }
  result.fewest_with_all = fewest.facets.size();
  result.fewest_with_none = detail::cut_to_count(history, {}, 0, progress).facets.size();
}

void describe_finest(const History& history, Simplified& result) {
  result.least_stretch = 1;
  Vec3 worst;
  for (Index at = 0; at < history.first_born[history.improving_updates]; ++at) {
    const detail::Facet& facet = history.facets[at];
    if (facet.died >= history.improving_updates && history.cap_of(facet.label) == nullptr) {
      ++result.most_with_all;
      if (const double stretch = detail::stretch(history.corners(facet.corners));
          stretch < result.least_stretch) {
        result.least_stretch = stretch;
        worst = history.vertices[facet.corners[0]];
      }
    }
  }
  if (result.least_stretch < history.least_stretch) {
    result.notes.push_back(fmt::format("the shape near {} allows a stretch of only {:.3f}",
                                       place(worst), result.least_stretch));
  }
}

}  // namespace

void check(const SimplifyOptions& options) {
  check(options.features);
  for (const auto& [name, value] :
       {std::pair{"--stretch", options.stretch}, std::pair{"--pitch", options.pitch},
        std::pair{"--outline-error", options.outline_error},
        std::pair{"--outline-size", options.outline_size}}) {
    if (value) {
      require_positive(name, *value);
    }
  }
  if (options.stretch > highest_stretch) {
    throw InputError(
        fmt::format("--stretch is {}; it can be at most {}", *options.stretch, highest_stretch));
  }
  if (options.purpose != Purpose::fem && (options.stretch || options.pitch)) {
    throw InputError("--stretch and --pitch are for a solver's mesh; add --for fem");
  }
}

Simplified simplify(const mesh::Mesh& mesh, const SimplifyOptions& options, Progress& progress) {
  check(options);
  if (mesh.triangles.empty()) {
    throw InputError("the mesh has no triangles");
  }
  require_size(mesh.triangles.size());
  if (options.pitch) {
    // Halving leaves edges from half the pitch to all of it.
    const double least = std::sqrt(5 * area(mesh) / most_triangles);
    if (*options.pitch < least) {
      throw InputError(fmt::format(
          "--pitch {:g} would take the mesh over the limit of {} triangles; use at least {:.2g}",
          *options.pitch, most_triangles, 1.06 * least));
    }
  }
  Recognition found = find_features(mesh, options.features, progress);
  const auto history = std::make_shared<History>(detail::start_of(mesh, found));
  require_size(history->facets.size());
  record(*history, found, options, options.pitch.value_or(default_pitch_share * history->diagonal),
         progress);
  detail::measure_errors(*history, progress);
  Simplified result{.model = Model(history),
                    .handles = found.handles,
                    .unexplained = std::move(found.unexplained),
                    .notes = std::move(found.notes)};
  try_out(*history, result, progress);
  describe_finest(*history, result);
  return result;
}

}  // namespace moldwright::lod

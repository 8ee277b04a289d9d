#include "moldwright/lod/extract.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "moldwright/core/place.hpp"
#include "moldwright/core/units.hpp"
#include "moldwright/lod/detail/cut.hpp"

namespace moldwright::lod {
namespace {

using detail::History;

/// A result with less than this share of the count asked for gets a note.
constexpr double full_share = 0.98;

/// A hole of 8 mm measures a little less on its facets, and is still at least 8 mm wide.
constexpr double size_slack = 1.005;

void require_id(const Model& model, Id id) {
  const std::size_t count = model.features().size();
  if (id == body || id > count) {
    throw InputError(
        count == 0 ? fmt::format("there is no feature {}: the part has none", id)
                   : fmt::format("there is no feature {}; the ids run from 1 to {}", id, count));
  }
}

/// Marks the features that one word of a list names.
void mark(const Model& model, std::string_view word, std::vector<bool>& chosen) {
  const auto is_kind = [&](Kind kind) { return word == name_of(kind); };
  if (word == "all" || word == "none" ||
      std::ranges::any_of(std::array{Kind::blind_hole, Kind::through_hole, Kind::boss}, is_kind)) {
    for (const Feature& feature : model.features()) {
      chosen[feature.id] = chosen[feature.id] || word == "all" || is_kind(feature.kind);
    }
    return;
  }
  Id first = 0;
  auto read = std::from_chars(word.begin(), word.end(), first);
  Id last = first;
  if (read.ec == std::errc() && read.ptr != word.end() && *read.ptr == '-') {
    read = std::from_chars(read.ptr + 1, word.end(), last);
  }
  if (read.ec != std::errc() || read.ptr != word.end() || last < first) {
    throw InputError(
        fmt::format("--keep has '{}'; give all, none, or ids, ranges and kinds such as "
                    "3,7-12,boss,blind_hole,through_hole",
                    word));
  }
  require_id(model, first);
  require_id(model, last);
  std::fill(chosen.begin() + first, chosen.begin() + last + 1, true);
}

std::vector<Id> ids_in(const std::vector<bool>& chosen) {
  std::vector<Id> ids;
  for (Id id = 1; id < chosen.size(); ++id) {
    if (chosen[id]) {
      ids.push_back(id);
    }
  }
  return ids;
}

void choose(const Model& model, const ExtractOptions& options, Extraction& result) {
  const std::vector<Feature>& features = model.features();
  std::vector<bool> chosen(features.size() + 1, !options.keep);
  for (const Id id : options.keep.value_or(std::vector<Id>())) {
    require_id(model, id);
    chosen[id] = true;
  }
  for (const Feature& feature : features) {
    if (size_slack * feature.width < options.min_width ||
        size_slack * feature.depth < options.min_depth) {
      chosen[feature.id] = false;
    }
  }
  // A feature needs only lower ids, so one sweep finds them all.
  std::vector<bool> added(chosen.size());
  for (auto feature = features.rbegin(); feature != features.rend(); ++feature) {
    for (const Id need : feature->needs) {
      if (chosen[feature->id] && !chosen[need]) {
        chosen[need] = added[need] = true;
      }
    }
  }
  result.kept = ids_in(chosen);
  if (const std::vector<Id> more = ids_in(added); !more.empty()) {
    result.notes.push_back(
        fmt::format("also kept, as chosen features stand on them: {}", fmt::join(more, ", ")));
  }
}

detail::Cut cut_for(const History& history, const ExtractOptions& options,
                    const std::vector<Id>& kept, Progress& progress) {
  if (options.error) {
    return detail::cut_to_error(history, kept, *options.error, progress);
  }
  if (options.triangles) {
    return detail::cut_to_count(history, kept, *options.triangles, progress);
  }
  return detail::finest_cut(history, kept, kept.size() < history.features.size());
}

void measure(const History& history, const detail::Cut& cut, Extraction& result) {
  std::uint8_t error = 0;
  Vec3 worst;
  result.least_stretch = 1;
  for (std::size_t t = 0; t < cut.facets.size(); ++t) {
    error = std::max(error, history.facets[cut.facets[t]].error);
    const double stretch = detail::stretch(cut.mesh.corners(t));
    result.mean_stretch += stretch / static_cast<double>(cut.facets.size());
    if (stretch < result.least_stretch) {
      result.least_stretch = stretch;
      worst = mesh::centroid(cut.mesh.corners(t));
    }
  }
  result.error = history.error_of(error);
  if (result.least_stretch < history.least_stretch) {
    const bool is_input =
        history.improving_updates > 0 && cut.facets.back() < history.input_triangles();
    result.notes.push_back(is_input
                               ? "this is the input itself, slivers and all; give a count or an "
                                 "error for a solver's mesh"
                               : fmt::format("the shape near {} allows a stretch of only {:.3f}",
                                             place(worst), result.least_stretch));
  }
}

void note_count(std::size_t wanted, std::size_t count, Purpose purpose, Extraction& result) {
  result.is_fewest = count > wanted;
  if (result.is_fewest) {
    result.notes.push_back(fmt::format(
        "a count of {} is too low for these features; {} is the least that works", wanted, count));
  } else if (static_cast<double>(count + 1) < full_share * static_cast<double>(wanted)) {
    result.notes.push_back(
        fmt::format("the model gives only {} triangles with these features{}", count,
                    purpose == Purpose::fem ? "; for more, simplify with a smaller --pitch" : ""));
  }
}

}  // namespace

std::vector<Id> choose_features(const Model& model, std::string_view text) {
  std::vector<bool> chosen(model.features().size() + 1);
  for (std::size_t at = 0; at <= text.size();) {
    const std::size_t end = std::min(text.find(',', at), text.size());
    std::string word(text.substr(at, end - at));
    word.erase(word.find_last_not_of(' ') + 1);
    mark(model, word.erase(0, word.find_first_not_of(' ')), chosen);
    at = end + 1;
  }
  return ids_in(chosen);
}

void check(const ExtractOptions& options) {
  if (options.triangles && options.error) {
    throw InputError("give either --triangles or --error, not both");
  }
  if (options.triangles == 0) {
    throw InputError("--triangles is 0; give at least 1, which gets the least count that works");
  }
  if (options.error) {
    require_positive("--error", *options.error);
  }
  for (const auto& [name, value] :
       {std::pair{"--min-width", options.min_width}, std::pair{"--min-depth", options.min_depth}}) {
    if (value && *value != 0) {
      require_positive(name, *value);
    }
  }
}

Extraction extract(const Model& model, const ExtractOptions& options, Progress& progress) {
  check(options);
  const History& history = model.history();
  Extraction result;
  choose(model, options, result);
  detail::Cut cut = cut_for(history, options, result.kept, progress);
  if (cut.crossing && history.purpose == Purpose::fem) {
    throw GeometryError(
        fmt::format("the part crosses or touches itself near {}, so no solver would take this "
                    "mesh; mend the part",
                    place(*cut.crossing)));
  }
  if (cut.crossing || history.input_crosses) {
    result.notes.emplace_back("the input crosses or touches itself, and so may this mesh");
  }
  measure(history, cut, result);
  if (options.error && result.error > *options.error) {
    throw GeometryError(fmt::format(
        "mending the slivers moved the surface by more than --error; give {:.3g} or more",
        1.005 * result.error));
  }
  if (options.triangles) {
    note_count(*options.triangles, cut.facets.size(), history.purpose, result);
  }
  result.mesh = std::move(cut.mesh);
  return result;
}

}  // namespace moldwright::lod

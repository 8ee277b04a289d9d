#include "grain_options.hpp"

#include "moldwright/part/choose_faces.hpp"

namespace moldwright::cli {

void GrainOptions::declare(Options& options) {
  options.flag("--invert", "Exchange black and white", options_.invert);
  options.add("--mid-level", "GRAY",
              "The gray that stays on the surface, from 0 to 1; darker ones sink",
              options_.mid_level);
  options.add("--displace", "V", "Raise the relief along this line, and not along the normal",
              options_.displace);
  options.add("--pitch", "MM",
              "The distance between vertices; by default as fine as the image needs, up to about "
              "8 million triangles",
              options_.pitch);

  options.add("--tolerance", "MM",
              "Use only the triangles that keep the mesh this near the true relief",
              options_.tolerance);
  declare_mapping(options);
  options.add("--faces", "IDS|visible", "The faces to grain, such as 3,7-12; by default all",
              faces_);
  options.add("--border", "MM", "The width of the fade toward other faces; by default 5 depths",
              options_.border);
  options.flag("--keep-facets", "Do not round the facets of a mesh into a smooth surface",
               keep_facets_);
  declare_draft(options);

  options.add("--show", "stretch|depth|draft", "Color the picture, and a PLY mesh, by this figure",
              "", [this](std::string_view text) { options_.show = grain::parse_show(text); });
}

void GrainOptions::declare_mapping(Options& options) {
  options.add("--mapping", "NAME",
              "How the image is laid on the part: patches, march, unfold, project or uv; "
              "knurl, hexagons and wood bring unfold",
              std::string(name_of(options_.mapping)),
              [this](std::string_view text) { mapping_ = grain::parse_mapping(text); });
  options.add("--origin", "X,Y,Z", "The point of the part that gets the image's middle, mm",
              options_.origin);
  options.add("--direction", "V", "The way that the image's rows run there", options_.direction);
  options.add("--plane", "V",
              "project: the normal of the plane; by default the pull, or the faces' mean normal",
              options_.plane);
  options.add("--uv-repeats", "N", "uv: the image's repeats in one unit of the coordinates",
              options_.uv_repeats);
}

void GrainOptions::declare_draft(Options& options) {
  const grain::FadeOptions usual;
  const auto add = [&](const char* name, const char* unit, const char* help, auto& value,
                       double by_default) {
    options.add(name, unit, help, value).default_text = shown(by_default);
  };
  options.add("--pull", "V", "The way that a mold half leaves; fades the grain by draft",
              options_.pull);
  options.add("--fade", "LAW", "release, linear, smooth, steps, table, rule or none",
              std::string(name_of(usual.law)),
              [this](std::string_view text) { fade_.law = grain::parse_fade(text); });
  add("--clearance", "MM", "release: the undercut that may be added", fade_.clearance,
      usual.clearance);
  add("--fade-floor", "PERCENT", "linear, smooth, steps: the depth at no draft",
      fade_.floor_percent, 100 * usual.floor);
  add("--fade-angle", "DEGREES", "linear, smooth, steps: the draft of full depth", fade_.full_draft,
      usual.full_draft);
  add("--fade-steps", "N", "steps: how many", fade_.steps, usual.steps);
  options.add("--fade-table", "PAIRS", "table: DRAFT:PERCENT pairs, as 0:10,5:40,25:100", "",
              [this](std::string_view text) { fade_.table = grain::parse_fade_table(text); });
  add("--rule-angle", "DEGREES", "rule: the draft for each 0.025 mm of depth", fade_.rule_draft,
      usual.rule_draft);
}

grain::Options GrainOptions::complete(const Context& context) const {
  grain::Options options = options_;
  options.mapping = mapping_.value_or(options.mapping);
  options.fade = grain::fade_for(fade_, options.pull.has_value());
  options.round_facets = !keep_facets_;
  options.seed = context.seed;
  grain::check(options);
  return options;
}

std::vector<bool> GrainOptions::faces(const part::Part& part, Progress& progress) const {
  return faces_ ? part::choose_faces(part, *faces_, options_.pull, progress) : std::vector<bool>{};
}

}  // namespace moldwright::cli

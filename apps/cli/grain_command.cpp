#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>

#include "command.hpp"
#include "mesh_output.hpp"
#include "moldwright/grain/grain.hpp"
#include "moldwright/grain/textures.hpp"
#include "moldwright/part/choose_faces.hpp"
#include "part_input.hpp"

namespace moldwright::cli {
namespace {

using Cause = grain::Limited::Cause;

struct CauseText {
  const char* name;
  const char* phrase;
};

// In the order of `Cause`.
constexpr std::array<CauseText, 5> causes{{{"gap", "in narrow gaps"},
                                           {"hollow", "in tight hollows"},
                                           {"hidden", "under the part's own undercuts"},
                                           {"contact", "where bodies meet"},
                                           {"crossing", "where peaks would collide"}}};

std::string place_text(Vec3 place) {
  return fmt::format("({:.2f}, {:.2f}, {:.2f})", place.x, place.y, place.z);
}

std::string area_text(double area) {
  return area < 0.1 ? "under 0.1 mm²" : fmt::format("{:.1f} mm²", area);
}

/// Every area in the JSON; for people, one line for each cause.
void describe_limits(const std::vector<grain::Limited>& limited, Report& report) {
  Json::Array items;
  for (const grain::Limited& area : limited) {
    items.emplace_back(Json::Object{{"cause", causes.at(static_cast<int>(area.cause)).name},
                                    {"face", area.face + 1},
                                    {"place", area.place},
                                    {"area", area.area},
                                    {"depth", area.depth}});
  }
  report.add("limited", items);
  for (std::size_t cause = 0; cause < causes.size(); ++cause) {
    std::vector<grain::Limited> areas;
    double total = 0;
    for (const grain::Limited& area : limited) {
      if (area.cause == static_cast<Cause>(cause)) {
        areas.push_back(area);
        total += area.area;
      }
    }
    if (!areas.empty()) {
      report.say("Limited",
                 fmt::format("{} {} ({}); most on face {} at {}, to {:.3f} mm", area_text(total),
                             causes[cause].phrase,
                             areas.size() == 1 ? "1 place" : fmt::format("{} places", areas.size()),
                             areas[0].face + 1, place_text(areas[0].place), areas[0].depth));
    }
  }
}

void describe_undercut(const std::optional<grain::Undercut>& undercut, Report& report) {
  if (!undercut) {
    report.add("undercut", {});
    report.say("Undercut", "not checked; give --pull");
    return;
  }
  const bool any = undercut->depth > 0;
  report.add("undercut", Json::Object{{"depth", undercut->depth},
                                      {"area", undercut->area},
                                      {"place", any ? Json(undercut->place) : Json()}});
  report.say("Undercut",
             any ? fmt::format("{:.4f} mm added, deepest at {}; {} in all", undercut->depth,
                               place_text(undercut->place), area_text(undercut->area))
                 : "none added");
}

void describe(const grain::Report& result, const grain::Options& options, Report& report) {
  report.add("triangles", result.triangles);
  report.add("vertices", result.vertices);
  report.add("pitch", result.pitch);
  report.say("Triangles",
             fmt::format("{} at a pitch of {:.3g} mm", result.triangles, result.pitch));
  describe_edges(result.edges, report);
  report.add("deviation", result.deviation);
  report.add("rounding", result.rounding);
  // Less than this is lost in the noise of any mold.
  constexpr double least_rounding = 0.0005;
  if (result.rounding > least_rounding) {
    report.say("Facets", fmt::format("rounded by up to {:.3f} mm; --keep-facets leaves them",
                                     result.rounding));
  }
  // A usual tolerance for a mold.
  constexpr double notable_deviation = 0.005;
  if (result.deviation > notable_deviation) {
    report.say("Surface",
               fmt::format("followed within {:.3f} mm under the relief", result.deviation));
  }
  const auto& [median, p95, p999] = result.stretch;
  report.add("mapping", std::string(name_of(options.mapping)));
  report.add("charts", result.charts);
  report.add("stretch", Json::Object{{"median", median}, {"p95", p95}, {"p999", p999}});
  report.say("Stretch",
             fmt::format("median {:.1f}%, under {:.1f}% on 95% of the area; {} chart{}",
                         100 * median, 100 * p95, result.charts, result.charts == 1 ? "" : "s"));
  describe_undercut(result.undercut, report);
  describe_limits(result.limited, report);
  report.add("notes", result.notes);
  for (const std::string& note : result.notes) {
    report.say("Note", note);
  }
}

class Grain : public Command {
 public:
  Help help() const override {
    return {"grain", "Raise a height image as relief on a part",
            "grain cover.step -o cover.stl --texture leather --tile 40 --depth 0.2 --pull +z"};
  }

  void declare(Options& options) override {
    input_.declare(options);
    options
        .input("--texture", "IMAGE|NAME", "A PNG, TIFF or JPEG of heights, or 'leather'", texture_)
        .default_text = texture_.string();
    options.add("--tile", "MM", "The image's width on the part", options_.tile);
    options.add("--depth", "MM", "How far white rises; black stays on the surface", options_.depth);
    options.add("--pitch", "MM",
                "The distance between vertices; by default as fine as the image needs, up to about "
                "8 million triangles",
                options_.pitch);
    options.add("--mapping", "patches|march", "How the image is laid on the part",
                std::string(name_of(options_.mapping)),
                [this](std::string_view text) { options_.mapping = grain::parse_mapping(text); });
    options.add("--faces", "IDS|visible", "The faces to grain, such as 3,7-12; by default all",
                faces_);
    options.add("--border", "MM", "The width of the fade toward other faces; by default 5 depths",
                options_.border);
    options.flag("--keep-facets", "Do not round the facets of a mesh into a smooth surface",
                 keep_facets_);
    declare_draft(options);
    output_.declare(options);
  }

  Report run(const Context& context) override {
    complete_draft();
    options_.round_facets = !keep_facets_;
    options_.seed = context.seed;
    grain::check(options_);
    const auto sink = output_.open(context.progress);
    const io::HeightImage image = grain::load_texture(texture_.string(), context.seed);
    const part::Part part = input_.read(context);
    if (faces_) {
      options_.faces = part::choose_faces(part, *faces_, options_.pull, context.progress);
    }
    const grain::Report result = grain::apply(part, image, options_, *sink, context.progress);

    Report report;
    output_.describe(report);
    describe(result, options_, report);
    report.add_repairs(part.repairs());
    report.add("seconds", context.seconds());
    report.say("Time", fmt::format("{:.2f} s", context.seconds()));
    return report;
  }

 private:
  /// An option of the fade, and the laws that use it.
  struct LawOption {
    std::string name;
    std::vector<grain::Fade> laws;
  };

  void declare_draft(Options& options) {
    using enum grain::Fade;
    grain::FadeOptions& fade = options_.fade;
    const auto used_by = [&](Option& option, const std::vector<grain::Fade>& laws) {
      option.set = [this, given = LawOption{option.name, laws}, set = option.set](auto text) {
        given_.push_back(given);
        set(text);
      };
    };
    options.add("--pull", "V", "The way that a mold half leaves; fades the grain by draft",
                options_.pull);
    options.add("--fade", "LAW", "release, linear, smooth, steps, table, rule or none",
                std::string(name_of(fade.law)),
                [this](std::string_view text) { law_ = grain::parse_fade(text); });
    used_by(
        options.add("--clearance", "MM", "release: the undercut that may be added", fade.clearance),
        {release});
    used_by(options.add("--fade-floor", "PERCENT", "linear, smooth, steps: the depth at no draft",
                        floor_percent_),
            {linear, smooth, steps});
    used_by(options.add("--fade-angle", "DEGREES", "linear, smooth, steps: the draft of full depth",
                        fade.full_draft),
            {linear, smooth, steps});
    used_by(options.add("--fade-steps", "N", "steps: how many", shown(1.0 * fade.steps),
                        [&](std::string_view text) { parse("--fade-steps", text, fade.steps); }),
            {steps});
    used_by(
        options.add("--fade-table", "PAIRS", "table: DRAFT:PERCENT pairs, as 0:10,5:40,25:100", "",
                    [&](std::string_view text) { fade.table = grain::parse_fade_table(text); }),
        {table});
    used_by(options.add("--rule-angle", "DEGREES", "rule: the draft for each 0.025 mm of depth",
                        fade.rule_draft),
            {rule});
  }

  /// An option that would have no effect is refused, since the user counts on it for a mold.
  void complete_draft() {
    grain::FadeOptions& fade = options_.fade;
    fade.law = law_.value_or(fade.table.empty() ? fade.law : grain::Fade::table);
    fade.floor = floor_percent_ / 100;
    if (!options_.pull && fade.law != grain::Fade::none && (law_ || !given_.empty())) {
      throw InputError(
          fmt::format("{} needs --pull, the way that the mold opens, such as --pull +z",
                      law_ ? "--fade" : given_[0].name));
    }
    for (const auto& [name, laws] : given_) {
      if (std::ranges::count(laws, fade.law) == 0) {
        throw InputError(fmt::format("{} has no effect with --fade {}; it is for --fade {}", name,
                                     name_of(fade.law), name_of(laws[0])));
      }
    }
  }

  PartInput input_;
  std::filesystem::path texture_ = "leather";
  grain::Options options_;
  std::optional<std::string> faces_;
  std::optional<grain::Fade> law_;
  std::vector<LawOption> given_;
  double floor_percent_ = 100 * options_.fade.floor;
  bool keep_facets_ = false;
  MeshOutput output_;
};

const Registration<Grain> registration;

}  // namespace
}  // namespace moldwright::cli

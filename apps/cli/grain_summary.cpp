#include "grain_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "mesh_output.hpp"
#include "moldwright/core/decimals.hpp"

namespace moldwright::cli {
namespace {

using Cause = grain::Limited::Cause;

struct CauseText {
  const char* name;
  const char* phrase;
};

// In the order of `Cause`.
constexpr std::array<CauseText, 7> causes{{{"gap", "in narrow gaps"},
                                           {"hollow", "in tight hollows"},
                                           {"hidden", "under the part's own undercuts"},
                                           {"contact", "where bodies meet"},
                                           {"crossing", "where peaks would collide"},
                                           {"wall", "in thin walls"},
                                           {"grazing", "where --displace runs along the surface"}}};

std::string place_text(Vec3 place) {
  return fmt::format("({:.2f}, {:.2f}, {:.2f})", to_decimals(place.x, 2), to_decimals(place.y, 2),
                     to_decimals(place.z, 2));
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

void describe_closures(const std::vector<grain::Closure>& closures, Report& report) {
  constexpr std::size_t most_lines = 5;
  Json::Array items;
  for (const grain::Closure& wall : closures) {
    items.emplace_back(Json::Object{{"face", wall.face + 1},
                                    {"length", wall.length},
                                    {"across", wall.across},
                                    {"up", wall.up},
                                    {"scale", wall.scale},
                                    {"turn", wall.turn}});
    if (items.size() <= most_lines) {
      report.say(
          "Repeats",
          fmt::format(
              "{} across and {} up around face {} ({:.1f} mm); scaled by {:+.2f}%, turned {:.2f}°",
              wall.across, wall.up, wall.face + 1, wall.length,
              to_decimals(100 * (wall.scale - 1), 2), to_decimals(wall.turn, 2)));
    }
  }
  if (closures.size() > most_lines) {
    const grain::Closure& worst =
        *std::ranges::max_element(std::span(closures).subspan(most_lines), {},
                                  [](auto& wall) { return std::abs(wall.scale - 1); });
    report.say("Repeats",
               fmt::format("{} more, which --json lists; scaled most around face {}, by {:+.2f}%",
                           closures.size() - most_lines, worst.face + 1, 100 * (worst.scale - 1)));
  }
  report.add("closures", items);
}

void describe_depth(const grain::Report& result, Report& report) {
  report.add("depth", result.depths.at(0));
  const double micrometers = result.roughnesses.empty() ? 0 : 1000 * result.roughnesses[0];
  report.add("roughness", micrometers > 0 ? Json(micrometers) : Json());
  if (!result.roughnesses.empty()) {
    report.say("Roughness", micrometers > 0
                                ? fmt::format("Ra {:.3g} µm on the mesh, at a depth of {:.3g} mm",
                                              micrometers, result.depths[0])
                                : "not measured, since no place has the whole depth");
  }
}

}  // namespace

std::string fineness_text(double pitch, std::optional<double> tolerance) {
  return tolerance ? fmt::format("for a tolerance of {:.3g} mm", *tolerance)
                   : fmt::format("at a pitch of {:.3g} mm", pitch);
}

void describe(const grain::Report& result, const grain::Options& options, Report& report) {
  report.add("triangles", result.triangles);
  report.add("vertices", result.vertices);
  report.add("pitch", result.pitch);
  report.say("Triangles", fmt::format("{} {}", result.triangles,
                                      fineness_text(result.pitch, options.tolerance)));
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
  describe_closures(result.closures, report);
  describe_depth(result, report);
  describe_undercut(result.undercut, report);
  describe_limits(result.limited, report);
  report.add("notes", result.notes);
  for (const std::string& note : result.notes) {
    report.say("Note", note);
  }
}

}  // namespace moldwright::cli

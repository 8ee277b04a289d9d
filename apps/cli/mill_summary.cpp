#include "mill_summary.hpp"

#include <fmt/core.h>

#include "moldwright/core/decimals.hpp"

namespace moldwright::cli {
namespace {

void describe_path(const mill::Report& result, Report& report) {
  const nc::Totals& totals = result.totals;
  report.add("passes", result.passes);
  report.add("stepover", result.stepover);
  report.add("stepdown", result.stepdown);
  std::string passes = fmt::format("{}", result.passes);
  if (result.stepover) {
    passes += fmt::format(", stepover {:.3g} mm", *result.stepover);
  }
  if (result.stepdown) {
    passes += fmt::format(", least stepdown {:.3g} mm", *result.stepdown);
  }
  report.say("Passes", passes);
  report.add("feed_length", totals.feed_length);
  report.add("rapid_length", totals.rapid_length);
  report.say("Length", fmt::format("{:.0f} mm at the feed, {:.0f} mm of rapids", totals.feed_length,
                                   totals.rapid_length));
  report.add("minutes", totals.minutes);
  report.say("Machining", fmt::format("about {:.1f} min", totals.minutes));
  report.add("bounds", totals.bounds);
  const Vec3 low = to_decimals(totals.bounds.low, 3);
  const Vec3 high = to_decimals(totals.bounds.high, 3);
  report.say("Travel", fmt::format("X {:.3f} to {:.3f}, Y {:.3f} to {:.3f}, Z {:.3f} to {:.3f}",
                                   low.x, high.x, low.y, high.y, low.z, high.z));
}

void describe_reach(const mill::Report& result, const nc::Tool& tool, Report& report) {
  const mill::Areas& areas = result.areas;
  report.add("reached_area", areas.reached);
  report.add("unreachable_area", areas.unreachable());
  report.add("unreachable", Json::Object{{"too_tight", areas.too_tight},
                                         {"held_off", areas.held_off},
                                         {"below_bottom", areas.below_bottom}});
  report.add("hidden_area", areas.hidden);
  report.add("missed_area", result.missed.value_or(mill::Missed{}).area);
  report.say("Area", fmt::format("{:.0f} mm2 in reach, {:.0f} out of this tool's reach, {:.0f} "
                                 "hidden from above",
                                 areas.reached, areas.unreachable(), areas.hidden));
  report.add("reach_needed", result.reach_needed);
  report.add("flute_length_needed", result.flute_length_needed);
  std::string needed = fmt::format("{:.1f} mm from the tip to {} holder", result.reach_needed,
                                   tool.holder ? "the" : "any");
  if (result.flute_length_needed) {
    needed += fmt::format(", {:.1f} mm to the shank", *result.flute_length_needed);
  }
  report.say("Needs", needed);
  if (const std::optional<mill::Leftover>& left = result.leftover) {
    report.add("leftover",
               Json::Object{{"median", left->median}, {"p99", left->p99}, {"max", left->most}});
    report.say("Left", left->p99 < 0.999 * tool.radius()
                           ? fmt::format("at most {:.4f} mm on 99% of the area in reach", left->p99)
                           : "over 1% of the area in reach is not cut at all");
  } else {
    report.add("leftover", Json());
  }
}

void describe_notes(const mill::Report& result, Report& report) {
  report.add("notes", result.notes);
  for (const std::string& note : result.notes) {
    report.say("Note", note);
  }
}

}  // namespace

void describe_operation(const mill::Options& options, const mill::Report& result, Report& report) {
  report.add("strategy", std::string(name_of(options.strategy)));
  report.add("tolerance", options.tolerance);
  report.say("Checked", fmt::format("no move enters the part by over {} mm", options.tolerance));
  describe_path(result, report);
  describe_reach(result, options.tool, report);
  describe_notes(result, report);
}

void describe_sequence(std::span<const mill::Options> operations,
                       const mill::SequenceResult& result, Report& report) {
  Json::Array list;
  nc::Totals all;
  for (std::size_t i = 0; i < operations.size(); ++i) {
    const mill::Options& options = operations[i];
    const auto& [program, planned] = result.operations[i];
    Report one;
    one.add("tool", nc::cutter_name(options.tool));
    one.add("tool_number", result.tool_numbers[i]);
    one.add("left_out", program.empty());
    one.add("saved_length", result.saved[i]);
    one.say(fmt::format("Step {}", i + 1),
            fmt::format("{} with T{}, {}", name_of(options.strategy), result.tool_numbers[i],
                        nc::cutter_name(options.tool)));
    if (i > 0) {
      one.say("Saved", fmt::format("{:.0f} mm of cuts that would meet no stock", result.saved[i]));
    }
    if (program.empty()) {
      one.add("strategy", std::string(name_of(options.strategy)));
      describe_notes(planned, one);
    } else {
      describe_operation(options, planned, one);
    }
    list.emplace_back(one.fields);
    report.summary += "\n" + one.summary;
    all.feed_length += planned.totals.feed_length;
    all.rapid_length += planned.totals.rapid_length;
    all.minutes += planned.totals.minutes;
    all.arcs += planned.totals.arcs;
  }
  report.summary += "\n";
  report.add("operations", list);
  report.add("arcs", all.arcs);
  report.add("feed_length", all.feed_length);
  report.add("rapid_length", all.rapid_length);
  report.add("minutes", all.minutes);
  report.say("In all",
             fmt::format("{:.0f} mm at the feed, about {:.1f} min", all.feed_length, all.minutes));
}

}  // namespace moldwright::cli

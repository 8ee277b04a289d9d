#include <fmt/core.h>

#include "command.hpp"
#include "interrupt.hpp"
#include "moldwright/io/tile_folder.hpp"
#include "moldwright/mill/mill.hpp"
#include "moldwright/mill/regions.hpp"
#include "moldwright/nc/program_writer.hpp"
#include "moldwright/part/choose_faces.hpp"
#include "part_input.hpp"
#include "tool_options.hpp"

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
  const auto [low, high] = totals.bounds;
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

class Mill : public Command {
 public:
  Help help() const override {
    return {"mill", "Write a 3-axis program that never gouges the part",
            "mill cavity.step -o finish.nc --tool ball:6 --scallop 0.01 --post linuxcnc"};
  }

  void declare(Options& options) override {
    input_.declare(options);
    options.output("-o,--output", "The program", {".nc", ".ngc", ".gcode", ".tap", ".cnc"}, output_)
        .required = true;
    declare_tool(options, options_.tool);
    declare_cut(options);
    declare_strategies(options);
    declare_clearances(options);
    declare_post(options);
  }

  Report run(const Context& context) override {
    options_.post.arcs = !no_arcs_;
    mill::check(options_);
    const bool by_region =
        input_.is_tiles() && io::read_manifest(input_.path()).triangles() > regions_.triangles;
    const Written result = by_region ? write_by_region(context) : write_whole(context);
    const std::size_t lines = result.lines;

    Report report;
    report.add("output", output_.string());
    report.add("lines", lines);
    report.add("arcs", result.report.totals.arcs);
    report.say("Wrote", fmt::format("{}: {} lines for {}", output_.string(), lines,
                                    name_of(options_.post.controller)));
    if (input_.is_tiles()) {
      report.add("regions", result.regions);
      report.say("Regions", fmt::format("{}", result.regions));
    }
    report.add("strategy", std::string(name_of(options_.strategy)));
    report.add("tolerance", options_.tolerance);
    report.say("Checked", fmt::format("no move enters the part by over {} mm", options_.tolerance));
    describe_path(result.report, report);
    describe_reach(result.report, options_.tool, report);
    report.add("notes", result.report.notes);
    for (const std::string& note : result.report.notes) {
      report.say("Note", note);
    }
    report.add_repairs(result.repairs);
    report.add("seconds", context.seconds());
    report.say("Time", fmt::format("{:.2f} s", context.seconds()));
    return report;
  }

 private:
  struct Written {
    mill::Report report;
    std::size_t lines = 0;
    std::size_t regions = 1;
    std::vector<std::string> repairs;
  };

  Written write_whole(const Context& context) {
    const part::Part part = input_.read(context);
    if (faces_) {
      options_.faces =
          part::choose_faces(part, *faces_, options_.up.value_or(Vec3{0, 0, 1}), context.progress);
    }
    const mill::Result result = mill::plan(part, options_, context.progress);
    const std::size_t lines =
        nc::write_program(output_, result.program, options_.post, options_.tolerance,
                          comments(result.report), context.progress);
    return {result.report, lines, 1, part.repairs()};
  }

  Written write_by_region(const Context& context) {
    input_.check_tiles(context);
    // Any choice of faces is refused, so it need not be read.
    options_.faces.resize(faces_ ? 1 : 0);
    const WritingFile writing(output_);
    nc::ProgramWriter writer(output_, options_.post, options_.tolerance, context.progress);
    const mill::RegionReport result = mill::plan_by_region(
        input_.path(), options_, regions_, [&](const nc::Program& part) { writer.add(part); },
        context.progress);
    return {result.report, writer.finish(comments(result.report)), result.regions, {}};
  }

  /// What the operator needs at the machine.
  std::vector<std::string> comments(const mill::Report& result) const {
    const nc::Tool& tool = options_.tool;
    const double reach = tool.reach.value_or(result.reach_needed);
    const std::filesystem::path& path = input_.path();
    return {fmt::format("Part {}",
                        (path.has_filename() ? path : path.parent_path()).filename().string()),
            fmt::format("Tool {} mm, at least {:.1f} mm out of its holder", nc::cutter_name(tool),
                        reach),
            fmt::format("Strategy {}, leave {} mm, tolerance {} mm", name_of(options_.strategy),
                        options_.leave, options_.tolerance),
            fmt::format("Z is the tip, from {:.3f} to {:.3f} mm", result.totals.bounds.low.z,
                        result.totals.bounds.high.z)};
  }

  void declare_cut(Options& options) {
    options.add("--strategy", "NAME", "finish, raster, waterline, flow, pencil or rough",
                std::string(name_of(options_.strategy)),
                [this](std::string_view text) { options_.strategy = mill::parse_strategy(text); });
    options.add("--scallop", "MM",
                "The ridge between passes (default: 0.01; for a flat cutter, 2% of its diameter)",
                options_.scallop);
    options.add("--stepover", "MM",
                "Between passes, instead of a scallop (rough: by default 40% of the diameter)",
                options_.stepover);
    options.add("--stepdown", "MM",
                "Between levels, instead of a scallop (rough: by default 25% of the diameter)",
                options_.stepdown);
    options.add("--tolerance", "MM", "No move enters the part by more", options_.tolerance);
    options.add("--leave", "MM", "Stays on the part; below 0, a spark gap", options_.leave);
    options.add("--faces", "IDS|visible", "The faces to cut, such as 3,7-12; by default all",
                faces_);
    options.add("--up", "V", "Turn the part about the origin so that V points to +z", options_.up);
    options.add(
        "--region-triangles", "N",
        "A folder of tiles with more triangles is read a region of about this many at a time",
        std::to_string(regions_.triangles),
        [this](std::string_view text) { parse("--region-triangles", text, regions_.triangles); });
  }

  void declare_strategies(Options& options) {
    options.add("--angle", "DEGREES", "Of raster passes, from +x toward +y", options_.angle);
    options.add("--steep-angle", "DEGREES", "The slope at which finish changes to waterlines",
                options_.steep_angle);
    options.add("--crease-angle", "DEGREES", "The least that pencil follows",
                options_.crease_angle);
    options.add("--ramp-angle", "DEGREES", "At which rough goes down into the stock",
                options_.ramp_angle);
    options.flag("--across", "flow: take each face's other family of lines", options_.across);
    options.flag("--one-way", "Cut no pass backward; waterlines then all climb", options_.one_way);
  }

  void declare_clearances(Options& options) {
    declare_stock(options, options_.stock);
    options.add("--bottom", "Z",
                "The tip stays above this, mm (default: the part's lowest point; for an open "
                "surface, as low as its rim needs)",
                options_.bottom);
    options.add("--clearance", "MM", "Of rapids, from the part and the stock", options_.clearance);
    options.add("--tool-clearance", "MM", "Of the shank and the holder, from the part",
                options_.tool_clearance);
  }

  void declare_post(Options& options) {
    nc::PostOptions& post = options_.post;
    options.add("--post", "NAME", "The controller: linuxcnc, grbl or fanuc",
                std::string(name_of(post.controller)),
                [&post](std::string_view text) { post.controller = nc::parse_controller(text); });
    options.flag("--inches", "Write the program in inches; options stay in mm", post.inches);
    options.flag("--no-arcs", "Write only straight moves", no_arcs_);
    options.add("--feed", "MM/MIN", "While cutting", post.feed);
    options.add("--plunge-feed", "MM/MIN", "Going down into the cut (default: a third of the feed)",
                post.plunge_feed);
    options.add("--spindle", "RPM", "Clockwise", post.spindle);
    options.add("--rapid-rate", "MM/MIN", "The machine's, to choose links and estimate the time",
                post.rapid_rate);
    options.add("--coolant", "NAME", "off, flood or mist", "off",
                [&post](std::string_view text) { post.coolant = nc::parse_coolant(text); });
    const auto whole = [&](const std::string& name, const std::string& help, int& value) {
      options.add(name, "N", help, std::to_string(value),
                  [name, &value](std::string_view text) { parse(name, text, value); });
    };
    whole("--tool-number", "In the machine's tool table", post.tool_number);
    whole("--work-offset", "54 to 59, for G54 to G59", post.work_offset);
    whole("--program-number", "Fanuc's O number", post.program_number);
  }

  PartInput input_;
  std::filesystem::path output_;
  mill::Options options_;
  mill::RegionOptions regions_;
  std::optional<std::string> faces_;
  bool no_arcs_ = false;
};

const Registration<Mill> registration;

}  // namespace
}  // namespace moldwright::cli

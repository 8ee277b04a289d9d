#include <fmt/format.h>

#include "command.hpp"
#include "memory.hpp"
#include "mesh_output.hpp"
#include "moldwright/core/decimals.hpp"
#include "moldwright/nc/tool_runs.hpp"
#include "moldwright/verify/stages.hpp"
#include "part_input.hpp"
#include "tool_options.hpp"

namespace moldwright::cli {
namespace {

std::string place_text(Vec3 p) {
  return fmt::format("X{:.3f} Y{:.3f} Z{:.3f}", to_decimals(p.x, 3), to_decimals(p.y, 3),
                     to_decimals(p.z, 3));
}

std::string gouge_text(const verify::Gouge& gouge) {
  return fmt::format("{:.4f} mm on line {}{}, face {} at {}", gouge.depth, gouge.line,
                     gouge.rapid ? " (a rapid)" : "", gouge.face + 1, place_text(gouge.place));
}

Json to_json(const std::optional<verify::Gouge>& gouge) {
  if (!gouge) {
    return {};
  }
  return Json::Object{{"depth", gouge->depth},   {"line", gouge->line},   {"rapid", gouge->rapid},
                      {"face", gouge->face + 1}, {"place", gouge->place}, {"tip", gouge->tip}};
}

Json to_json(const verify::Gouges& gouges) {
  Json::Array first;
  for (const verify::Gouge& gouge : gouges.first) {
    first.push_back(to_json(gouge));
  }
  return Json::Object{{"feed", to_json(gouges.in_feeds)},
                      {"rapid", to_json(gouges.in_rapids)},
                      {"lines", gouges.lines},
                      {"first", first}};
}

void describe_cutter(const verify::Gouges& gouges, double tolerance, Report& report) {
  const std::optional<verify::Gouge> deepest = gouges.deepest();
  report.add("gouge", deepest ? deepest->depth : 0.0);
  report.add("gouge_line", deepest ? Json(deepest->line) : Json());
  report.add("cutter", to_json(gouges));
  const auto say = [&](std::string_view label, const std::optional<verify::Gouge>& gouge) {
    report.say(label, gouge ? "deepest gouge " + gouge_text(*gouge) : "no gouge");
  };
  say("Feeds", gouges.in_feeds);
  say("Rapids", gouges.in_rapids);
  if (gouges.lines > 0) {
    report.say("Gouges", fmt::format("{} line{} over {} mm{}", gouges.lines,
                                     gouges.lines == 1 ? " is" : "s are", tolerance,
                                     gouges.lines > gouges.first.size() ? "; the first:" : ":"));
  }
  for (const verify::Gouge& gouge : gouges.first) {
    report.say("", gouge_text(gouge));
  }
}

void describe_collisions(const std::string& field, std::string_view label, bool checked,
                         const verify::Gouges& gouges, Report& report) {
  report.add(field, checked ? to_json(gouges) : Json());
  if (gouges.lines > 0) {
    report.say(label, fmt::format("hits the part on {} line{}, first on line {}; deepest {}",
                                  gouges.lines, gouges.lines == 1 ? "" : "s", gouges.first[0].line,
                                  gouge_text(*gouges.deepest())));
  } else if (checked) {
    report.say(label, "clears the part");
  }
}

void describe_stock_hits(const verify::StockHits& hits, bool checked, Report& report) {
  Json::Object fields;
  const auto add = [&](const std::string& field, std::string_view what,
                       const std::optional<verify::StockHit>& hit) {
    fields.emplace_back(field, Json());
    if (hit) {
      fields.back().second =
          Json::Object{{"line", hit->line}, {"depth", hit->depth}, {"place", hit->place}};
      report.say("Stock", fmt::format("{}, first on line {}: {:.3f} mm deep at {}", what, hit->line,
                                      hit->depth, place_text(hit->place)));
    }
  };
  add("rapid", "a rapid cuts it", hits.rapid);
  add("plunge", "a feed plunges straight into it", hits.plunge);
  add("shank", "the shank hits it", hits.shank);
  add("holder", "the holder hits it", hits.holder);
  report.add("stock_hits", checked ? Json(fields) : Json());
  if (!hits.rapid && !hits.plunge && !hits.shank && !hits.holder) {
    report.say("Stock", checked ? "no rapid, straight plunge or collision meets it"
                                : "not checked for rapids and collisions; add --stock");
  }
}

void describe_material(const verify::Report& result, Report& report) {
  const verify::Leftover& left = result.leftover;
  report.add("leftover_max", left.largest);
  report.add("leftover_p99", left.percentile_99);
  report.add("leftover_median", left.median);
  report.add("leftover_place", left.place);
  report.add("leftover_area", left.area);
  report.add("volume_cut", result.volume_cut);
  report.add("volume_left", result.volume_left);
  report.add("stock", result.block);
  report.add("resolution", result.resolution);
  if (left.area > 0) {
    report.say("Left", fmt::format("median {:.4f} mm, 99% within {:.4f} mm, largest {:.4f} mm{}",
                                   left.median, left.percentile_99, left.largest,
                                   left.place ? " at " + place_text(*left.place) : ""));
  } else {
    report.say("Left", "not measured: the block covers none of the surface; add a larger --stock");
  }
  report.say("Volume", fmt::format("{:.1f} mm³ cut and {:.1f} mm³ left, on a grid of {:.3g} mm",
                                   result.volume_cut, result.volume_left, result.resolution));
}

void describe_tool(const verify::Stage& stage, const verify::Report& result, bool is_cad,
                   Report& report) {
  const verify::Options& options = stage.options;
  report.add("moves", stage.program.size() - 1);
  report.say("Moves", fmt::format("{}", stage.program.size() - 1));
  describe_cutter(result.cutter, options.tolerance, report);
  report.add("tolerance", options.tolerance);
  report.add("mesh_error", result.mesh_error);
  if (is_cad) {
    report.say("Meshing",
               fmt::format("depths hold to {:g} mm, and that much more passes", result.mesh_error));
  }
  const nc::Tool& tool = options.tool;
  describe_collisions("shank", "Shank", tool.flute_length.has_value(), result.shank, report);
  describe_collisions("holder", "Holder", tool.reach.has_value(), result.holder, report);
  if (tool.holder && !tool.reach) {
    report.say("Holder", "not checked; add --reach");
  }
  describe_stock_hits(result.stock_hits, options.stock.has_value(), report);
}

/// Adds the field "tools", and the deepest gouge of them all.
void describe_tools(std::span<const nc::ToolRun> runs, std::span<const verify::Stage> stages,
                    std::span<const verify::Report> results, bool is_cad, Report& report) {
  Json::Array list;
  std::optional<verify::Gouge> deepest;
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const std::string cutter = nc::cutter_name(stages[i].options.tool);
    Report one;
    one.add("tool", cutter);
    one.add("tool_number", runs[i].tool);
    one.add("ok", results[i].passed());
    one.add("volume_cut", results[i].volume_cut);
    one.say(fmt::format("T{}", runs[i].tool),
            fmt::format("{} {}, and cuts {:.1f} mm³", cutter,
                        results[i].passed() ? "passed" : "FAILED", results[i].volume_cut));
    describe_tool(stages[i], results[i], is_cad, one);
    list.emplace_back(one.fields);
    report.summary += "\n" + one.summary;
    const std::optional<verify::Gouge> own = results[i].cutter.deepest();
    deepest = own && (!deepest || own->depth > deepest->depth) ? own : deepest;
  }
  report.summary += "\n";
  report.add("tools", list);
  report.add("gouge", deepest ? deepest->depth : 0.0);
  report.add("gouge_line", deepest ? Json(deepest->line) : Json());
}

/// For each run, which of the tools that the command line gives is its own. `given` has their
/// numbers.
std::vector<std::size_t> match_tools(std::span<const nc::ToolRun> runs,
                                     std::span<const std::optional<int>> given) {
  const std::vector<int> called = nc::tools_of(runs);
  const std::string calls = fmt::format("the program cuts with T{}", fmt::join(called, ", T"));
  const auto unnumbered = static_cast<std::size_t>(std::ranges::count(given, std::optional<int>()));
  std::vector<std::optional<int>> numbers(given.begin(), given.end());
  if (unnumbered == given.size() && given.size() == called.size()) {
    numbers.assign(called.begin(), called.end());
  } else if (unnumbered > 0) {
    throw InputError(calls +
                     "; give one --tool for each, in that order and with --then between them, or "
                     "give every --tool its --tool-number");
  }
  std::vector<std::size_t> matches;
  for (const nc::ToolRun& run : runs) {
    if (std::ranges::count(numbers, std::optional(run.tool)) != 1) {
      throw InputError(
          fmt::format("{}; give just one --tool with --tool-number {}", calls, run.tool));
    }
    matches.push_back(std::ranges::find(numbers, std::optional(run.tool)) - numbers.begin());
  }
  return matches;
}

class Verify : public Command {
 public:
  Help help() const override {
    return {"verify", "Check G-code against a part for gouges, collisions and material left",
            "verify cavity.step finish.nc --tool ball:6 -o cut.stl"};
  }

  void declare(Options& options) override {
    memory_ = options.memory();
    part_.declare(options);
    options.input("PROGRAM", "FILE", "Three-axis G-code with Z at the tool's tip", program_)
        .required = true;
    declare_tool(options, options_.tool);
    declare_then(
        options,
        "Start the options of the program's next tool, with its own --leave and --tolerance",
        [this] { next_tool(); });
    options.add("--tool-number", "N",
                "The T that calls this tool (default: the tools come in the program's order)", "",
                [this](std::string_view text) { parse("--tool-number", text, number_.emplace()); });
    options.add("--leave", "MM", "What should stay on the part; below 0 for a spark gap",
                options_.leave);
    options.add("--tolerance", "MM", "The deepest gouge that passes", options_.tolerance);
    options.add("--up", "V", "Turn the part about the origin so that V points to +z", options_.up);
    declare_stock(options, options_.stock);
    options.add("--resolution", "MM", "The grid of the simulated stock (default: to fit the job)",
                options_.resolution);
    options.add("--faces", "IDS",
                "Where to measure the material left, such as 3,7-12 or visible (default: all)",
                options_.faces);
    output_.declare_optional(options, "Write the cut stock as a mesh");
  }

  Report run(const Context& context) override {
    next_tool();
    for (verify::Options& tool : tools_) {
      share(options_, tool);
      verify::check(tool);
    }
    const auto sink = output_.wanted() ? output_.open(context.progress) : nullptr;
    const std::vector<nc::ToolRun> runs =
        memory_ != nullptr && memory_->given.text
            ? nc::parse_tool_runs(*memory_->given.text, context.progress)
            : nc::read_tool_runs(program_, context.progress);
    std::vector<verify::Stage> stages;
    for (const std::size_t match : match_tools(runs, numbers_)) {
      stages.push_back({runs[stages.size()].moves, tools_[match]});
    }
    const part::Part part = part_.read(context);
    const std::vector<verify::Report> results =
        verify::check_stages(part, stages, context.progress, sink.get());

    const bool passed = std::ranges::all_of(results, &verify::Report::passed);
    Report report;
    report.status = passed ? Status::done : Status::check_failed;
    report.add("ok", passed);
    report.say("Result", passed ? "passed" : "FAILED");
    if (stages.size() == 1) {
      describe_tool(stages[0], results[0], part.is_cad(), report);
    } else {
      describe_tools(runs, stages, results, part.is_cad(), report);
    }
    verify::Report all = results.back();
    for (const verify::Report& earlier : std::span(results).first(results.size() - 1)) {
      all.volume_cut += earlier.volume_cut;
    }
    describe_material(all, report);
    output_.describe(report);
    report.add_repairs(part.repairs());
    report.add("seconds", context.seconds());
    report.say("Time", fmt::format("{:.2f} s", context.seconds()));
    return report;
  }

 private:
  /// Takes over the options that hold for the whole program.
  static void share(const verify::Options& from, verify::Options& to) {
    to.up = from.up;
    to.stock = from.stock;
    to.resolution = from.resolution;
    to.faces = from.faces;
  }

  void next_tool() {
    require_tool(options_.tool, tools_.size());
    tools_.push_back(std::exchange(options_, {}));
    numbers_.push_back(std::exchange(number_, {}));
    share(tools_.back(), options_);
  }

  PartInput part_;
  std::filesystem::path program_;
  verify::Options options_;
  std::optional<int> number_;
  std::vector<verify::Options> tools_;  ///< Those that a --then has ended.
  std::vector<std::optional<int>> numbers_;
  MeshOutput output_;
  Memory* memory_ = nullptr;
};

const Registration<Verify> registration;

}  // namespace
}  // namespace moldwright::cli

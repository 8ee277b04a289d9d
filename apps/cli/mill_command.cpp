#include <fmt/core.h>

#include "command.hpp"
#include "mill_summary.hpp"
#include "moldwright/io/tile_folder.hpp"
#include "moldwright/mill/mill.hpp"
#include "moldwright/mill/regions.hpp"
#include "moldwright/nc/program_writer.hpp"
#include "moldwright/part/choose_faces.hpp"
#include "part_input.hpp"
#include "tool_options.hpp"

namespace moldwright::cli {
namespace {

/// Takes over the options that hold for the whole program.
void share(const mill::Options& from, mill::Options& to) {
  to.up = from.up;
  to.stock = from.stock;
  to.bottom = from.bottom;
  to.clearance = from.clearance;
  const nc::PostOptions own = std::exchange(to.post, from.post);
  to.post.feed = own.feed;
  to.post.plunge_feed = own.plunge_feed;
  to.post.spindle = own.spindle;
  to.post.tool_number = own.tool_number;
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
    declare_then(
        options,
        "Start the options of another tool, which cuts only the stock that is left. Those of "
        "the setup and the controller hold for all",
        [this] { next_operation(); });
    options.flag("--split", "With --then: a file for each operation, as NAME-1.nc, NAME-2.nc",
                 split_);
    declare_cut(options);
    declare_strategies(options);
    declare_clearances(options);
    declare_post(options);
  }

  Report run(const Context& context) override {
    options_.post.arcs = !no_arcs_;
    if (!operations_.empty()) {
      return run_sequence(context);
    }
    if (split_) {
      throw InputError("--split needs a second operation; add one with --then");
    }
    mill::check(options_);
    const bool by_region =
        input_.is_tiles() && io::read_manifest(input_.path()).triangles() > regions_.triangles;
    const Written result = by_region ? write_by_region(context) : write_whole(context);
    const std::size_t lines = result.lines;

    Report report;
    report.add("output", output_.string());
    report.add("lines", lines);
    report.add("arcs", result.report.totals.arcs);
    say_written(output_, lines, report);
    if (input_.is_tiles()) {
      report.add("regions", result.regions);
      report.say("Regions", fmt::format("{}", result.regions));
    }
    describe_operation(options_, result.report, report);
    return closed(std::move(report), result.repairs, context);
  }

 private:
  struct Written {
    mill::Report report;
    std::size_t lines = 0;
    std::size_t regions = 1;
    std::vector<std::string> repairs;
  };

  static Report closed(Report report, const std::vector<std::string>& repairs,
                       const Context& context) {
    report.add_repairs(repairs);
    report.add("seconds", context.seconds());
    report.say("Time", fmt::format("{:.2f} s", context.seconds()));
    return report;
  }

  void next_operation() {
    require_tool(options_.tool, operations_.size());
    operations_.push_back(std::exchange(options_, {}));
    faces_of_.push_back(std::exchange(faces_, {}));
    share(operations_.back(), options_);
  }

  Report run_sequence(const Context& context) {
    next_operation();
    for (mill::Options& operation : operations_) {
      share(options_, operation);
    }
    mill::check(operations_);
    if (input_.is_tiles() && io::read_manifest(input_.path()).triangles() > regions_.triangles) {
      throw InputError(
          "--then needs the whole part in memory; raise --region-triangles, or write a program for "
          "each tool");
    }
    std::vector<std::filesystem::path> files = files_of_operations(context);
    const part::Part part = input_.read(context);
    for (std::size_t i = 0; i < operations_.size(); ++i) {
      if (const std::optional<std::string>& faces = faces_of_[i]) {
        operations_[i].faces =
            part::choose_faces(part, *faces, options_.up.value_or(Vec3{0, 0, 1}), context.progress);
      }
    }
    const mill::SequenceResult result = mill::plan_sequence(part, operations_, context.progress);
    std::vector<std::string> notes;
    Report report = split_ ? write_each(result, files, notes, context) : write_all(result, context);
    describe_sequence(operations_, result, report);
    if (!split_ && options_.post.controller == nc::Controller::grbl) {
      notes.emplace_back(
          "GRBL pauses for each tool, and cannot jog or probe in a pause: unless the tools are set "
          "to one length, give --split.");
      report.say("Note", notes.back());
    }
    report.add("notes", notes);
    return closed(std::move(report), part.repairs(), context);
  }

  /// Those of --split, checked as any output is.
  std::vector<std::filesystem::path> files_of_operations(const Context& context) const {
    std::vector<std::filesystem::path> files(split_ ? operations_.size() : 0, output_);
    std::vector<FileUse> uses = context.files;
    for (std::size_t i = 0; i < files.size(); ++i) {
      files[i].replace_filename(
          fmt::format("{}-{}{}", output_.stem().string(), i + 1, output_.extension().string()));
      uses.push_back({"--split", &files[i], {extension_of(output_)}});
      context.add_output(files[i]);
    }
    check_outputs(uses);
    return files;
  }

  Report write_all(const mill::SequenceResult& result, const Context& context) const {
    const std::size_t lines =
        mill::write_sequence(output_, result, operations_, context.progress, {part_comment()});
    Report report;
    report.add("output", output_.string());
    report.add("lines", lines);
    say_written(output_, lines, report);
    return report;
  }

  Report write_each(const mill::SequenceResult& result,
                    std::span<const std::filesystem::path> files, std::vector<std::string>& notes,
                    const Context& context) const {
    Report report;
    Json::Array written(files.size());
    std::size_t all = 0;
    for (std::size_t i = 0; i < files.size(); ++i) {
      const auto& [program, planned] = result.operations[i];
      if (program.empty()) {
        if (std::filesystem::exists(files[i])) {
          notes.push_back(fmt::format("{} is from another run: do not cut it.", files[i].string()));
          report.say("Note", notes.back());
        }
        continue;
      }
      mill::Options options = operations_[i];
      options.post.tool_number = result.tool_numbers[i];
      std::vector<std::string> head = comments(options, planned);
      head.push_back(fmt::format("Operation {} of {}. Run them in order", i + 1, files.size()));
      const std::size_t lines = nc::write_program(files[i], program, options.post,
                                                  options.tolerance, head, context.progress);
      say_written(files[i], lines, report);
      written[i] = files[i].string();
      all += lines;
    }
    report.add("outputs", written);
    report.add("lines", all);
    return report;
  }

  void say_written(const std::filesystem::path& path, std::size_t lines, Report& report) const {
    report.say("Wrote", fmt::format("{}: {} lines for {}", path.string(), lines,
                                    name_of(options_.post.controller)));
  }

  Written write_whole(const Context& context) {
    const part::Part part = input_.read(context);
    if (faces_) {
      options_.faces =
          part::choose_faces(part, *faces_, options_.up.value_or(Vec3{0, 0, 1}), context.progress);
    }
    const mill::Result result = mill::plan(part, options_, context.progress);
    const std::size_t lines =
        nc::write_program(output_, result.program, options_.post, options_.tolerance,
                          comments(options_, result.report), context.progress);
    return {result.report, lines, 1, part.repairs()};
  }

  Written write_by_region(const Context& context) {
    input_.check_tiles(context);
    // Any choice of faces is refused, so it need not be read.
    options_.faces.resize(faces_ ? 1 : 0);
    nc::ProgramWriter writer(output_, options_.post, options_.tolerance, context.progress);
    const mill::RegionReport result = mill::plan_by_region(
        input_.path(), options_, regions_, [&](const nc::Program& part) { writer.add(part); },
        context.progress);
    return {result.report, writer.finish(comments(options_, result.report)), result.regions, {}};
  }

  std::string part_comment() const { return "Part " + input_.name(); }

  std::vector<std::string> comments(const mill::Options& options,
                                    const mill::Report& result) const {
    std::vector<std::string> lines = mill::comments_on(options, result);
    lines.insert(lines.begin(), part_comment());
    return lines;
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
    whole("--tool-number", "In the machine's tool table; after --then, by default a free one",
          post.tool_number);
    whole("--work-offset", "54 to 59, for G54 to G59", post.work_offset);
    whole("--program-number", "Fanuc's O number", post.program_number);
  }

  PartInput input_;
  std::filesystem::path output_;
  mill::Options options_;
  mill::RegionOptions regions_;
  std::optional<std::string> faces_;
  std::vector<mill::Options> operations_;  ///< Those that a --then has ended.
  std::vector<std::optional<std::string>> faces_of_;
  bool no_arcs_ = false;
  bool split_ = false;
};

const Registration<Mill> registration;

}  // namespace
}  // namespace moldwright::cli

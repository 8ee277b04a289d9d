#include <fmt/format.h>

#include "command.hpp"
#include "memory.hpp"
#include "moldwright/core/decimals.hpp"
#include "moldwright/drawing/draw.hpp"
#include "moldwright/nc/tool_runs.hpp"
#include "part_input.hpp"

namespace moldwright::cli {
namespace {

/// Adds an option whose value is one of a few words.
template <class Value, class Target>
void add_choice(Options& options, const std::string& name, const std::string& help,
                const std::vector<std::pair<std::string, Value>>& choices,
                const std::string& default_text, Target& target) {
  std::string words;
  for (const auto& choice : choices) {
    words += (words.empty() ? "" : "|") + choice.first;
  }
  options.add(name, words, help, default_text, [=, &target](std::string_view text) {
    const auto found = std::ranges::find(choices, text, &std::pair<std::string, Value>::first);
    if (found == choices.end()) {
      throw InputError(fmt::format("{} is '{}'; it must be one of {}", name, text, words));
    }
    target = found->second;
  });
}

drawing::Sections parse_planes(std::string_view option, std::string_view text) {
  const std::size_t axis = std::string_view("xyzXYZ").find(text.substr(0, 1));
  if (text.size() < 3 || text[1] != ':' || axis == std::string_view::npos) {
    throw InputError(
        fmt::format("{} is '{}'; it must be an axis and a spacing such as z:5, or z:5:1 for planes "
                    "through z = 1",
                    option, text));
  }
  drawing::Sections sections{static_cast<int>(axis % 3)};
  const std::size_t colon = text.find(':', 2);
  parse(fmt::format("the spacing of {}", option), text.substr(0, colon).substr(2),
        sections.spacing);
  if (colon != std::string_view::npos) {
    parse(fmt::format("the position of {}", option), text.substr(colon + 1), sections.through);
  }
  return sections;
}

/// "0.5" or "1:2".
double parse_scale(std::string_view text) {
  const std::size_t colon = text.find(':');
  double paper = 1;
  double part = 1;
  parse("--scale", text.substr(0, colon), paper);
  if (colon != std::string_view::npos) {
    parse("--scale", text.substr(colon + 1), part);
    require_positive("each side of --scale", part);
  }
  return paper / part;
}

void describe(const drawing::Drawing& result, Report& report) {
  const auto pair = [](Vec2 v) { return Json::Array{v.x, v.y}; };
  const Vec3 size = result.bounds.size();
  const Vec2 paper = result.sheet.high - result.sheet.low;
  Json::Array views;
  for (const drawing::Placement& placement : result.placements) {
    views.emplace_back(
        Json::Object{{"label", placement.label}, {"origin", pair(placement.origin)}});
  }
  report.add("size", size);
  report.add("bounds", result.bounds);
  report.add("sheet",
             Json::Object{{"low", pair(result.sheet.low)}, {"high", pair(result.sheet.high)}});
  report.add("views", views);
  report.add("sections", result.sections);
  report.add("lines", result.sheet.strokes.size());
  report.add("triangles", result.triangles);
  report.add("tolerance", result.tolerance);
  report.add("relief_area", result.relief_area);
  report.say("Part", fmt::format("{:.3f} x {:.3f} x {:.3f} mm", size.x, size.y, size.z));
  report.say("Sheet", fmt::format("{:.1f} x {:.1f} mm, {} lines", paper.x, paper.y,
                                  result.sheet.strokes.size()));
  if (result.relief_area > 0) {
    report.say("Grain", fmt::format("{:.0f} mm² drawn in outline; --relief draws all of its lines",
                                    result.relief_area));
  }
  if (!result.sections.empty()) {
    report.say("Sections", fmt::format("{}, from {:g} to {:g} mm", result.sections.size(),
                                       result.sections.front(), result.sections.back()));
  }
}

void describe_fairness(const drawing::Drawing& result, Report& report) {
  report.add("contours", result.contours);
  if (!result.contours.empty()) {
    report.say("Contours", fmt::format("{}, from {:g} to {:g} mm", result.contours.size(),
                                       result.contours.front(), result.contours.back()));
  }
  if (result.comb_scale > 0) {
    report.add("comb_scale", result.comb_scale);
    report.say("Combs", fmt::format("a tooth is {:g} mm² times the curvature", result.comb_scale));
  }
  Json::Array plots;
  Box all;
  for (const drawing::Plot& plot : result.plots) {
    const auto [least, most] = plot.range();
    plots.emplace_back(Json::Object{{"label", plot.label},
                                    {"length", plot.length()},
                                    {"least_curvature", least},
                                    {"greatest_curvature", most},
                                    {"corners", plot.corners}});
    all.add(Box{{least, 0, 0}, {most, 0, 0}});
  }
  report.add("plots", plots);
  if (!plots.empty()) {
    report.say("Plots", fmt::format("{}, with curvatures from {:.6f} to {:.6f} /mm", plots.size(),
                                    to_decimals(all.low.x, 6), to_decimals(all.high.x, 6)));
  }
}

class Draw : public Command {
 public:
  Help help() const override {
    return {"draw", "Draw a part's views, sections or curvature",
            "draw cover.step -o cover.svg --view three --sections y:20"};
  }

  void declare(Options& options) override {
    memory_ = options.memory();
    using drawing::Views;
    input_.declare(options);
    options.output("-o,--output", "The drawing", {".svg", ".dxf", ".png"}, output_).required = true;
    add_choice<Views>(options, "--view", "What to show; with --sections, only those unless given",
                      {{"three", Views::three},
                       {"perspective", Views::perspective},
                       {"front", Views::front},
                       {"top", Views::top},
                       {"side", Views::side}},
                      "three", options_.views);
    options.add(
        "--sections", "AXIS:SPACING",
        "Cut at each multiple of SPACING mm; AXIS:SPACING:AT cuts through AT", "",
        [this](std::string_view text) { options_.sections = parse_planes("--sections", text); });
    options.flag("--in-place", "Draw the sections on the part, by default in perspective",
                 options_.in_place);
    options
        .add("--from", "V", "The direction from the part to the eye of a perspective",
             options_.from)
        .default_text = shown(drawing::default_from);
    options.add("--up", "V", "Turn the part about the origin so that V points to +z", options_.up);
    options.add("--lines", "N", "Parameter lines each way on each CAD face", options_.lines);
    options.input("--program", "FILE", "G-code whose tool path is drawn over the part", program_);
    declare_fairness(options);
    declare_style(options);
  }

  Report run(const Context& context) override {
    if (zebra_) {
      options_.zebra = {stripes_.value_or(drawing::Zebra{}.stripes), stripe_axis_};
    } else if (stripes_ || stripe_axis_) {
      throw InputError("--stripes and --stripe-axis shape zebra stripes; add --zebra");
    }
    drawing::check(options_);
    if (pixels_) {
      drawing::check_sheet_pixels(*pixels_);
      if (extension_of(output_) != ".png") {
        throw InputError("--size is for a PNG; use --scale to size an SVG or a DXF");
      }
    }
    const nc::Program program = read_program(context.progress);
    std::optional<part::Part> part;
    language::Sketch sketch;
    if (!language::is_model_file(input_.path())) {
      part = input_.read(context);
    } else if (sketch = input_.sketch(context); sketch.model) {
      part.emplace(sketch.model->shape, sketch.model->repairs);
    }
    const drawing::Subject subject{part ? &*part : nullptr, sketch.curves};
    options_.title = title_.value_or(input_.name());
    const drawing::Drawing result = drawing::draw(subject, program, options_, context.progress);
    context.progress.report("writing", 0);
    if (!output_.empty()) {
      drawing::write_sheet(output_, result.sheet, pixels_);
    }
    if (memory_ != nullptr) {
      memory_->made.sheet = result.sheet;
    }

    Report report;
    report.add("output", output_.string());
    report.say("Drawing", output_.string());
    report.add("scale", options_.scale);
    describe(result, report);
    describe_fairness(result, report);
    report.add_repairs(part ? part->repairs() : std::vector<std::string>{});
    report.add("seconds", context.seconds());
    report.say("Time", fmt::format("{:.2f} s", context.seconds()));
    return report;
  }

 private:
  nc::Program read_program(Progress& progress) const {
    if (memory_ != nullptr && memory_->given.text) {
      return nc::joined(nc::parse_tool_runs(*memory_->given.text, progress));
    }
    return program_.empty() ? nc::Program() : nc::joined(nc::read_tool_runs(program_, progress));
  }

  void declare_fairness(Options& options) {
    options.flag("--combs", "Curvature combs on a model's curves and on the sections",
                 options_.combs);
    options.add("--comb-scale", "MM2", "A tooth's length over the curvature; by default what fits",
                options_.comb_scale);
    options.flag("--plots", "Plots of their curvature over their length", options_.plots);
    options.add(
        "--contours", "AXIS:SPACING",
        "Contour lines at each multiple of SPACING mm, or through AT as for --sections", "",
        [this](std::string_view text) { options_.contours = parse_planes("--contours", text); });
    options.flag("--zebra", "Mirrored stripes, which kink where the curvature jumps", zebra_);
    options.add("--stripes", "N", "Dark stripes in half a turn of the mirrored ray",
                std::to_string(drawing::Zebra{}.stripes),
                [this](std::string_view text) { parse("--stripes", text, stripes_); });
    options.add("--stripe-axis", "V",
                "The stripes are rings around V; by default it is up and to the right",
                stripe_axis_);
  }

  void declare_style(Options& options) {
    using drawing::Hidden;
    using drawing::Projection;
    add_choice<Hidden>(options, "--hidden", "Hidden edges",
                       {{"dashed", Hidden::dashed}, {"removed", Hidden::removed}},
                       "dashed; removed in perspective and under contours or stripes",
                       options_.hidden);
    add_choice<bool>(options, "--tangents", "Edges between CAD faces that meet with no crease",
                     {{"thin", true}, {"removed", false}}, "thin", options_.tangents);
    options.flag("--relief", "Draw every line of a mesh's grain, and not only its outline",
                 options_.relief);
    add_choice<Projection>(options, "--projection",
                           "Third-angle or first-angle places of the views",
                           {{"third", Projection::third_angle}, {"first", Projection::first_angle}},
                           "third", options_.projection);
    options.add("--scale", "A:B", "A mm on paper for B mm on the part, or one number", "1:1",
                [this](std::string_view text) { options_.scale = parse_scale(text); });
    options
        .add("--tolerance", "MM", "The largest distance of a chord from a CAD face",
             options_.tolerance)
        .default_text = fmt::format("1/{:g} of the diagonal", 1 / drawing::tolerance_share);
    options.add("--title", "TEXT", "Written under the drawing; by default the part's file name",
                title_);
    options.add("--size", "PIXELS", "A PNG's longer side; by default 2000, or what its text needs",
                pixels_);
  }

  PartInput input_;
  std::filesystem::path output_;
  std::filesystem::path program_;
  std::optional<std::string> title_;
  std::optional<int> pixels_;
  bool zebra_ = false;
  std::optional<int> stripes_;
  std::optional<Vec3> stripe_axis_;
  drawing::DrawOptions options_;
  Memory* memory_ = nullptr;
};

const Registration<Draw> registration;

}  // namespace
}  // namespace moldwright::cli

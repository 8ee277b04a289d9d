#include <fmt/format.h>

#include "command.hpp"
#include "moldwright/drawing/draw.hpp"
#include "moldwright/nc/read_program.hpp"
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

drawing::Sections parse_sections(std::string_view text) {
  const std::size_t axis = std::string_view("xyzXYZ").find(text.substr(0, 1));
  if (text.size() < 3 || text[1] != ':' || axis == std::string_view::npos) {
    throw InputError(fmt::format(
        "--sections is '{}'; it must be an axis and a spacing such as z:5, or z:5:1 for planes "
        "through z = 1",
        text));
  }
  drawing::Sections sections{static_cast<int>(axis % 3)};
  const std::size_t colon = text.find(':', 2);
  parse("the spacing of --sections", text.substr(0, colon).substr(2), sections.spacing);
  if (colon != std::string_view::npos) {
    parse("the position of --sections", text.substr(colon + 1), sections.through);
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

class Draw : public Command {
 public:
  Help help() const override {
    return {"draw", "Draw a part's views or serial sections",
            "draw cover.step -o cover.svg --view three --sections y:20"};
  }

  void declare(Options& options) override {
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
    options.add("--sections", "AXIS:SPACING",
                "Cut at each multiple of SPACING mm; AXIS:SPACING:AT cuts through AT", "",
                [this](std::string_view text) { options_.sections = parse_sections(text); });
    options.flag("--in-place", "Draw the sections on the part, by default in perspective",
                 options_.in_place);
    options
        .add("--from", "V", "The direction from the part to the eye of a perspective",
             options_.from)
        .default_text = shown(drawing::default_from);
    options.add("--up", "V", "Turn the part about the origin so that V points to +z", options_.up);
    options.add("--lines", "N", "Parameter lines each way on each CAD face", options_.lines);
    options.input("--program", "FILE", "G-code whose tool path is drawn over the part", program_);
    declare_style(options);
  }

  Report run(const Context& context) override {
    drawing::check(options_);
    if (pixels_) {
      drawing::check_sheet_pixels(*pixels_);
      if (extension_of(output_) != ".png") {
        throw InputError("--size is for a PNG; use --scale to size an SVG or a DXF");
      }
    }
    const nc::Program program =
        program_.empty() ? nc::Program() : nc::read_program(program_, context.progress);
    const part::Part part = input_.read(context);
    options_.title = title_.value_or(input_.path().filename().string());
    const drawing::Drawing result = drawing::draw(part, program, options_, context.progress);
    context.progress.report("writing", 0);
    drawing::write_sheet(output_, result.sheet, pixels_);

    Report report;
    report.add("output", output_.string());
    report.say("Drawing", output_.string());
    report.add("scale", options_.scale);
    describe(result, report);
    report.add_repairs(part.repairs());
    report.add("seconds", context.seconds());
    report.say("Time", fmt::format("{:.2f} s", context.seconds()));
    return report;
  }

 private:
  void declare_style(Options& options) {
    using drawing::Hidden;
    using drawing::Projection;
    add_choice<Hidden>(options, "--hidden", "Hidden edges",
                       {{"dashed", Hidden::dashed}, {"removed", Hidden::removed}},
                       "dashed; removed in perspective", options_.hidden);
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
  drawing::DrawOptions options_;
};

const Registration<Draw> registration;

}  // namespace
}  // namespace moldwright::cli

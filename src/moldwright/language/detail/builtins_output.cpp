#include <fmt/format.h>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/cad/write.hpp"
#include "moldwright/drawing/draw.hpp"
#include "moldwright/drawing/renderer.hpp"
#include "moldwright/language/detail/folder.hpp"
#include "moldwright/language/detail/limits.hpp"
#include "moldwright/language/detail/program_stage.hpp"
#include "moldwright/part/convert.hpp"

namespace moldwright::language::detail {
namespace {

std::optional<drawing::Sections> planes_of(Given a, std::string_view name) {
  if (!a.has(name)) {
    return std::nullopt;
  }
  const Value::Items& items = a.list(name);
  const std::string* word = items.empty() ? nullptr : items[0].text();
  const std::size_t axis =
      word != nullptr && word->size() == 1 ? std::string_view("xyz").find(*word) : 3;
  if (axis > 2 || items.size() < 2 || items.size() > 3 ||
      !std::ranges::all_of(std::span(items).subspan(1), &Value::number)) {
    a.refuse(name, fmt::format(R"('{}' takes an axis and a spacing such as ["z", 5], or )"
                               R"(["z", 5, 1] for planes through z = 1)",
                               name));
  }
  return drawing::Sections{static_cast<int>(axis), *items[1].number(),
                           items.size() == 3 ? *items[2].number() : 0};
}

/// The words are in the order of the enumeration.
template <class Choice, class Target>
void read_choice(Given a, std::string_view name, std::initializer_list<std::string_view> words,
                 Target& target) {
  if (a.has(name)) {
    target = static_cast<Choice>(a.choice(name, {words.begin(), words.size()}));
  }
}

drawing::DrawOptions draw_options_of(Given a) {
  drawing::DrawOptions options;
  read_choice<drawing::Views>(a, "view", {"three", "perspective", "front", "top", "side"},
                              options.views);
  read_choice<drawing::Hidden>(a, "hidden", {"dashed", "removed"}, options.hidden);
  read_choice<drawing::Projection>(a, "projection", {"third", "first"}, options.projection);
  read_choice<bool>(a, "tangents", {"removed", "thin"}, options.tangents);
  options.sections = planes_of(a, "sections");
  options.contours = planes_of(a, "contours");
  read(a, "in_place", options.in_place);
  read(a, "from", options.from);
  read(a, "up", options.up);
  read(a, "lines", options.lines);
  read(a, "combs", options.combs);
  read(a, "comb_scale", options.comb_scale);
  read(a, "plots", options.plots);
  read(a, "relief", options.relief);
  read(a, "scale", options.scale);
  read(a, "tolerance", options.tolerance);
  if (a.has("zebra") && a.boolean("zebra")) {
    read(a, "stripes", options.zebra.emplace().stripes);
    read(a, "stripe_axis", options.zebra->axis);
  } else if (a.has("stripes") || a.has("stripe_axis")) {
    a.refuse("zebra", "'stripes' and 'stripe_axis' shape zebra stripes; add zebra: true");
  }
  drawing::check(options);
  return options;
}

class DrawStage : public Stage {
 public:
  explicit DrawStage(Given a) : Stage(takes::sheet, a.call()), options_(draw_options_of(a)) {
    read_subject(a);
    if (a.has("program")) {
      program_ = &dynamic_cast<const ProgramStage&>(*a["program"].stage());
      inputs.push_back(program_);
    }
    read(a, "title", title_);
    read(a, "size", pixels_);
    if (pixels_) {
      drawing::check_sheet_pixels(*pixels_);
    }
  }

  std::string_view noun() const override { return pixels_ ? "a drawing with a size" : "a drawing"; }
  std::vector<std::string_view> extensions() const override {
    return pixels_ ? std::vector<std::string_view>{".png"}
                   : std::vector<std::string_view>{".svg", ".dxf", ".png"};
  }

  void run(const Workshop& shop, Step&) override {
    options_.title = title_.value_or(shop.model);
    const drawing::Subject subject{part_ != nullptr ? &part_->part() : nullptr, curves_};
    sheet_ = drawing::draw(subject, program_ != nullptr ? program_->moves() : nc::Program(),
                           options_, shop.progress)
                 .sheet;
  }

  void write(const std::filesystem::path& path) const override {
    drawing::write_sheet(path, sheet_, pixels_);
  }

 private:
  void read_subject(Given a) {
    if (a["subject"].stage() != nullptr) {
      part_ = &part_for(*this, a, "subject");
      return;
    }
    std::vector<cad::Shape> shapes;
    for (const Value& leaf : leaves_of(a["subject"])) {
      if (const Curve* curve = leaf.curve()) {
        a.budget.steps(curve->points);
        curves_.push_back(curve->path);
      } else if (leaf.shape() != nullptr) {
        a.budget.faces(leaf.shape()->face_count());
        shapes.push_back(*leaf.shape());
      } else {
        a.refuse("subject", fmt::format("'subject' holds {}; give shapes and curves, or one mesh",
                                        described(leaf)));
      }
    }
    if (!shapes.empty()) {
      part_ = &add_stage<ShapeStage>(a, shapes.size() == 1 ? shapes[0] : cad::gathered(shapes));
      inputs.push_back(part_);
    } else if (curves_.empty()) {
      a.refuse("subject", "'subject' is an empty list; give a shape or a curve");
    }
  }

  drawing::DrawOptions options_;
  const PartStage* part_ = nullptr;
  const ProgramStage* program_ = nullptr;
  std::vector<spline::Path> curves_;
  std::optional<std::string> title_;
  std::optional<int> pixels_;
  drawing::Sheet sheet_;
};

class PictureStage : public Stage {
 public:
  explicit PictureStage(Given a) : Stage(takes::sheet, a.call()), part_(part_for(*this, a)) {
    read(a, "from", view_.from);
    read(a, "up", view_.up);
    read(a, "width", view_.width);
    read(a, "center", view_.center);
    read(a, "size", view_.size);
    const drawing::Renderer checked(view_);
  }

  std::string_view noun() const override { return "a picture"; }
  std::vector<std::string_view> extensions() const override { return {".png"}; }

  void run(const Workshop& shop, Step&) override {
    shop.progress.report("shading a picture", 0);
    drawing::Renderer renderer(view_);
    mesh::send(part_.facets(shop.progress), renderer);
    image_ = renderer.image();
  }

  void write(const std::filesystem::path& path) const override { io::write_png(path, image_); }

 private:
  const PartStage& part_;
  drawing::View view_;
  io::ColorImage image_;
};

/// A shape on its way to a CAD file or a mesh file.
class ExportStage : public PartStage {
 public:
  ExportStage(Given a, bool exact)
      : PartStage(a),
        shape_(a.shape("value")),
        exact_(exact),
        imports_(std::ranges::any_of(a.journal.imported, cad::is_cad_file)) {
    read(a, "tolerance", options_.tolerance);
    part::check(options_);
  }

  std::string_view noun() const override { return "a shape"; }
  std::vector<std::string_view> extensions() const override {
    std::vector<std::string_view> all = PartStage::extensions();
    all.insert(all.begin(), {".step", ".stp", ".iges", ".igs", ".brep"});
    return all;
  }

  void run(const Workshop& shop, Step&) override {
    // Files from other programs often have flaws. Those pass, but ours are refused.
    if (!imports_ && !cad::soundness_of(shape_).valid) {
      throw GeometryError("the shape is not valid; write earlier shapes to find the step at fault");
    }
    if (!exact_) {
      keep(part::convert(part::Part(shape_), options_, shop.progress));
    }
  }

  void write(const std::filesystem::path& path) const override {
    exact_ ? cad::write_shape(path, shape_) : PartStage::write(path);
  }

 private:
  cad::Shape shape_;
  bool exact_;
  bool imports_;
  part::ConvertOptions options_;
};

std::filesystem::path new_name(Given a) {
  std::filesystem::path name;
  try {
    name = output_name(a.text("name"));
  } catch (const InputError& error) {
    a.refuse("name", error.what());
  }
  for (const Output& other : a.journal.outputs) {
    if (collide(name, other.name)) {
      a.refuse("name",
               fmt::format(R"("{}" collides with "{}", which is written at {}; choose )"
                           "another name",
                           name.string(), other.name.string(), where(other.call.node->place)));
    }
  }
  return name;
}

Value write_output(Given a) {
  if (a.journal.outputs.size() == most_outputs) {
    throw InputError(
        fmt::format("the model is over the limit of {} outputs; write fewer", most_outputs));
  }
  const std::filesystem::path name = new_name(a);
  const Stage* stage = a["value"].stage();
  if (a.has("tolerance") && (stage != nullptr || cad::is_cad_file(name))) {
    a.refuse("tolerance", "'tolerance' is for a shape that is written as a mesh; leave it out");
  }
  stage = stage != nullptr ? stage : &add_stage<ExportStage>(a, cad::is_cad_file(name));
  const std::string extension = extension_of(name);
  if (const auto known = stage->extensions(); std::ranges::count(known, extension) == 0) {
    a.refuse("name", fmt::format("the extension picks the format; for {}, use {}{}", stage->noun(),
                                 fmt::join(known, ", "),
                                 extension == ".png" && stage->kind == takes::mesh
                                     ? ", or give it to picture or draw first"
                                     : ""));
  }
  a.journal.outputs.push_back({name, stage, a.call()});
  return {};
}

Builtin draw_builtin() {
  return {"draw",
          {{"subject", takes::shapes | takes::curves | takes::list | takes::mesh},
           option("view", takes::text),
           option("sections", takes::list),
           option("in_place", takes::boolean),
           option("from", takes::direction),
           option("up", takes::direction),
           option("lines", takes::count),
           option("program", takes::program),
           option("combs", takes::boolean),
           option("comb_scale"),
           option("plots", takes::boolean),
           option("contours", takes::list),
           option("zebra", takes::boolean),
           option("stripes", takes::count),
           option("stripe_axis", takes::direction),
           option("hidden", takes::text),
           option("tangents", takes::text),
           option("relief", takes::boolean),
           option("projection", takes::text),
           option("scale"),
           option("tolerance"),
           option("title", takes::text),
           option("size", takes::count)},
          "A line drawing of shapes and curves, or of a mesh. The arguments and their defaults are "
          "the options of [`moldwright draw`](draw.md). `sections` and `contours` are such as "
          "`[\"z\", 5]`, or `[\"z\", 5, 1]` for planes through z = 1.",
          R"(write("ball.svg", draw(sphere([0, 0, 0], 9), view: "three", sections: ["z", 5])))",
          "",
          job<DrawStage>,
          costly};
}

}  // namespace

Chapter output_builtins() {
  return {
      "Drawings and files",
      {draw_builtin(),
       {"picture",
        {part_slot, option("from", takes::direction), option("up", takes::direction),
         option("width"), option("center", takes::point), option("size", takes::count)},
        "A shaded picture. The arguments and their defaults are the "
        "[`--picture-` options](commands.md#pictures).",
        R"(write("ball.png", picture(sphere([0, 0, 0], 9), from: [1, 1, 1], size: 800)))",
        "",
        job<PictureStage>,
        costly},
       {"write",
        {{"name", takes::text},
         {"value", takes::shapes | takes::mesh | takes::program | takes::prepared | takes::sheet},
         option("tolerance")},
        "Asks for a file in the folder of [`build --into`](chain.md#files). The extension "
        "picks the format. `tolerance` is that of the chords, for a shape that becomes a mesh.",
        R"(write("cad/ball.step", sphere([0, 0, 0], 9)))",
        "",
        in_own_words<write_output>}}};
}

}  // namespace moldwright::language::detail

#include <fmt/core.h>

#include "command.hpp"
#include "interrupt.hpp"
#include "mesh_output.hpp"
#include "moldwright/cad/modeling.hpp"
#include "moldwright/cad/write.hpp"
#include "moldwright/part/convert.hpp"
#include "part_input.hpp"

namespace moldwright::cli {
namespace {

Json json_of(const language::Datum& datum) {
  return std::visit(
      []<class T>(const T& value) {
        if constexpr (std::is_same_v<T, std::vector<language::Datum>>) {
          Json::Array items(value.size());
          std::ranges::transform(value, items.begin(), json_of);
          return Json(items);
        } else {
          return Json(value);
        }
      },
      datum.value);
}

void describe_text(const language::Model& model, Report& report) {
  Json::Object parameters;
  for (const language::Parameter& parameter : model.parameters) {
    report.say(parameters.empty() ? "Parameters" : "", parameter.name + " = " + parameter.text);
    parameters.emplace_back(parameter.name, json_of(parameter.value));
  }
  for (const std::string& line : model.printed) {
    report.say(&line == model.printed.data() ? "Printed" : "", line);
  }
  report.add("parameters", parameters);
  report.add("printed", model.printed);
  report.add_repairs(model.repairs);
}

void describe_shape(const part::Part& part, cad::Soundness soundness, Report& report) {
  const cad::Shape& shape = *part.shape();
  const Vec3 size = shape.bounds().size();
  const bool has_solid = shape.solid_count() > 0;
  const double volume = has_solid ? cad::volume_of(shape) : 0;
  report.add("faces", shape.face_count());
  report.add("solids", shape.solid_count());
  report.add("valid", soundness.valid);
  report.add("tolerance", soundness.tolerance);
  report.add("size", size);
  report.add("bounds", shape.bounds());
  report.add("area", part.area());
  report.add("volume", has_solid ? Json(volume) : Json());
  report.say("Faces", fmt::format("{}", shape.face_count()));
  report.say("Solids", fmt::format("{}", shape.solid_count()));
  report.say("Valid", fmt::format("{}, with a tolerance of {:.2g} mm",
                                  soundness.valid ? "yes" : "no", soundness.tolerance));
  report.say("Size", fmt::format("{:.3f} x {:.3f} x {:.3f} mm", size.x, size.y, size.z));
  report.say("Area", fmt::format("{:.2f} mm2", part.area()));
  if (has_solid) {
    report.say("Volume", fmt::format("{:.2f} mm3", volume));
  }
}

class Build : public Command {
 public:
  Help help() const override {
    return {"build", "Build a .mold model into a CAD file or a mesh",
            "build cover.mold -o cover.step --set width=140 --picture cover.png"};
  }

  void declare(Options& options) override {
    input_.declare_model(options);
    output_.declare_optional(options, "The file to write; with none, the model is only measured",
                             {".step", ".stp", ".iges", ".igs", ".brep"});
    options
        .add("--tolerance", "MM", "The largest distance of a mesh's triangle from its face",
             options_.tolerance)
        .default_text = shown(part::default_tolerance);
  }

  Report run(const Context& context) override {
    part::check(options_);
    const bool exact = cad::is_cad_file(output_.path);
    MeshOutput meshed = output_;
    meshed.path = exact ? "" : output_.path;
    const auto sink = meshed.wanted() ? meshed.open(context.progress) : nullptr;
    const language::Model model = input_.build(context);
    const part::Part part(model.shape);

    context.progress.report("measuring", 0);
    const cad::Soundness soundness = cad::soundness_of(model.shape);
    // Files from other programs often have flaws. Those are reported, but ours are refused.
    if (!soundness.valid && std::ranges::none_of(model.files, cad::is_cad_file)) {
      throw GeometryError(
          fmt::format("{}: the shape is not valid; export earlier shapes to find the step at fault",
                      input_.path().string()));
    }
    Report report;
    report.is_product = !output_.wanted();
    if (exact) {
      report.add("output", output_.path.string());
      report.say("Output", output_.path.string());
    }
    meshed.describe(report);
    describe_shape(part, soundness, report);
    mesh::Mesh facets = sink ? part::convert(part, options_, context.progress) : mesh::Mesh();
    if (!meshed.path.empty()) {
      report.add("triangles", facets.triangles.size());
      report.say("Triangles", fmt::format("{}", facets.triangles.size()));
    }
    describe_text(model, report);

    if (exact) {
      const WritingFile writing(output_.path);
      context.progress.report("writing", 0);
      cad::write_shape(output_.path, model.shape);
    }
    if (sink) {
      context.progress.report("writing", 0);
      mesh::send(std::move(facets), *sink);
    }
    report.add("seconds", context.seconds());
    report.say("Time", fmt::format("{:.2f} s", context.seconds()));
    return report;
  }

 private:
  PartInput input_;
  part::ConvertOptions options_;
  MeshOutput output_;
};

const Registration<Build> registration;

}  // namespace
}  // namespace moldwright::cli

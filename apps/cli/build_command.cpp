#include <fmt/core.h>

#include "command.hpp"
#include "mesh_output.hpp"
#include "moldwright/cad/modeling.hpp"
#include "moldwright/cad/write.hpp"
#include "moldwright/io/byte_count.hpp"
#include "moldwright/language/chain.hpp"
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

void describe_text(const language::Chain& model, Report& report) {
  Json::Object parameters;
  for (const language::Parameter& parameter : model.parameters()) {
    report.say(parameters.empty() ? "Parameters" : "", parameter.name + " = " + parameter.text);
    parameters.emplace_back(parameter.name, json_of(parameter.value));
  }
  for (const std::string& line : model.printed()) {
    report.say(&line == model.printed().data() ? "Printed" : "", line);
  }
  report.add("parameters", parameters);
  report.add("printed", model.printed());
  report.add_repairs(model.repairs());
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

void describe_steps(const std::vector<language::Step>& steps, Report& report) {
  Json::Array items;
  for (const language::Step& step : steps) {
    Json::Object fields{{"job", step.job},
                        {"place", step.place},
                        {"ok", step.passed},
                        {"summary", step.lines},
                        {"seconds", step.seconds}};
    fields.insert(fields.end(), step.figures.begin(), step.figures.end());
    items.emplace_back(fields);
    for (const std::string& line : step.lines) {
      report.say(&line == step.lines.data() ? step.job : "", line);
    }
  }
  report.add("steps", items);
}

void describe_files(const std::vector<language::Written>& written,
                    const std::vector<std::string>& skipped, Report& report) {
  Json::Array items;
  for (const auto& [path, bytes] : written) {
    report.say(items.empty() ? "Wrote" : "",
               fmt::format("{}, {}", path.string(), io::byte_count(bytes)));
    items.emplace_back(Json::Object{{"path", path.string()}, {"bytes", bytes}});
  }
  report.add("written", items);
  report.add("not_written", skipped);
  if (report.status == Status::check_failed) {
    report.say("Wrote", "nothing, since a check failed");
  } else if (!skipped.empty()) {
    report.say("Skipped", fmt::format("the model writes {} file{}; add --into FOLDER",
                                      skipped.size(), skipped.size() == 1 ? "" : "s"));
  }
}

class Build : public Command {
 public:
  Help help() const override {
    return {"build", "Build a .mold model into a CAD file, a mesh, or the files that it writes",
            "build cover.mold -o cover.step --set width=140 --picture cover.png"};
  }

  void declare(Options& options) override {
    input_.declare_model(options);
    output_.declare_optional(options, "The file to write; with none, the model is only measured",
                             {".step", ".stp", ".iges", ".igs", ".brep"});
    options.add(
        "--into", "FOLDER",
        "Run the model's jobs, and put the files that it writes here; it is made if missing",
        folder_);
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
    const std::unique_ptr<language::Chain> model = input_.chain(context);
    refuse_idle_options(*model);

    Report facts;
    mesh::Mesh facets = measure(*model, sink != nullptr, facts, context.progress);
    if (!meshed.path.empty()) {
      facts.add("triangles", facets.triangles.size());
      facts.say("Triangles", fmt::format("{}", facets.triangles.size()));
    }
    describe_text(*model, facts);
    const bool passed = run_jobs(*model, context, facts);

    Report report;
    report.status = facts.status;
    report.is_product = !passed || (!output_.wanted() && !folder_);
    if (passed && exact) {
      context.progress.report("writing", 0);
      cad::write_shape(output_.path, *model->shape());
      report.add("output", output_.path.string());
      report.say("Output", output_.path.string());
    }
    if (passed && sink) {
      context.progress.report("writing", 0);
      mesh::send(std::move(facets), *sink);
      meshed.describe(report);
    }
    report.fields.insert(report.fields.end(), facts.fields.begin(), facts.fields.end());
    report.summary += facts.summary;
    report.add("seconds", context.seconds());
    report.say("Time", fmt::format("{:.2f} s", context.seconds()));
    return report;
  }

 private:
  void refuse_idle_options(const language::Chain& model) const {
    if (output_.wanted() && model.shape() == nullptr) {
      throw InputError(fmt::format(
          "{} exports nothing for -o or --picture; add a line such as: export body; for the files "
          "that it writes, give --into FOLDER",
          input_.path().string()));
    }
    if (folder_ && model.outputs().empty()) {
      throw InputError(fmt::format(
          "{} writes no file for --into; add a line such as: write(\"body.step\", body); for what "
          "it exports, give -o FILE",
          input_.path().string()));
    }
  }

  /// Describes what the model exports, and gives its mesh if that is wanted.
  mesh::Mesh measure(const language::Chain& model, bool wants_mesh, Report& report,
                     Progress& progress) const {
    if (model.shape() == nullptr) {
      return {};
    }
    const part::Part part(*model.shape());
    progress.report("measuring", 0);
    const cad::Soundness soundness = cad::soundness_of(*model.shape());
    // Files from other programs often have flaws. Those are reported, but ours are refused.
    if (!soundness.valid && std::ranges::none_of(model.inputs(), cad::is_cad_file)) {
      throw GeometryError(
          fmt::format("{}: the shape is not valid; export earlier shapes to find the step at fault",
                      input_.path().string()));
    }
    describe_shape(part, soundness, report);
    return wants_mesh ? part::convert(part, options_, progress) : mesh::Mesh();
  }

  /// Writes the model's own files, if there is a folder for them. False if a check failed.
  bool run_jobs(language::Chain& model, const Context& context, Report& report) const {
    if (!folder_) {
      describe_files({}, model.outputs(), report);
      return true;
    }
    language::ChainOptions options{*folder_, {output_.path, output_.picture}, context.seed};
    std::erase(options.reserved, std::filesystem::path());
    const std::vector<language::Step> steps = model.make(options);
    describe_steps(steps, report);
    const bool passed = std::ranges::all_of(steps, &language::Step::passed);
    report.add("ok", passed);
    if (!passed) {
      report.status = Status::check_failed;
      describe_files({}, model.outputs(), report);
      return false;
    }
    describe_files(context.outputs != nullptr ? model.write(*context.outputs) : model.write(), {},
                   report);
    return true;
  }

  std::optional<std::string> folder_;
  PartInput input_;
  part::ConvertOptions options_;
  MeshOutput output_;
};

const Registration<Build> registration;

}  // namespace
}  // namespace moldwright::cli

#include "moldwright/lod/simplify.hpp"

#include <fmt/core.h>

#include "command.hpp"
#include "feature_options.hpp"
#include "feature_report.hpp"
#include "memory.hpp"
#include "part_input.hpp"

namespace moldwright::cli {
namespace {

class Simplify : public Command {
 public:
  Help help() const override {
    return {"simplify", "Prepare a part once, for meshes with any features at any resolution",
            "simplify bracket.step -o bracket.mlod --for fem"};
  }

  void declare(Options& options) override {
    memory_ = options.memory();
    input_.declare(options);
    options.output("-o,--output", "The prepared model, for extract", {".mlod"}, output_).required =
        true;
    options.add("--for", "display|fem", "The least error, or well-shaped triangles for a solver",
                std::string(name_of(options_.purpose)),
                [this](std::string_view text) { options_.purpose = lod::parse_purpose(text); });
    options.add("--stretch", "S", "For fem, the least stretch: 1 is equilateral", options_.stretch)
        .default_text = shown(lod::default_stretch);
    options.add("--pitch", "MM",
                "For fem, the longest edge of the finest mesh (default: a 50th of the diagonal)",
                options_.pitch);
    options.add("--outline-error", "MM",
                "How far a kept feature's outline may stray (default: a 20th of its breadth)",
                options_.outline_error);
    options.add("--outline-size", "MM",
                "Let an outline go once the edges beside it are this long (default for fem: twice "
                "the feature's width)",
                options_.outline_size);
    features_.declare(options);
  }

  Report run(const Context& context) override {
    options_.features = features_.thresholds;
    lod::check(options_);
    const part::Part part = input_.read(context);
    const mesh::Mesh meshed =
        part.is_cad() ? part.chord_mesh(features_.tolerance, context.progress) : mesh::Mesh();
    const lod::Simplified result =
        lod::simplify(part.is_cad() ? meshed : *part.facets(), options_, context.progress);
    context.progress.report("writing", 0);
    const std::size_t bytes = output_.empty() ? 0 : lod::write_model(output_, result.model);
    if (memory_ != nullptr) {
      memory_->made.model = result.model;
    }

    Report report;
    report.add("output", output_.string());
    report.add("bytes", bytes);
    report.add("for", std::string(name_of(options_.purpose)));
    report.say("Output", fmt::format("{}, {:.1f} MB, for {}", output_.string(),
                                     1e-6 * static_cast<double>(bytes), name_of(options_.purpose)));
    report.add("triangles", result.model.input_triangles());
    report.say("Input", fmt::format("{} triangles", result.model.input_triangles()));
    report.add_repairs(part.repairs());
    describe_features(result.model.features(), report);
    describe_handles(result.handles, result.unexplained, report);
    report.add("fewest_with_none", result.fewest_with_none);
    report.add("fewest_with_all", result.fewest_with_all);
    report.add("most_with_all", result.most_with_all);
    report.add("least_stretch", result.least_stretch);
    report.say("Range",
               fmt::format("{} to {} triangles with all features; from {} with none",
                           result.fewest_with_all, result.most_with_all, result.fewest_with_none));
    report.add("notes", result.notes);
    for (const std::string& note : result.notes) {
      report.say("Note", note);
    }
    report.add("seconds", context.seconds());
    report.say("Time", fmt::format("{:.2f} s", context.seconds()));
    return report;
  }

 private:
  PartInput input_;
  FeatureInput features_;
  lod::SimplifyOptions options_;
  std::filesystem::path output_;
  Memory* memory_ = nullptr;
};

const Registration<Simplify> registration;

}  // namespace
}  // namespace moldwright::cli

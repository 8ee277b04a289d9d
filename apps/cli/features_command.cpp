#include <fmt/core.h>

#include "command.hpp"
#include "feature_options.hpp"
#include "feature_report.hpp"
#include "mesh_output.hpp"
#include "part_input.hpp"

namespace moldwright::cli {
namespace {

void describe(const lod::Recognition& found, Report& report) {
  report.add("noise", found.noise);
  report.add("flatness", found.thresholds.flatness);
  report.add("base_area", found.thresholds.base_area);
  report.add("max_size", found.thresholds.max_size);
  report.say("Limits", fmt::format("flatness {:.3g} mm, base area {:.3g} mm2, size {:.4g} mm",
                                   *found.thresholds.flatness, *found.thresholds.base_area,
                                   *found.thresholds.max_size));
  describe_features(found.features, report);
  describe_handles(found.handles, found.unexplained, report);
  report.add("notes", found.notes);
  for (const std::string& note : found.notes) {
    report.say("Note", note);
  }
}

class Features : public Command {
 public:
  Help help() const override {
    return {"features", "List the holes and bosses of a part",
            "features bracket.step --max-size 20"};
  }

  void declare(Options& options) override {
    input_.declare(options);
    features_.declare(options);
    output_.declare_optional(options, "Also write the part with caps in place of all its features");
  }

  Report run(const Context& context) override {
    lod::check(features_.thresholds);
    const auto sink = output_.wanted() ? output_.open(context.progress) : nullptr;
    const part::Part part = input_.read(context);
    const mesh::Mesh mesh = part.chord_mesh(features_.tolerance, context.progress);
    const lod::Recognition found = lod::find_features(mesh, features_.thresholds, context.progress);
    if (sink) {
      mesh::send(lod::with_features(mesh, found, {}), *sink);
    }
    Report report;
    report.is_product = !output_.wanted();
    report.add("input", input_.path().string());
    report.say("Part", input_.path().string());
    report.add("triangles", mesh.triangles.size());
    report.add_repairs(part.repairs());
    describe(found, report);
    output_.describe(report);
    if (!found.features.empty()) {
      report.summary += feature_tree(found.features);
    }
    return report;
  }

 private:
  PartInput input_;
  FeatureInput features_;
  MeshOutput output_;
};

const Registration<Features> registration;

}  // namespace
}  // namespace moldwright::cli

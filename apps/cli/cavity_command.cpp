#include <fmt/core.h>

#include "command.hpp"
#include "mesh_output.hpp"
#include "moldwright/core/decimals.hpp"
#include "moldwright/tooling/cavity.hpp"
#include "part_input.hpp"

namespace moldwright::cli {
namespace {

void describe(const tooling::Result& result, Report& report) {
  const tooling::Report& facts = result.report;
  const Box bounds = mesh::bounds(result.mesh);
  report.add("triangles", result.mesh.triangles.size());
  report.add("bounds", bounds);
  report.add("depth", facts.depth);
  report.say("Block", fmt::format("{:.2f} x {:.2f} x {:.2f} mm, {} triangles", bounds.size().x,
                                  bounds.size().y, bounds.size().z, result.mesh.triangles.size()));
  describe_edges(mesh::count_edges(result.mesh), report);
  report.add("scale", facts.scale);
  report.say("Scale", fmt::format("{:.5f}", facts.scale));
  report.add("parting", facts.parting);
  report.say("Parting",
             fmt::format("at {:.3f} mm along the pull; the form reaches {:.2f} mm from it",
                         to_decimals(facts.parting, 3), facts.depth));
  report.add("shut_offs", facts.shut_offs);
  report.say("Shut-offs", fmt::format("{}", facts.shut_offs));
  report.add("undercut", facts.undercut);
  report.say("Undercut", facts.undercut > 0 ? fmt::format("{:.4f} mm", facts.undercut) : "none");
  const auto& [axes, origin] = facts.placement;
  report.add("placement",
             Json::Object{{"x", axes[0]}, {"y", axes[1]}, {"z", axes[2]}, {"origin", origin}});
}

class Cavity : public Command {
 public:
  Help help() const override {
    return {"cavity", "Make the mold half that forms a part's visible side, or its electrode",
            "cavity cover.stl -o cavity.stl --pull +z --shrinkage 0.5 --margin 15"};
  }

  void declare(Options& options) override {
    input_.declare(options);
    options.add("--pull", "V", "The way that this half leaves the part", options_.pull);
    options.add("--shrinkage", "PERCENT", "Of the plastic, as its data sheet gives it",
                options_.shrinkage);
    options.add("--margin", "MM", "The steel around the hollow and under it", options_.margin);
    options.add("--undercut", "MM", "The undercut that may stay; more is refused",
                options_.undercut);
    options.add("--parting", "MM",
                "Where the parting plane lies along the pull; by default where the part is widest",
                options_.parting);
    options.add("--tolerance", "MM", "The largest distance of a triangle from a CAD face",
                options_.tolerance);
    options.flag("--electrode", "Make the positive instead; mill it with --leave below 0",
                 options_.electrode);
    output_.declare(options);
  }

  Report run(const Context& context) override {
    tooling::check(options_);
    const auto sink = output_.open(context.progress);
    const part::Part part = input_.read(context);
    tooling::Result result = tooling::cavity(part, options_, context.progress);

    Report report;
    output_.describe(report);
    describe(result, report);
    report.add_repairs(part.repairs());
    context.progress.report("writing", 0);
    mesh::send(std::move(result.mesh), *sink);
    report.add("seconds", context.seconds());
    report.say("Time", fmt::format("{:.2f} s", context.seconds()));
    return report;
  }

 private:
  PartInput input_;
  tooling::Options options_;
  MeshOutput output_;
};

const Registration<Cavity> registration;

}  // namespace
}  // namespace moldwright::cli

#include <fmt/core.h>

#include "command.hpp"
#include "mesh_output.hpp"
#include "moldwright/part/convert.hpp"
#include "part_input.hpp"

namespace moldwright::cli {
namespace {

class Convert : public Command {
 public:
  Help help() const override {
    return {"convert", "Write a part as a mesh",
            "convert cover.step -o cover.stl --pitch 0.5 --picture cover.png"};
  }

  void declare(Options& options) override {
    input_.declare(options);
    options
        .add("--tolerance", "MM", "The largest distance of a triangle from a CAD face",
             options_.tolerance)
        .default_text = shown(part::default_tolerance);
    options.add("--pitch", "MM", "Space the vertices evenly, this far apart, instead",
                options_.pitch);
    options.add("--up", "V", "Turn the part about the origin so that V points to +z", options_.up);
    output_.declare(options);
  }

  Report run(const Context& context) override {
    part::check(options_);
    const auto sink = output_.open(context.progress);
    const part::Part part = input_.read(context);
    mesh::Mesh result = part::convert(part, options_, context.progress);

    Report report;
    output_.describe(report);
    report.add("triangles", result.triangles.size());
    report.add("vertices", result.vertices.size());
    report.add("bounds", mesh::bounds(result));
    report.say("Triangles", fmt::format("{}", result.triangles.size()));
    describe_edges(mesh::count_edges(result), report);
    report.add_repairs(part.repairs());

    context.progress.report("writing", 0);
    mesh::send(std::move(result), *sink);
    report.add("seconds", context.seconds());
    report.say("Time", fmt::format("{:.2f} s", context.seconds()));
    return report;
  }

 private:
  PartInput input_;
  part::ConvertOptions options_;
  MeshOutput output_;
};

const Registration<Convert> registration;

}  // namespace
}  // namespace moldwright::cli

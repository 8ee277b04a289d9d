#include <fmt/core.h>

#include "grain_options.hpp"
#include "grain_summary.hpp"
#include "mesh_output.hpp"
#include "part_input.hpp"
#include "texture_input.hpp"

namespace moldwright::cli {
namespace {

class Grain : public Command {
 public:
  Help help() const override {
    return {"grain", "Raise a height image as relief on a part",
            "grain cover.step -o cover.stl --texture leather --tile 40 --depth 0.2 --pull +z"};
  }

  void declare(Options& options) override {
    input_.declare(options);
    texture_.declare(options);
    options_.declare(options);
    output_.declare(options);
  }

  Report run(const Context& context) override {
    grain::Options options = options_.complete(context);
    const auto sink = output_.open(context.progress);
    const io::HeightImage image = texture_.read(context, options);
    const part::Part part = input_.read(context);
    options.faces = options_.faces(part, context.progress);
    const grain::Report result = grain::apply(part, image, options, *sink, context.progress);

    Report report;
    output_.describe(report);
    describe(result, options, report);
    report.add_repairs(part.repairs());
    report.add("seconds", context.seconds());
    report.say("Time", fmt::format("{:.2f} s", context.seconds()));
    return report;
  }

 private:
  PartInput input_;
  TextureInput texture_;
  GrainOptions options_;
  MeshOutput output_;
};

const Registration<Grain> registration;

}  // namespace

}  // namespace moldwright::cli

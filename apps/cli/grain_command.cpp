#include <fmt/core.h>

#include "grain_options.hpp"
#include "grain_output.hpp"
#include "grain_summary.hpp"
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

  Report run(const Context& given) override {
    grain::Options options = options_.complete(given);
    const std::vector<FileUse> files = output_.prepare(given, options);
    const Context context{given.progress, given.unit, given.seed, files, given.start};
    const io::HeightImage image = texture_.read(context, options_.mapping(), options);
    const part::Part part = input_.read(context);
    options.faces = options_.faces(part, context.progress);

    Report report;
    const grain::Coat coat{image, options};
    if (const auto result = output_.run(part, {&coat, 1}, context.progress, report)) {
      describe(*result, options, report);
    }
    report.add_repairs(part.repairs());
    report.add("seconds", context.seconds());
    report.say("Time", fmt::format("{:.2f} s", context.seconds()));
    return report;
  }

 private:
  PartInput input_;
  TextureInput texture_;
  GrainOptions options_;
  GrainOutput output_;
};

const Registration<Grain> registration;

}  // namespace

}  // namespace moldwright::cli

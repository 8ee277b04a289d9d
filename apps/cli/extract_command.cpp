#include "moldwright/lod/extract.hpp"

#include <fmt/format.h>

#include "command.hpp"
#include "feature_report.hpp"
#include "memory.hpp"
#include "mesh_output.hpp"

namespace moldwright::cli {
namespace {

/// More ids than this are only counted in the summary.
constexpr std::size_t most_listed = 30;

void describe(const lod::Model& model, const lod::Extraction& result, Report& report) {
  report.add("triangles", result.mesh.triangles.size());
  report.add("is_fewest", result.is_fewest);
  report.add("kept", result.kept);
  report.add("error", result.error);
  report.add("least_stretch", result.least_stretch);
  report.add("mean_stretch", result.mean_stretch);
  report.add("notes", result.notes);
  report.say("Triangles", fmt::format("{}", result.mesh.triangles.size()));
  const bool lists = !result.kept.empty() && result.kept.size() < model.features().size() &&
                     result.kept.size() <= most_listed;
  report.say("Kept", fmt::format("{} of {} features{}", result.kept.size(), model.features().size(),
                                 lists ? fmt::format(": {}", fmt::join(result.kept, ",")) : ""));
  report.say("Error", fmt::format("{:.3g} mm", result.error));
  report.say("Stretch", fmt::format("{:.3f} at least, {:.3f} on average", result.least_stretch,
                                    result.mean_stretch));
  describe_edges(mesh::count_edges(result.mesh), report);
  for (const std::string& note : result.notes) {
    report.say("Note", note);
  }
}

class Extract : public Command {
 public:
  Help help() const override {
    return {"extract", "Take a mesh with chosen features and resolution from a prepared model",
            "extract bracket.mlod -o bracket.msh --triangles 20000 --min-width 6"};
  }

  void declare(Options& options) override {
    memory_ = options.memory();
    options.input("MODEL", "FILE", "A .mlod file from simplify", input_).required = true;
    output_.declare_optional(options, "The mesh to write; with none, the features are listed");
    options.add("--triangles", "N", "At most this many (default: the full resolution)", triangles_);
    options.add("--error", "MM", "Instead, as few as stay this near to the input", options_.error);
    options.add("--keep", "all|none|IDS",
                "The features to keep: ids, ranges and kinds, such as 3,7-12,boss", keep_);
    options.add("--min-width", "MM", "Of those, keep only the ones this wide", options_.min_width);
    options.add("--min-depth", "MM", "Of those, keep only the ones this deep or high",
                options_.min_depth);
  }

  Report run(const Context& context) override {
    options_.triangles = triangles_;
    lod::check(options_);
    const auto sink = output_.wanted() ? output_.open(context.progress) : nullptr;
    context.progress.report("reading", 0);
    const lod::Model model = memory_ != nullptr && memory_->given.model ? *memory_->given.model
                                                                        : lod::read_model(input_);
    options_.keep = lod::choose_features(model, keep_);
    const double loaded = context.seconds();
    lod::Extraction result = lod::extract(model, options_, context.progress);
    const double extracting = context.seconds() - loaded;

    Report report;
    report.is_product = !output_.wanted();
    output_.describe(report);
    report.add("for", std::string(name_of(model.purpose())));
    describe_features(model.features(), report);
    describe(model, result, report);
    if (sink) {
      mesh::send(std::move(result.mesh), *sink);
    }
    report.add("extract_seconds", extracting);
    report.add("seconds", context.seconds());
    report.say("Time", fmt::format("{:.2f} s, of which extracting {:.3f} s", context.seconds(),
                                   extracting));
    if (!sink && !model.features().empty()) {
      report.summary += feature_tree(model.features());
    }
    return report;
  }

 private:
  std::filesystem::path input_;
  std::optional<std::uint64_t> triangles_;
  std::string keep_ = "all";
  lod::ExtractOptions options_;
  MeshOutput output_;
  Memory* memory_ = nullptr;
};

const Registration<Extract> registration;

}  // namespace
}  // namespace moldwright::cli

#include "cli/feature_report.hpp"
#include "moldwright/lod/extract.hpp"
#include "moldwright/mesh/topology.hpp"
#include "tabs.hpp"

namespace moldwright::viewer {
namespace {

/// Of the mesh that the page starts with.
constexpr std::size_t first_triangles = 50'000;

class FeaturesTab : public Tab {
 public:
  FeaturesTab(const Setup& setup, std::filesystem::path path)
      : setup_(setup), path_(std::move(path)) {}

  Json::Object describe() const override {
    return {
        {"kind", "features"}, {"title", path_.filename().string()}, {"triangles", first_triangles}};
  }

  Reply answer(const std::string& action, const Query& query, Progress& progress) override {
    if (action == "features") {
      const lod::Model& prepared = model(progress);
      cli::Report report;
      cli::describe_features(prepared.features(), report);
      report.add("input_triangles", prepared.input_triangles());
      report.add("purpose", std::string(name_of(prepared.purpose())));
      return Frame(report.fields);
    }
    if (action == "extract") {
      return extract(model(progress), query, progress);
    }
    refuse_action(action);
  }

  Recipe recipe(const Query& query) const override {
    Recipe result = setup_.recipe("extract", {path_});
    result.add_options(query.only({"triangles", "keep", "min-width"}));
    result.name_output(path_, "-extract", query, {"stl", "ply", "obj", "3mf", "msh"});
    return result;
  }

  void record(const Recorder& keep, Progress& progress) override {
    keep("features", answer("features", {}, progress));
    Query::Pairs count;
    if (model(progress).input_triangles() > first_triangles) {
      count.emplace_back("triangles", std::to_string(first_triangles));
    }
    keep("extract", answer("extract", count, progress));
  }

 private:
  const lod::Model& model(Progress& progress) {
    const std::scoped_lock lock(reading_);
    if (!model_) {
      progress.report("reading", 0);
      model_ = lod::read_model(path_);
    }
    return *model_;
  }

  static Reply extract(const lod::Model& model, const Query& query, Progress& progress) {
    lod::ExtractOptions options;
    query.read("triangles", options.triangles);
    query.read("min-width", options.min_width);
    options.keep = lod::choose_features(model, query.find("keep").value_or("all"));
    lod::Extraction result = lod::extract(model, options, progress);
    Reply reply(Frame({{"kept", result.kept},
                       {"error", result.error},
                       {"least_stretch", result.least_stretch},
                       {"closed", mesh::count_edges(result.mesh).closed()},
                       {"notes", result.notes}}));
    add_shape(reply, drawing::display_of(std::move(result.mesh)), false);
    return reply;
  }

  const Setup& setup_;
  std::filesystem::path path_;
  std::mutex reading_;
  std::optional<lod::Model> model_;
};

}  // namespace

std::unique_ptr<Tab> features_tab(const Setup& setup, const std::filesystem::path& model) {
  return std::make_unique<FeaturesTab>(setup, model);
}

}  // namespace moldwright::viewer

#include <fmt/core.h>

#include "moldwright/language/detail/part_stage.hpp"
#include "moldwright/lod/extract.hpp"
#include "moldwright/lod/simplify.hpp"

namespace moldwright::language::detail {
namespace {

class SimplifyStage : public Stage {
 public:
  explicit SimplifyStage(Given a) : Stage(takes::prepared, a.call()), part_(part_for(*this, a)) {
    options_.purpose = a.has("purpose") ? lod::parse_purpose(a.text("purpose")) : options_.purpose;
    read(a, "stretch", options_.stretch);
    read(a, "pitch", options_.pitch);
    read(a, "outline_error", options_.outline_error);
    read(a, "outline_size", options_.outline_size);
    read(a, "flatness", options_.features.flatness);
    read(a, "base_area", options_.features.base_area);
    read(a, "max_size", options_.features.max_size);
    read(a, "tolerance", tolerance_);
    lod::check(options_);
  }

  std::string_view noun() const override { return "a prepared part"; }
  std::vector<std::string_view> extensions() const override { return {".mlod"}; }

  void run(const Workshop& shop, Step& step) override {
    const lod::Simplified& result = result_.emplace(
        lod::simplify(part_.part().chord_mesh(tolerance_, shop.progress), options_, shop.progress));
    const std::size_t features = result.model.features().size();
    step.lines = {fmt::format("{} features; {} to {} triangles with all, from {} with none",
                              features, result.fewest_with_all, result.most_with_all,
                              result.fewest_with_none)};
    step.figures = {{"features", features},
                    {"fewest_with_none", result.fewest_with_none},
                    {"fewest_with_all", result.fewest_with_all},
                    {"most_with_all", result.most_with_all}};
    add_notes(result.notes, step);
  }

  void write(const std::filesystem::path& path) const override { lod::write_model(path, model()); }

  const lod::Model& model() const { return result_->model; }

 private:
  const PartStage& part_;
  lod::SimplifyOptions options_;
  double tolerance_ = part::default_tolerance;
  std::optional<lod::Simplified> result_;
};

class ExtractStage : public PartStage {
 public:
  explicit ExtractStage(Given a)
      : PartStage(a), prepared_(dynamic_cast<const SimplifyStage&>(*a["prepared"].stage())) {
    inputs.push_back(&prepared_);
    read(a, "triangles", options_.triangles);
    read(a, "error", options_.error);
    read(a, "keep", keep_);
    read(a, "min_width", options_.min_width);
    read(a, "min_depth", options_.min_depth);
    lod::check(options_);
  }

  void run(const Workshop& shop, Step& step) override {
    const lod::Model& model = prepared_.model();
    if (keep_) {
      options_.keep = lod::choose_features(model, *keep_);
    }
    lod::Extraction result = lod::extract(model, options_, shop.progress);
    step.lines = {fmt::format("{} triangles with {} of {} features, within {:.3g} mm",
                              result.mesh.triangles.size(), result.kept.size(),
                              model.features().size(), result.error)};
    step.figures = {{"triangles", result.mesh.triangles.size()},
                    {"kept", result.kept.size()},
                    {"error", result.error}};
    add_notes(result.notes, step);
    keep(std::move(result.mesh));
  }

 private:
  const SimplifyStage& prepared_;
  lod::ExtractOptions options_;
  std::optional<std::string> keep_;
};

}  // namespace

Chapter detail_builtins() {
  return {"Levels of detail",
          {{"simplify",
            {part_slot, option("purpose", takes::text), option("stretch"), option("pitch"),
             option("outline_error"), option("outline_size"), option("flatness"),
             option("base_area"), option("max_size"), option("tolerance", takes::length)},
            "A part prepared for `extract`, or for a .mlod file. The arguments and their defaults "
            "are the options of [`moldwright simplify`](simplify.md), with `purpose` for `--for`.",
            R"(prepared = simplify(sphere([0, 0, 0], 9), purpose: "fem"))",
            "",
            job<SimplifyStage>,
            costly},
           {"extract",
            {{"prepared", takes::prepared},
             option("triangles"),
             option("error"),
             option("keep", takes::text),
             option("min_width"),
             option("min_depth")},
            "A mesh with chosen features and resolution. The arguments and their defaults are the "
            "options of [`moldwright extract`](simplify.md).",
            R"(coarse = extract(simplify(sphere([0, 0, 0], 9)), triangles: 200, keep: "none"))",
            "",
            job<ExtractStage>,
            costly}}};
}

}  // namespace moldwright::language::detail

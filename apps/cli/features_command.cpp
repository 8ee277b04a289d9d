#include <fmt/core.h>

#include <algorithm>

#include "command.hpp"
#include "feature_options.hpp"
#include "mesh_output.hpp"
#include "moldwright/core/place.hpp"
#include "part_input.hpp"

namespace moldwright::cli {
namespace {

Json fields_of(const lod::Feature& feature) {
  const bool is_nested = feature.parent != lod::body;
  return Json::Object{{"id", feature.id},
                      {"kind", std::string(lod::name_of(feature.kind))},
                      {"center", feature.center},
                      {"width", feature.width},
                      {"depth", feature.depth},
                      {"axis", feature.axis},
                      {"parent", is_nested ? Json(feature.parent) : Json()},
                      {"needs", feature.needs},
                      {"handles", feature.handles}};
}

/// A line for each feature, with those that are nested in it indented below.
std::string tree_of(const std::vector<lod::Feature>& features) {
  std::vector<std::vector<lod::Id>> children(features.size() + 1);
  for (auto feature = features.rbegin(); feature != features.rend(); ++feature) {
    children[feature->parent].push_back(feature->id);
  }
  std::string text = fmt::format("\n{:>6}  {:<20} {:>9} {:>9}  {}\n", "id", "kind", "width, mm",
                                 "depth, mm", "center, mm");
  std::vector<std::size_t> indents(children.size());
  for (std::vector<lod::Id> stack = children[lod::body]; !stack.empty();) {
    const lod::Feature& feature = features[stack.back() - 1];
    stack.pop_back();
    stack.insert(stack.end(), children[feature.id].begin(), children[feature.id].end());
    indents[feature.id] = indents[feature.parent] + 2;
    std::string kind = std::string(indents[feature.parent], ' ').append(lod::name_of(feature.kind));
    std::ranges::replace(kind, '_', ' ');
    text += fmt::format("{:6}  {:<20} {:9.3f} {:9.3f}  {}", feature.id, kind, feature.width,
                        feature.depth, place(feature.center));
    for (const lod::Id need : feature.needs) {
      text += need == feature.parent ? "" : fmt::format("  needs {}", need);
    }
    text += '\n';
  }
  return text;
}

void describe(const lod::Recognition& found, Report& report) {
  const auto count = [&](lod::Kind kind) {
    return std::ranges::count(found.features, kind, &lod::Feature::kind);
  };
  report.add("noise", found.noise);
  report.add("flatness", found.thresholds.flatness);
  report.add("base_area", found.thresholds.base_area);
  report.add("max_size", found.thresholds.max_size);
  report.say("Limits", fmt::format("flatness {:.3g} mm, base area {:.3g} mm2, size {:.4g} mm",
                                   *found.thresholds.flatness, *found.thresholds.base_area,
                                   *found.thresholds.max_size));
  Json::Array list;
  std::ranges::transform(found.features, std::back_inserter(list), fields_of);
  report.add("features", list);
  report.say("Features", fmt::format("{}: blind holes {}, through holes {}, bosses {}", list.size(),
                                     count(lod::Kind::blind_hole), count(lod::Kind::through_hole),
                                     count(lod::Kind::boss)));
  report.add("handles", found.handles);
  report.add("unexplained_handles", found.unexplained);
  report.say("Handles", fmt::format("{}, of which holes explain {}", found.handles,
                                    found.handles - found.unexplained.size()));
  for (const Vec3 handle : found.unexplained) {
    report.say("", fmt::format("no hole explains the one at {}", place(handle)));
  }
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
      report.summary += tree_of(found.features);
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

#include "feature_report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "moldwright/core/place.hpp"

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

}  // namespace

void describe_features(const std::vector<lod::Feature>& features, Report& report) {
  const auto count = [&](lod::Kind kind) {
    return std::ranges::count(features, kind, &lod::Feature::kind);
  };
  Json::Array list;
  std::ranges::transform(features, std::back_inserter(list), fields_of);
  report.add("features", list);
  report.say("Features", fmt::format("{}: blind holes {}, through holes {}, bosses {}", list.size(),
                                     count(lod::Kind::blind_hole), count(lod::Kind::through_hole),
                                     count(lod::Kind::boss)));
}

void describe_handles(std::size_t handles, const std::vector<Vec3>& unexplained, Report& report) {
  report.add("handles", handles);
  report.add("unexplained_handles", unexplained);
  report.say("Handles",
             fmt::format("{}, of which holes explain {}", handles, handles - unexplained.size()));
  for (const Vec3 handle : unexplained) {
    report.say("", fmt::format("no hole explains the one at {}", place(handle)));
  }
}

std::string feature_tree(const std::vector<lod::Feature>& features) {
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

}  // namespace moldwright::cli

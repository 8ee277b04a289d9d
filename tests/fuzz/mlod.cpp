#include <algorithm>
#include <cmath>

#include "fuzz/targets.hpp"
#include "moldwright/lod/detail/packing.hpp"
#include "moldwright/lod/extract.hpp"

namespace moldwright::fuzz {
namespace {

using lod::ExtractOptions;
using lod::Model;

void check_extraction(const Model& model, const ExtractOptions& options) {
  Progress progress;
  const auto result = unless_refused([&] { return lod::extract(model, options, progress); });
  if (!result) {
    return;
  }
  const mesh::Mesh& mesh = result->mesh;
  require(!mesh.triangles.empty(), "an extraction has triangles");
  require(std::ranges::all_of(mesh.vertices, [](Vec3 p) { return is_finite(p); }),
          "coordinates are finite");
  for (const auto& [a, b, c] : mesh.triangles) {
    require(std::max({a, b, c}) < mesh.vertices.size(), "indices are in range");
    require(a != b && b != c && c != a, "a triangle has three vertices");
  }
  require(mesh.faces.size() == mesh.triangles.size() &&
              std::ranges::max(mesh.faces) <= model.features().size(),
          "each triangle is on the body or a feature");
  require(std::isfinite(result->error + result->least_stretch + result->mean_stretch),
          "the figures are finite");
  require(!options.triangles || result->is_fewest || mesh.triangles.size() <= *options.triangles,
          "the count is kept to");
  require(!options.error || result->error <= *options.error, "the error is kept to");
}

/// A whole file, or else the contents of one: few changes would get past a checksum.
Model model_in(std::string_view bytes) {
  return bytes.starts_with("MLOD")
             ? lod::read_model(scratch().write("in.mlod", bytes))
             : Model(std::make_shared<lod::detail::History>(lod::detail::unpack(bytes)));
}

}  // namespace

bool mlod(std::string_view bytes) {
  const auto model = unless_refused([&] { return model_in(bytes); });
  if (!model) {
    return false;
  }
  lod::write_model(scratch() / "out.mlod", *model);
  require(lod::detail::pack(lod::read_model(scratch() / "out.mlod").history()) ==
              lod::detail::pack(model->history()),
          "a model reads back as it was written");
  for (const char* features : {"all", "none", "boss"}) {
    ExtractOptions options;
    options.keep = lod::choose_features(*model, features);
    check_extraction(*model, options);
    options.triangles = 1 + model->input_triangles() / 2;
    check_extraction(*model, options);
    options.triangles.reset();
    options.error = model->history().diagonal / 100;
    check_extraction(*model, options);
  }
  return true;
}

}  // namespace moldwright::fuzz

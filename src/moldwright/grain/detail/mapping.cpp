#include "moldwright/grain/detail/mapping.hpp"

#include "moldwright/core/parallel.hpp"
#include "moldwright/grain/detail/patches.hpp"
#include "moldwright/grain/detail/project/project.hpp"
#include "moldwright/grain/detail/unfold/unfold.hpp"
#include "moldwright/grain/detail/uv.hpp"

namespace moldwright::grain::detail {

Texture lay_out(const part::Part& part, const io::HeightImage& image, Options& options) {
  return options.mapping == Mapping::uv ? lay_out_by_uv(part, image, options)
                                        : lay_out(image, options.tile);
}

Atlas solve_mapping(const part::Part& part, const Carrier& carrier, std::span<const Coating> coats,
                    Progress& progress) {
  Atlas atlas;
  atlas.layers.resize(carrier.triangle_count());
  for (Index coat = 0; coat < coats.size(); ++coat) {
    const Ground ground{part, carrier, coat, coats[coat].texture, coats[coat].options};
    switch (ground.options.mapping) {
      case Mapping::patches:
      case Mapping::march:
        paste_patches(ground, atlas, progress);
        break;
      case Mapping::uv:
        paste_by_uv(ground, atlas);
        break;
      case Mapping::unfold:
        unfold(ground, atlas, progress);
        break;
      case Mapping::project:
        project(ground, atlas, progress);
        break;
    }
  }
  return atlas;
}

std::vector<double> stretch_by_triangle(const Carrier& carrier, const Atlas& atlas,
                                        std::span<const Coating> coats) {
  std::vector<double> result(carrier.triangle_count());
  parallel_for(result.size(), [&](std::size_t i) {
    if (const auto triangle = static_cast<Index>(i); carrier.chosen(triangle)) {
      const Field& image = coats[carrier.coat(triangle)].texture.repeating;
      result[triangle] = shown_at(atlas, image, triangle, Vec3{1, 1, 1} / 3).stretch;
    }
  });
  return result;
}

Stretch measure_stretch(const Carrier& carrier, const std::vector<double>& by_triangle) {
  std::vector<std::pair<double, double>> areas_by_stretch;
  double total = 0;
  for (Index triangle = 0; triangle < carrier.triangle_count(); ++triangle) {
    if (carrier.chosen(triangle)) {
      const double area = norm(mesh::area_vector(carrier.mesh().corners(triangle)));
      areas_by_stretch.emplace_back(by_triangle[triangle], area);
      total += area;
    }
  }
  std::ranges::sort(areas_by_stretch);
  Stretch result;
  double below = 0;
  for (const auto& [value, area] : areas_by_stretch) {
    result.median = below < 0.5 * total ? value : result.median;
    result.p95 = below < 0.95 * total ? value : result.p95;
    result.p999 = below < 0.999 * total ? value : result.p999;
    below += area;
  }
  return result;
}

}  // namespace moldwright::grain::detail

#include "moldwright/grain/detail/healing.hpp"

#include "moldwright/core/parallel.hpp"
#include "moldwright/grain/detail/placement.hpp"

namespace moldwright::grain::detail {
namespace {

/// A triangle is worth a try if its seams cost as much as one cell that jumps by a quarter.
constexpr double least_scar = 0.5;
/// A patch's radius in spacings: room for a feature, and for a seam around its neighbors.
constexpr double patch_radius = 7;
/// Healing stops when this many more tries have failed than paid. On a texture without distinct
/// features, every seam is as good as the next, and it stops almost at once.
constexpr int first_patience = 10;

/// The scars on a triangle, in the unit of a seam's cost.
double scar_on(const Atlas& atlas, const Carrier& carrier, const SeamImage& image, Index triangle) {
  if (atlas.layers[triangle].size() < 2) {
    return 0;
  }
  double sum = 0;
  for (const Vec3& weights : probes) {
    sum += shown_at(atlas, image.heights, triangle, weights).scar;
  }
  const double area = norm(mesh::area_vector(carrier.mesh().corners(triangle)));
  return sum / probes.size() * area / (image.step * image.step);
}

}  // namespace

void heal_seams(Atlas& atlas, const Carrier& carrier, Index coat, const SeamImage& image,
                ChartLimits limits, Progress& progress) {
  std::vector<std::pair<double, Index>> worst(carrier.triangle_count());
  parallel_for(worst.size(), [&](std::size_t i) {
    const auto triangle = static_cast<Index>(i);
    worst[i] = {carrier.coat(triangle) == coat ? scar_on(atlas, carrier, image, triangle) : 0,
                triangle};
  });
  std::erase_if(worst, [](const auto& place) { return place.first <= least_scar; });
  std::ranges::sort(worst, std::greater());
  limits.overlap = patch_radius * carrier.spacing();
  ChartMaker maker(carrier);
  const std::vector<bool> settled(carrier.sites().size(), true);
  std::vector<bool> tried(carrier.sites().size());
  int patience = first_patience;
  for (std::size_t i = 0; i < worst.size() && patience > 0; ++i) {
    const auto [scar, triangle] = worst[i];
    if (tried[carrier.site_at(3 * triangle)] ||
        scar_on(atlas, carrier, image, triangle) <= least_scar) {
      continue;
    }
    progress.report("healing seams", static_cast<double>(i) / static_cast<double>(worst.size()));
    Chart chart = maker.grow(triangle, limits, settled);
    for (const Chart::Point& point : chart.points) {
      tried[point.site] = tried[point.site] || point.inward < limits.overlap / 4;
    }
    continue_overlapped(atlas, chart);
    const auto offered = offer(carrier, chart, settled);
    auto [patch, gain] = stitch(atlas, image, offered);
    const bool pays = gain > scar / 2;
    patience += pays ? 1 : -1;
    if (pays) {
      paste(atlas, std::move(patch), offered);
    }
  }
}

}  // namespace moldwright::grain::detail

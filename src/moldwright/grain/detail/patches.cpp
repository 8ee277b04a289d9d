#include "moldwright/grain/detail/patches.hpp"

#include "moldwright/grain/detail/chart.hpp"
#include "moldwright/grain/detail/healing.hpp"
#include "moldwright/grain/detail/placement.hpp"
#include "moldwright/grain/detail/random.hpp"
#include "moldwright/grain/detail/seam.hpp"
#include "moldwright/grain/detail/seeds.hpp"

namespace moldwright::grain::detail {
namespace {

/// Seams are cut on a grid this many times finer than the carrier.
constexpr double cells_per_spacing = 6;

/// Relaxing a chart about halves the strain that its walk allowed. A seam needs an overlap of
/// several features to find a way between them.
ChartLimits patch_limits(double spacing) {
  return {.strain = 0.1,
          .settled_strain = 0.2,
          .overlap = 9 * spacing,
          .least_radius = 3 * spacing,
          .relax = true};
}

/// The walk takes any stretch, and stops only where two of its branches meet and disagree.
ChartLimits march_limits(double spacing) {
  constexpr double tear = 1.5;
  return {.strain = tear, .settled_strain = tear, .overlap = 0, .least_radius = spacing};
}

/// Pastes charts one after another. A site is settled once all of its triangles have grain.
class Mapper {
 public:
  Mapper(const Ground& ground, Atlas& atlas)
      : carrier_(ground.carrier),
        coat_(ground.coat),
        texture_(ground.texture),
        options_(ground.options),
        limits_(patch_limits(carrier_.spacing())),
        maker_(carrier_),
        seeds_(carrier_, coat_, limits_.strain, limits_.overlap),
        atlas_(atlas),
        settled_(carrier_.sites().size()) {
    const double step = carrier_.spacing() / cells_per_spacing;
    seam_image_ = {filtered(texture_.repeating, step, step), step};
    seam_image_.slope = steep_slope(seam_image_.heights, step);
  }

  void run(Progress& progress) {
    for (const Index region : seeds_.regions()) {
      seeds_.enter(region);
      if (options_.mapping == Mapping::march) {
        add_chart(seeds_.center(region), march_limits(carrier_.spacing()));
      }
      for (Index seed = seeds_.next(settled_); seed != no_index; seed = seeds_.next(settled_)) {
        progress.report("mapping", settled_count_ / static_cast<double>(settled_.size()));
        add_chart(seed, limits_);
      }
    }
    if (options_.mapping == Mapping::patches) {
      heal_seams(atlas_, carrier_, coat_, seam_image_, limits_, progress);
    }
  }

 private:
  bool bare(Index corner) const { return atlas_.layers[corner / 3].empty(); }

  void add_chart(Index seed, const ChartLimits& limits) {
    const Index corner =
        *std::ranges::find_if(carrier_.sites()[seed].corners, [&](Index c) { return bare(c); });
    Chart chart = maker_.grow(corner / 3, limits, settled_);
    const bool overlaps = continue_overlapped(atlas_, chart);
    Patch patch = overlaps ? Patch{} : place_alone(chart);
    const auto offered = offer(carrier_, chart, settled_);
    if (overlaps) {
      patch = stitch(atlas_, seam_image_, offered).patch;
    }
    paste(atlas_, std::move(patch), offered);
    settle(chart);
  }

  Patch place_alone(Chart& chart) const {
    const Vec2 size = place_upright(carrier_, chart);
    if (options_.seed != default_seed) {
      const Vec2 share = random_point(options_.seed, atlas_.patches.size());
      const Vec2 period = texture_.repeating.size();
      chart.move({1, 0}, {share.x * period.x, share.y * period.y});
    } else if (texture_.single && is_whole_region(chart)) {
      constexpr double slack = 1.001;
      const Vec2 image = slack * texture_.single->size();
      if (size.x <= image.x && size.y <= image.y) {
        return {{}, true, {}, {}};
      }
    }
    continue_over_edge(carrier_, atlas_, chart);
    return {};
  }

  static bool is_whole_region(const Chart& chart) {
    return std::ranges::all_of(chart.points, &Chart::Point::inner);
  }

  void settle(const Chart& chart) {
    std::vector<Index> sites;
    for (const Chart::Point& point : chart.points) {
      const auto& corners = carrier_.sites()[point.site].corners;
      if (!settled_[point.site] &&
          std::ranges::none_of(corners, [&](Index c) { return bare(c); })) {
        settled_[point.site] = true;
        sites.push_back(point.site);
      }
    }
    settled_count_ += static_cast<double>(sites.size());
    seeds_.cover(sites);
  }

  const Carrier& carrier_;
  Index coat_;
  const Texture& texture_;
  const Options& options_;
  ChartLimits limits_;
  ChartMaker maker_;
  Seeds seeds_;
  SeamImage seam_image_;
  Atlas& atlas_;
  std::vector<bool> settled_;
  double settled_count_ = 0;
};

}  // namespace

void paste_patches(const Ground& ground, Atlas& atlas, Progress& progress) {
  Mapper(ground, atlas).run(progress);
}

}  // namespace moldwright::grain::detail

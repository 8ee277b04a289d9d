#include "moldwright/grain/detail/patches.hpp"

#include "moldwright/grain/detail/chart.hpp"
#include "moldwright/grain/detail/healing.hpp"
#include "moldwright/grain/detail/placement.hpp"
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
/// Where a chart lies does not depend on the seams, so each grows while the one before is pasted.
class Mapper {
 public:
  Mapper(const Ground& ground, Atlas& atlas)
      : ground_(ground),
        carrier_(ground.carrier),
        origin_(find_origin(ground)),
        limits_(patch_limits(carrier_.spacing())),
        maker_(carrier_),
        seeds_(carrier_, ground_.coat, limits_.strain, limits_.overlap),
        atlas_(atlas),
        settled_(carrier_.sites().size()),
        covered_(carrier_.triangle_count()) {
    const double step = carrier_.spacing() / cells_per_spacing;
    seam_image_ = {filtered(ground.texture.repeating, step, step), step};
    seam_image_.slope = steep_slope(seam_image_.heights, step);
  }

  void run(Progress& progress) {
    const bool marches = ground_.options.mapping == Mapping::march;
    const ChartLimits first_limits = marches ? march_limits(carrier_.spacing()) : limits_;
    const Index start = origin_ ? origin_->triangle : no_index;
    const Index first = origin_ ? carrier_.sites()[carrier_.site_at(3 * start)].region : no_index;
    std::vector<Index> regions = seeds_.regions();
    std::ranges::stable_partition(regions, [&](Index region) { return region == first; });
    for (const Index region : regions) {
      seeds_.enter(region);
      if (region == first) {
        add_chart(start, first_limits);
      } else if (marches) {
        add_chart(bare_triangle(seeds_.center(region)), first_limits);
      }
      for (Index seed = seeds_.next(settled_); seed != no_index; seed = seeds_.next(settled_)) {
        progress.report("mapping", settled_count_ / static_cast<double>(settled_.size()));
        add_chart(bare_triangle(seed), limits_);
      }
    }
    paste_waiting([] {});
    if (ground_.options.mapping == Mapping::patches) {
      heal_seams(atlas_, carrier_, ground_.coat, seam_image_, limits_, progress);
    }
  }

 private:
  struct Grown {
    Chart chart;
    std::vector<bool> settled;  ///< Before it.
  };

  bool bare(Index corner) const { return !covered_[corner / 3]; }

  Index bare_triangle(Index site) const {
    const auto& corners = carrier_.sites()[site].corners;
    return *std::ranges::find_if(corners, [&](Index c) { return bare(c); }) / 3;
  }

  void add_chart(Index seed, const ChartLimits& limits) {
    Grown next;
    paste_waiting([&] {
      next = {maker_.grow(seed, limits, settled_), settled_};
      settle(next.chart);
    });
    waiting_ = std::move(next);
  }

  void paste_waiting(const std::function<void()>& meanwhile) {
    if (!waiting_) {
      return meanwhile();
    }
    auto& [chart, settled] = *waiting_;
    const bool overlaps = continue_overlapped(atlas_, chart);
    Patch patch = overlaps ? Patch{} : place_alone(ground_, atlas_, origin_, chart);
    const auto offered = offer(carrier_, chart, settled);
    if (overlaps) {
      patch = stitch(atlas_, seam_image_, offered, meanwhile).patch;
    } else {
      meanwhile();
    }
    paste(atlas_, std::move(patch), offered);
  }

  void settle(const Chart& chart) {
    for (const Chart::Cell& cell : chart.cells) {
      if (std::ranges::all_of(cell.points,
                              [&](Index point) { return chart.points[point].inner; })) {
        covered_[cell.triangle] = true;
      }
    }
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

  const Ground& ground_;
  const Carrier& carrier_;
  std::optional<Anchor> origin_;
  ChartLimits limits_;
  ChartMaker maker_;
  Seeds seeds_;
  SeamImage seam_image_;
  Atlas& atlas_;
  std::vector<bool> settled_;
  std::vector<bool> covered_;  ///< By triangle.
  std::optional<Grown> waiting_;
  double settled_count_ = 0;
};

}  // namespace

void paste_patches(const Ground& ground, Atlas& atlas, Progress& progress) {
  Mapper(ground, atlas).run(progress);
}

}  // namespace moldwright::grain::detail

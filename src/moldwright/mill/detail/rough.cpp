#include <fmt/core.h>

#include <atomic>
#include <map>
#include <numeric>

#include "moldwright/core/parallel.hpp"
#include "moldwright/mill/detail/contours.hpp"
#include "moldwright/mill/detail/pocket.hpp"
#include "moldwright/mill/detail/rest.hpp"
#include "moldwright/mill/detail/spacing.hpp"
#include "moldwright/mill/detail/strategies.hpp"

namespace moldwright::mill::detail {
namespace {

// As shares of the cutter's diameter.
constexpr double default_stepover = 0.4;
constexpr double default_stepdown = 0.25;
constexpr double entry_gap = 0.03;

/// Each loop of a pocket is a call within that of the loop around it, and so takes stack.
constexpr int most_rings = 2000;
constexpr int most_levels = 10'000;

/// For each of the falling `levels`, where the tool of `setup` is in the part.
std::vector<Region> blocked_at(const Setup& setup, const std::vector<double>& levels) {
  const Weave weave(setup, setup.bounds,
                    std::max(setup.budget.cell, setup.options.tool.radius() / 6));
  std::vector<Region> blocked(levels.size());
  for_each_level(setup, weave, levels, [&](std::size_t i, const std::vector<Contour>& contours) {
    std::vector<Loop> loops(contours.size());
    for (std::size_t k = 0; k < loops.size(); ++k) {
      for (const Pass& pass : contours[k]) {
        std::ranges::transform(pass, std::back_inserter(loops[k]), xy);
      }
    }
    blocked[i] = enclosed_by(loops);
  });
  return blocked;
}

/// From where the cutter is over the faces to cut, or close enough beside them to clear a wall.
Region over_chosen_faces(const Setup& setup) {
  Options options = setup.options;
  options.tool = {};
  options.tool.diameter = 1.1 * setup.options.tool.diameter + 2 * std::max(options.leave, 0.0);
  options.leave = 0;
  options.faces.clear();
  options.bottom = setup.wanted_bounds.low.z - 1;
  const Setup shadow(setup.wanted(), options, setup.budget, setup.progress);
  return blocked_at(shadow, {shadow.floor})[0];
}

double stepdown_of(const Setup& setup) {
  const Options& options = setup.options;
  // The shank must come after the flutes have cut the level above to their full width.
  const std::span<const Body> bodies = setup.exact.cutter().bodies();
  const double most = bodies.size() > 1 ? bodies[1].base - options.tool.corner_radius : infinity;
  if (most < options.tolerance) {
    throw InputError(
        "the flutes are too short to rough with: the shank would meet the stock; raise "
        "--flute-length or --reach, or lower --tool-clearance");
  }
  if (options.stepdown && *options.stepdown > most) {
    throw InputError(fmt::format(
        "--stepdown {} would bring the shank or the holder into the stock; give at most {:.4g}",
        *options.stepdown, most));
  }
  return options.stepdown.value_or(std::min(default_stepdown * options.tool.diameter, most));
}

class Planner {
 public:
  Planner(const Setup& setup, const Pocketing& how) : setup_(setup), how_(how) {}

  /// The main levels, each followed by the flats between it and the one above.
  std::vector<Slab> plan(const std::vector<double>& main) {
    // The tool rests on a flat wherever it is free just above and blocked just below.
    const double under = 2 * setup_.budget.slack;
    std::vector<double> flats = flat_levels(setup_);
    std::erase_if(flats, [&](double flat) {
      return flat >= how_.stock.high.z - setup_.options.tolerance || flat - under < main.back();
    });
    std::vector<double> levels = main;
    for (const double flat : flats) {
      levels.insert(levels.end(), {flat, flat - under});
    }
    std::ranges::sort(levels, std::greater<>());
    const std::vector<Region> blocked = blocked_at(setup_, levels);
    const auto blocked_on = [&](double z) -> const Region& {
      return blocked[std::ranges::find(levels, z) - levels.begin()];
    };
    const Region window =
        setup_.is_limited() ? common(how_.window, over_chosen_faces(setup_)) : how_.window;

    std::vector<Slab> slabs;
    const double gap = entry_gap * setup_.options.tool.diameter;
    double above = how_.stock.high.z;
    double open_z = above + gap;
    for (const double z : main) {
      setup_.progress.report("planning levels", (how_.stock.high.z - z) / how_.stock.size().z);
      slabs.push_back({clear_of_stock(without(window, blocked_on(z)), z), z, open_z});
      remember(slabs.back());
      for (const double flat : flats) {
        if (flat > z + under / 2 && flat < above - under / 2) {
          const Region resting =
              without(common(window, blocked_on(flat - under)), blocked_on(flat));
          slabs.push_back({clear_of_stock(without_slivers(resting), flat), flat, open_z});
        }
      }
      above = z;
      open_z = z + how_.ridge() + gap;
    }
    return slabs;
  }

 private:
  /// On a slope, two levels that are nearly the same differ by a sliver.
  Region without_slivers(const Region& region) const {
    const double width = setup_.options.tool.radius() / 50;
    return common(region,
                  offset(offset(region, -width, how_.precision), 2 * width, how_.precision));
  }

  void remember(const Slab& slab) {
    if (setup_.exact.cutter().bodies().size() > 1) {
      Region cut;
      for (const Region& pocket : how_.pockets_of(slab.free)) {
        cut.insert(cut.end(), pocket.begin(), pocket.end());
      }
      standing_[slab.z] =
          without(rectangle(how_.stock), offset(cut, setup_.options.tool.radius(), how_.precision));
    }
  }

  /// The stock that the levels above have left is in the way of the shank and the holder too.
  Region clear_of_stock(Region free, double z) const {
    for (const Body& body : setup_.exact.cutter().bodies().subspan(1)) {
      const double cut_full_below = z + body.base - setup_.options.tool.corner_radius;
      const auto level = standing_.lower_bound(cut_full_below + setup_.budget.jump);
      if (z + body.base < how_.stock.high.z && level != standing_.end()) {
        const double radius = body.radius() - std::max(setup_.options.leave, 0.0);
        free = without(free, offset(level->second, radius, how_.precision));
      }
    }
    return free;
  }

  const Setup& setup_;
  const Pocketing& how_;
  std::map<double, Region, std::greater<>> standing_;  ///< The stock that each level leaves.
};

void require_room(const Setup& setup, Vec3 stock, double stepover, double stepdown) {
  const double diameter = setup.options.tool.diameter;
  // The advice is for the one that is farther below its default.
  const bool is_over = stepover / default_stepover <= stepdown / default_stepdown;
  Setup::require_points((stock.x + diameter) * (stock.y + diameter) * stock.z /
                            (stepover * stepdown * 4 * setup.budget.cell),
                        is_over ? "--stepover" : "--stepdown", is_over ? stepover : stepdown);
  const auto require = [](const char* option, double step, double length, int most,
                          const char* of) {
    if (length > most * step) {
      throw InputError(
          fmt::format("{} {:g} would take roughing over the limit of {} {}; give at least {:.2g}, "
                      "or less stock",
                      option, step, most, of, 1.06 * length / most));
    }
  };
  require("--stepover", stepover, (std::min(stock.x, stock.y) + diameter) / 2, most_rings,
          "loops within each other");
  require("--stepdown", stepdown, stock.z, most_levels, "levels");
}

/// Even steps from the top of the stock to the lowest place that there is to cut.
std::vector<double> main_levels(const Setup& setup, const Box& stock, double stepdown) {
  const double on_faces = setup.wanted_bounds.low.z + setup.options.leave + setup.budget.jump / 2;
  double lowest = std::max(setup.floor, stock.low.z);
  if (setup.is_limited() || std::abs(on_faces - lowest) < setup.budget.slack) {
    lowest = std::max(lowest, on_faces);
  }
  const double depth = stock.high.z - lowest;
  if (depth < setup.options.tolerance) {
    return {};
  }
  std::vector<double> levels(static_cast<std::size_t>(std::ceil(depth / stepdown)));
  for (std::size_t i = 0; i < levels.size(); ++i) {
    levels[i] = lowest + depth * static_cast<double>(levels.size() - 1 - i) /
                             static_cast<double>(levels.size());
  }
  return levels;
}

double feed_length(const nc::Toolpath& path) {
  double length = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    length += path[i].motion == nc::Motion::rapid ? 0 : distance(path[i - 1].to, path[i].to);
  }
  return length;
}

/// Each patch of the rest needs its own ramp, so with many of them the whole level is shorter.
Cleared clear_rest(const Pocketing& how, const Remains& remains, Slab slab, double& saved) {
  slab.remains = &remains;
  Cleared whole = how.clear(slab);
  slab.free = rest_of(how.setup, remains, slab);
  Cleared rest = how.clear(slab);
  saved = std::max(feed_length(whole.path) - feed_length(rest.path), 0.0);
  return saved > 0 ? std::move(rest) : std::move(whole);
}

}  // namespace

nc::Toolpath rough(const Setup& setup, const Remains* remains, Report& report, double& saved) {
  const Options& options = setup.options;
  const Box stock = options.stock.value_or(nc::Stock{}).around(setup.bounds);
  const double stepdown = stepdown_of(setup);
  const double stepover =
      options.stepover.value_or(options.scallop ? spacing_on(options, {0, 0, 1}, {1, 0, 0})
                                                : default_stepover * options.tool.diameter);
  require_room(setup, stock.size(), stepover, stepdown);
  const std::vector<double> levels = main_levels(setup, stock, stepdown);
  if (levels.empty()) {
    return {};
  }
  report.stepover = stepover;
  report.stepdown = stock.high.z - levels.front();

  const Pocketing how(setup, stock, stepover);
  const std::vector<Slab> slabs = Planner(setup, how).plan(levels);
  std::vector<Cleared> cleared(slabs.size());
  std::vector<double> spared(slabs.size());
  std::atomic<std::size_t> done = 0;
  parallel_for(slabs.size(), [&](std::size_t i) {
    cleared[i] =
        remains != nullptr ? clear_rest(how, *remains, slabs[i], spared[i]) : how.clear(slabs[i]);
    setup.progress.report("clearing",
                          static_cast<double>(++done) / static_cast<double>(slabs.size()));
  });
  saved = std::accumulate(spared.begin(), spared.end(), saved);
  nc::Toolpath path;
  for (const Cleared& slab : cleared) {
    path.insert(path.end(), slab.path.begin(), slab.path.end());
    report.passes += slab.passes;
  }
  return path;
}

}  // namespace moldwright::mill::detail

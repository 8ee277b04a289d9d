#include <map>
#include <ranges>
#include <tuple>

#include "moldwright/mesh/box_tree.hpp"
#include "moldwright/mill/detail/leftover.hpp"
#include "moldwright/mill/detail/pencil.hpp"
#include "moldwright/mill/detail/raster.hpp"
#include "moldwright/mill/detail/strategies.hpp"
#include "moldwright/mill/detail/waterline.hpp"

namespace moldwright::mill::detail {
namespace {

// Raster and waterlines each run this many degrees of slope into the other's area.
constexpr double overlap = 3;

// In spacings: the shortest waterline worth a link, and how far a touch-up runs past its spot.
constexpr double least_run = 4;

// Touch-ups halve the spacing, and then halve it again: a sixteenth of the scallop.
constexpr int rounds = 2;

// The share of the reached area that may keep more than the scallop.
constexpr double neglected_share = 0.002;

// Spots for each square of the spacing, and in all, by which ridges are looked for.
constexpr double spot_density = 3;
constexpr double fewest_spots = 20000;
constexpr double most_spots = 1e6;

/// Tells whether a place of the tip is near that of any of some spots.
class Vicinity {
 public:
  Vicinity(std::span<const Spot> spots, double reach) : tree_(boxes_of(spots, reach)) {}

  bool operator()(Vec3 tip, double /*rise*/) const {
    double bound = 1;
    tree_.search(
        [tip](const Box& box) {
          return box.meets({tip, tip}) ? 0.0 : infinity;
        },
        bound, [&](Index) { bound = 0; });
    return bound == 0;
  }

 private:
  static std::vector<Box> boxes_of(std::span<const Spot> spots, double reach) {
    std::vector<Box> boxes(spots.size());
    std::ranges::transform(spots, boxes.begin(), [reach](const Spot& spot) {
      return Box{spot.tip, spot.tip}.grown(reach);
    });
    return boxes;
  }

  mesh::BoxTree tree_;
};

class Finisher {
 public:
  Finisher(const Setup& setup, const Survey& survey, Report& report)
      : setup_(setup),
        raster_(setup, survey.reached),
        levels_(waterline_levels(setup, survey.reached)),
        spacing_(std::min(raster_.stepover(), levels_.least_step)) {
    require_room(setup, survey, levels_);
    weave_.emplace(setup, setup.wanted_bounds, setup.budget.cell);
    report.stepover = raster_.stepover();
    report.stepdown = levels_.least_step;
  }

  std::vector<Group> main_passes() const {
    const double steep = rise_of(setup_.options.steep_angle - overlap);
    const double shallow = rise_of(setup_.options.steep_angle + overlap);
    const double bridged = std::max(setup_.options.tool.radius(), least_run * spacing_);
    std::vector<Group> groups;
    groups.push_back(cut_levels(setup_, *weave_, levels_.heights, [&](std::size_t, double step) {
      return Trim{setup_, step, [steep](Vec3, double rise) { return rise <= steep; }, bridged,
                  least_run * spacing_};
    }));
    const Trim trim{setup_, raster_.stepover(),
                    [shallow](Vec3, double rise) { return rise >= shallow; }, bridged, spacing_};
    groups.push_back({raster_.cut(raster_.whole_lines(), trim)});
    return groups;
  }

  /// The spacing holds the scallop on a plane. In a hollow, at a crease and where the two patterns
  /// meet, more is left. So this measures what is left, and adds passes in between there.
  void touch_up(double area, std::vector<Group>& groups) const {
    const double count =
        std::clamp(spot_density * area / (spacing_ * spacing_), fewest_spots, most_spots);
    std::vector<Spot> spots = survey(setup_, static_cast<std::size_t>(count), 1).reached;
    const double neglected = neglected_share * static_cast<double>(spots.size());
    const double allowed = scallop_of(setup_.options) + setup_.budget.slack;
    // On a large part the spots are sparse, and a touch-up must run on to the next one.
    const double past = least_run * std::max(spacing_, spot_density * area / (count * spacing_));
    std::size_t measured = 0;
    for (int round = 0; round <= rounds; ++round) {
      const std::vector<double> left =
          leftover_at(setup_, std::span(groups).subspan(std::exchange(measured, groups.size())),
                      spots, allowed, 2 * allowed);
      std::erase_if(spots, [&](const Spot& spot) { return left[&spot - spots.data()] <= allowed; });
      if (static_cast<double>(spots.size()) <= neglected) {
        return;
      }
      if (round == 0) {
        // In a crease, one pass along it does what no spacing can.
        const Vicinity vicinity(spots, past);
        groups.push_back({along_creases(setup_, *weave_,
                                        {setup_, spacing_, std::cref(vicinity), 2 * past, past})});
        continue;
      }
      const auto steep = std::ranges::stable_partition(spots, [&](const Spot& spot) {
        return spot.normal.z > rise_of(setup_.options.steep_angle);
      });
      groups.push_back(levels_through(steep, 1 << round, past));
      groups.push_back(lines_through({spots.begin(), steep.begin()}, 1 << round, past));
    }
  }

 private:
  static double rise_of(double slope) { return std::cos(radians(slope)); }

  /// Each spot gets the nearest of the lines that divide a stepover into `parts`.
  Group lines_through(std::span<const Spot> spots, double parts, double past) const {
    std::vector<Raster::Stretch> wanted;
    for (const Spot& spot : spots) {
      const Raster::Stretch under = raster_.under(spot.tip);
      wanted.push_back(
          {std::round(under.line * parts) / parts, under.from - past, under.to + past});
    }
    std::ranges::sort(wanted, {},
                      [](const Raster::Stretch& s) { return std::tie(s.line, s.from); });
    std::vector<Raster::Stretch> joined;
    for (const Raster::Stretch& stretch : wanted) {
      if (!joined.empty() && joined.back().line == stretch.line &&
          stretch.from < joined.back().to + 2 * past) {
        joined.back().to = stretch.to;
      } else {
        joined.push_back(stretch);
      }
    }
    // They may climb a little further than the main raster, but not a wall.
    const double shallow = rise_of((setup_.options.steep_angle + 90) / 2);
    return {raster_.cut(joined, {setup_, raster_.stepover(),
                                 [shallow](Vec3, double rise) { return rise >= shallow; }, past})};
  }

  /// Likewise for levels.
  Group levels_through(std::span<const Spot> spots, double parts, double past) const {
    const std::vector<double>& main = levels_.heights;
    std::map<double, std::vector<Spot>, std::greater<>> places;
    for (const Spot& spot : spots) {
      const auto below = std::ranges::upper_bound(main, spot.tip.z, std::greater<>());
      if (below != main.begin() && below != main.end()) {
        const double step = (below[-1] - *below) / parts;
        places[*below + std::round((spot.tip.z - *below) / step) * step].push_back(spot);
      }
    }
    std::vector<double> heights(places.size());
    std::ranges::copy(std::views::keys(places), heights.begin());
    return cut_levels(setup_, *weave_, heights, [&](std::size_t level, double) {
      return Trim{setup_, spacing_, Vicinity(places.at(heights[level]), past), 2 * past};
    });
  }

  const Setup& setup_;
  Raster raster_;
  Levels levels_;
  double spacing_;
  std::optional<Weave> weave_;
};

}  // namespace

std::vector<Group> finish(const Setup& setup, const Survey& survey, Report& report) {
  const Finisher finisher(setup, survey, report);
  std::vector<Group> groups = finisher.main_passes();
  if (!setup.options.stepover && !setup.options.stepdown) {
    finisher.touch_up(mesh::area(setup.wanted()), groups);
  }
  return groups;
}

}  // namespace moldwright::mill::detail

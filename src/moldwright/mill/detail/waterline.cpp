#include "moldwright/mill/detail/waterline.hpp"

#include "moldwright/mill/detail/contours.hpp"
#include "moldwright/mill/detail/strategies.hpp"

namespace moldwright::mill::detail {

void require_room(const Setup& setup, const Survey& survey, const Levels& levels) {
  const double height = levels.heights.front() - levels.heights.back();
  if (height > 0) {
    const double length =
        survey.areas.reached * static_cast<double>(levels.heights.size()) / height;
    double sine = 0;
    for (const Spot& spot : survey.reached) {
      sine += norm(xy(spot.normal)) / static_cast<double>(survey.reached.size());
    }
    Setup::require_points(length * sine / setup.budget.cell, "--stepdown",
                          height / static_cast<double>(levels.heights.size() - 1));
  }
}

Group cut_levels(const Setup& setup, const Weave& weave, std::span<const double> levels,
                 const std::function<Trim(std::size_t level, double step)>& trim_at) {
  std::vector<std::vector<Pass>> cut(levels.size());
  for_each_level(setup, weave, levels, [&](std::size_t i, const std::vector<Contour>& contours) {
    const Trim trim = trim_at(i, i > 0 ? levels[i - 1] - levels[i] : 0);
    for (const Contour& contour : contours) {
      for (const Pass& pass : contour) {
        std::ranges::move(trim(pass), std::back_inserter(cut[i]));
      }
    }
  });
  Group group{{}, true};
  for (std::vector<Pass>& passes : cut) {
    std::ranges::move(passes, std::back_inserter(group.passes));
  }
  return group;
}

std::vector<Group> waterline(const Setup& setup, const Survey& survey, Report& report) {
  const Levels levels = waterline_levels(setup, survey.reached);
  require_room(setup, survey, levels);
  report.stepdown = levels.least_step;
  const Weave weave(setup, setup.wanted_bounds, setup.budget.cell);
  std::vector<Group> groups;
  groups.push_back(cut_levels(setup, weave, levels.heights, [&](std::size_t, double step) {
    return Trim{setup, step};
  }));
  return groups;
}

}  // namespace moldwright::mill::detail

#include "moldwright/mill/detail/strategies.hpp"

#include "moldwright/mill/detail/order.hpp"

namespace moldwright::mill::detail {

std::vector<Group> passes_on_mesh(const Setup& setup, const Survey& survey, Report& report) {
  switch (setup.options.strategy) {
    case Strategy::raster:
      return raster(setup, survey, report);
    case Strategy::waterline:
      return waterline(setup, survey, report);
    case Strategy::pencil:
      return pencil(setup);
    default:
      return finish(setup, survey, report);
  }
}

nc::Toolpath link_passes(const Setup& setup, std::vector<Group> groups, Report& report,
                         const Remains* remains) {
  for (const Group& group : groups) {
    report.passes += group.passes.size();
  }
  if (report.passes == 0) {
    return {};
  }
  const double spacing =
      std::max({report.stepover.value_or(0), report.stepdown.value_or(0), setup.budget.cell});
  return order_and_link(setup, std::move(groups), spacing, remains);
}

}  // namespace moldwright::mill::detail

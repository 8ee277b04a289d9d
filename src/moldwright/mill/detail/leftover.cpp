#include "moldwright/mill/detail/leftover.hpp"

#include "moldwright/core/parallel.hpp"
#include "moldwright/mill/detail/swept.hpp"

namespace moldwright::mill::detail {

std::vector<double> leftover_at(const Setup& setup, std::span<const Group> groups,
                                std::span<const Spot> spots, double negligible, double most) {
  constexpr std::size_t batch = 512;
  const Swept swept(setup.exact.cutter().end(), groups, setup.options.tolerance / 50);
  std::vector<double> left(spots.size());
  parallel_for((spots.size() + batch - 1) / batch, [&](std::size_t task) {
    setup.progress.check();
    for (std::size_t i = task * batch; i < std::min(spots.size(), (task + 1) * batch); ++i) {
      Swept::Near near;
      left[i] = swept.distance(spots[i].point, negligible, most, near);
    }
  });
  return left;
}

}  // namespace moldwright::mill::detail

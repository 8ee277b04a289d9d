#pragma once

#include <span>
#include <vector>

#include "moldwright/mill/detail/pass.hpp"
#include "moldwright/mill/detail/survey.hpp"

namespace moldwright::mill::detail {

/// For each spot, how far it is from all that the cutting end sweeps along the `groups`, mm.
/// Figures stop at `most`, and one below `negligible` may be too high up to that.
std::vector<double> leftover_at(const Setup& setup, std::span<const Group> groups,
                                std::span<const Spot> spots, double negligible, double most);

}  // namespace moldwright::mill::detail

#pragma once

#include <vector>

#include "moldwright/mill/detail/pass.hpp"
#include "moldwright/nc/toolpath.hpp"

namespace moldwright::mill::detail {

class Remains;

/// Cuts the groups in turn, going each time to the nearest pass that may come next. There must be a
/// pass. `spacing` is that of the passes, mm. There may be no `remains`.
nc::Toolpath order_and_link(const Setup& setup, std::vector<Group> groups, double spacing,
                            const Remains* remains);

}  // namespace moldwright::mill::detail

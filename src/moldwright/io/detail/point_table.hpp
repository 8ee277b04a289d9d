#pragma once

#include <string_view>
#include <vector>

#include "moldwright/core/vec.hpp"

namespace moldwright::io::detail {

/// The points of decoded XYZ, CSV or PTS text, in mm. One that was not measured is not finite.
/// `unit` is in mm, and is for columns whose header states none.
std::vector<Vec3> read_point_table(std::string_view text, double unit);

}  // namespace moldwright::io::detail

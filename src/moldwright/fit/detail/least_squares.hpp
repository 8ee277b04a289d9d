#pragma once

#include <optional>
#include <span>

#include "moldwright/fit/detail/chart.hpp"
#include "moldwright/fit/detail/sheet.hpp"

namespace moldwright::fit::detail {

/// The sheet over these knots that passes nearest to the points at the chart's parameters.
/// @throws GeometryError if the points do not settle it.
Sheet least_squares(Spans u, Spans v, std::span<const Vec3> points, const Chart& chart,
                    std::optional<double> smooth);

}  // namespace moldwright::fit::detail

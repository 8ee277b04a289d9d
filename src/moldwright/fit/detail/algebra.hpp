#pragma once

#include <array>
#include <span>
#include <vector>

#include "moldwright/core/vec.hpp"

namespace moldwright::fit::detail {

/// The mean of some points, and the axes along which they spread, the widest first.
struct Spread {
  Vec3 center;
  std::array<Vec3, 3> axes;
  std::array<double, 3> deviations{};
};

Spread spread_of(std::span<const Vec3> points);

/// The two leading eigenvectors of a symmetric matrix, each over the root of its eigenvalue.
std::vector<Vec2> leading_pair(const std::vector<std::vector<double>>& matrix);

}  // namespace moldwright::fit::detail

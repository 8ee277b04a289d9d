#pragma once

#include <span>
#include <utility>
#include <vector>

#include "moldwright/core/vec.hpp"

namespace moldwright::spline::detail {

/// A weighted sum of unknown points, and what it should be in each of several problems.
struct Equation {
  std::vector<std::pair<std::size_t, double>> terms;
  std::vector<Vec3> values;
};

/// For each problem, the `count` points that fit the equations best, by least squares.
/// @throws GeometryError if the equations do not settle them.
std::vector<std::vector<Vec3>> solve(std::span<const Equation> equations, std::size_t count);

}  // namespace moldwright::spline::detail

#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "moldwright/grain/detail/field.hpp"

/// The loops that run once for each vertex, in vector instructions chosen at run time. Every
/// choice gives the same bits.
namespace moldwright::grain::detail {

/// One value for each point of a batch. Its length is a multiple of `lane_block`.
using Lanes = std::vector<float>;
inline constexpr std::size_t lane_block = 8;

constexpr std::size_t padded(std::size_t count) {
  return (count + lane_block - 1) / lane_block * lane_block;
}

/// Points in a triangle, by their weights for corners 1 and 2.
struct Spots {
  std::size_t count = 0;
  Lanes u;
  Lanes v;

  Spots() = default;
  explicit Spots(std::span<const Vec2> points);
};

/// The linear function with these values at the corners.
void interpolate(const Spots& spots, const std::array<double, 3>& corners, Lanes& out);

/// The cubic function with these values at the nodes of a cubic triangle.
void interpolate(const Spots& spots, const std::array<double, 10>& nodes, Lanes& out);

/// One over the length of each vector.
void inverse_length(const std::array<Lanes, 3>& vectors, Lanes& out);

/// The field's values at points given in its own grid steps.
void sample(const Field& field, const Lanes& x, const Lanes& y, Lanes& out);

/// Each `sums[i]` becomes the sum over k of the square of `rows[k][i] - values[k]`. Their length is
/// a multiple of `lane_block`.
void sum_squared_differences(std::span<const float* const> rows, std::span<const float> values,
                             std::span<float> sums);

}  // namespace moldwright::grain::detail

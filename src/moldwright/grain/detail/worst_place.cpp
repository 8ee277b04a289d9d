#include "moldwright/grain/detail/worst_place.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace moldwright::grain::detail {
namespace {

/// A side is looked at this often for each step of the grid.
constexpr double looks_per_step = 1.5;
/// Nearer than this many steps to an end, a vertex would mend nothing.
constexpr double least_steps = 0.6;

std::int64_t floor_divided(std::int64_t a, std::int64_t b) {
  return a / b - (a % b < 0 ? 1 : 0);
}

/// The first and the last column of a row that lie in the facet.
std::array<int, 2> columns_in(const std::array<Node, 3>& nodes, int row, int last) {
  std::array<std::int64_t, 2> range{0, last};
  for (int k = 0; k < 3; ++k) {
    const Node a = nodes[k];
    const Node b = nodes[(k + 1) % 3];
    // Column i is inside if this is at least i times the next.
    const std::int64_t at_zero = turn(a, b, {0, row * node_scale});
    const std::int64_t per_column = (b.v - a.v) * node_scale;
    if (per_column > 0) {
      range[1] = std::min(range[1], floor_divided(at_zero, per_column));
    } else if (per_column < 0) {
      range[0] = std::max(range[0], -floor_divided(at_zero, -per_column));
    }
  }
  return range[0] <= range[1] ? std::array{static_cast<int>(range[0]), static_cast<int>(range[1])}
                              : std::array{0, -1};
}

/// The square of each sample's distance from a line, for what is allowed. Returns the largest.
float measure_row(const ReliefGrid& grid, std::size_t first, Vec3 start, Vec3 step,
                  std::span<float> squares) {
  const auto single = [](Vec3 v) {
    return std::array{static_cast<float>(v.x), static_cast<float>(v.y), static_cast<float>(v.z)};
  };
  const auto [x0, y0, z0] = single(start);
  const auto [dx, dy, dz] = single(step);
  const float* const xs = &grid.samples().x[first];
  const float* const ys = &grid.samples().y[first];
  const float* const zs = &grid.samples().z[first];
  const float* const strictness = &grid.strictness()[first];
  float* __restrict const out = squares.data();
  std::int32_t largest = 0;
  for (int i = 0; i < static_cast<int>(squares.size()); ++i) {
    const auto t = static_cast<float>(i);
    const float x = xs[i] - x0 - t * dx;
    const float y = ys[i] - y0 - t * dy;
    const float z = zs[i] - z0 - t * dz;
    out[i] = (x * x + y * y + z * z) * strictness[i];
    largest = std::max(largest, std::bit_cast<std::int32_t>(out[i]));
  }
  return std::bit_cast<float>(largest);
}

}  // namespace

WorstPlace worst_sample(const ReliefGrid& grid, const Facet& facet) {
  const auto& [a, b, c] = facet.nodes;
  const auto real = [](std::int64_t value) { return static_cast<double>(value); };
  const Vec3 first = (facet.corners[1] - facet.corners[0]) / real(turn(a, b, c));
  const Vec3 second = (facet.corners[2] - facet.corners[0]) / real(turn(a, b, c));
  const Vec3 by_u = real(c.v - a.v) * first - real(b.v - a.v) * second;
  const Vec3 by_v = real(b.u - a.u) * second - real(c.u - a.u) * first;
  const auto image_at = [&](Node node) {
    return facet.corners[0] + real(node.u - a.u) * by_u + real(node.v - a.v) * by_v;
  };
  const double slope = facet.slope;
  thread_local std::vector<float> squares;
  squares.resize(grid.n() + 1);
  WorstPlace worst{1, {}};
  const auto [low, high] = std::minmax({a.v, b.v, c.v});
  for (auto j = static_cast<int>((low + node_scale - 1) / node_scale); j * node_scale <= high;
       ++j) {
    const auto [from, to] = columns_in(facet.nodes, j, grid.n() - j);
    const auto row = std::span(squares).first(to - from + 1);
    const float largest =
        measure_row(grid, grid.index(from, j), image_at({from * node_scale, j * node_scale}),
                    node_scale * by_u, row);
    const double least = slope <= 1 ? largest : 0;
    for (int i = from; i <= to && largest > worst.excess * worst.excess; ++i) {
      if (row[i - from] >= least && row[i - from] > worst.excess * worst.excess) {
        const Node node{i * node_scale, j * node_scale};
        const std::size_t sample = grid.index(i, j);
        const double excess =
            deviation(grid.samples().at(sample), image_at(node), facet.corners, slope) *
            std::sqrt(grid.strictness()[sample]);
        worst = excess > worst.excess ? WorstPlace{excess, node, sample} : worst;
      }
    }
  }
  return worst;
}

WorstPlace worst_on_side(const ReliefGrid& grid, const Facet& facet, int side) {
  const int next = (side + 1) % 3;
  const auto in_steps = [](Node node) {
    return Vec2{static_cast<double>(node.u), static_cast<double>(node.v)} / node_scale;
  };
  const Vec2 from = in_steps(facet.nodes[side]);
  const Vec2 way = in_steps(facet.nodes[next]) - from;
  const double steps = std::max({std::abs(way.x), std::abs(way.y), std::abs(way.x + way.y)});
  const auto looks = static_cast<int>(std::ceil(looks_per_step * steps));
  const double slope = facet.slope;
  WorstPlace worst{1, {}};
  for (int look = 1; look < looks; ++look) {
    const double t = 1.0 * look / looks;
    const Vec2 at = from + t * way;
    const auto [point, allowed] = grid.between(at / grid.n());
    const Vec3 image = lerp(facet.corners[side], facet.corners[next], t);
    if (squared_norm(point - image) > allowed * allowed &&
        std::min(t, 1 - t) * steps >= least_steps) {
      const double excess = deviation(point, image, facet.corners, slope) / allowed;
      if (excess > worst.excess) {
        worst = {
            excess, {std::llround(at.x * node_scale), std::llround(at.y * node_scale)}, 0, side};
      }
    }
  }
  return worst;
}

}  // namespace moldwright::grain::detail

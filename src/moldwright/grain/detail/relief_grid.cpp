#include "moldwright/grain/detail/relief_grid.hpp"

#include <algorithm>
#include <cmath>

namespace moldwright::grain::detail {
namespace {

/// Samples that are worked out at once.
constexpr std::size_t batch_size = 2048;
/// The ways to a sample's neighbors, counterclockwise.
constexpr std::array<std::array<int, 2>, 6> neighbors{
    {{1, 0}, {0, 1}, {-1, 1}, {-1, 0}, {0, -1}, {1, -1}}};

Vec2 as_vector(std::array<int, 2> step) {
  return {1.0 * step[0], 1.0 * step[1]};
}

/// The two neighbors that a way leads between, and the weight of the second.
struct Between {
  std::array<std::array<int, 2>, 2> steps{};
  double share = 0;
};

Between neighbors_toward(Vec2 way) {
  for (std::size_t k = 0; k < neighbors.size(); ++k) {
    const std::array steps{neighbors[k], neighbors[(k + 1) % neighbors.size()]};
    const double first = cross(way, as_vector(steps[1]));
    const double second = cross(as_vector(steps[0]), way);
    if (first > 0 && second >= 0) {
      return {steps, second / (first + second)};
    }
  }
  return {{neighbors[0], neighbors[1]}, 0};
}

}  // namespace

struct ReliefGrid::Memory {
  Samples samples;
  std::vector<float> strictness;
  // Only where ramps may run. A rise is negative if it sinks.
  std::vector<float> whole;
  std::vector<float> trimmed;
  std::vector<std::array<float, 3>> fall;  ///< Where a sample goes if it loses all of its rise.

  static Memory& of_thread() {
    thread_local Memory memory;
    return memory;
  }
};

ReliefGrid::ReliefGrid(const Target& target, Index triangle)
    : target_(target),
      triangle_(triangle),
      frame_(target.plan(), triangle),
      slopes_(target.ramps().slopes(triangle)),
      budget_(target.budget(triangle)),
      memory_(Memory::of_thread()),
      samples_(memory_.samples),
      strictness_(memory_.strictness) {
  const auto [a, b, c] = target.carrier().mesh().corners(triangle);
  target.resolve(triangle, std::max({distance(a, b), distance(b, c), distance(c, a)}), [&](int n) {
    n_ = n;
    evaluate();
    return find_residuals();
  });
  if (slopes_.any) {
    trim();
  }
  strictness_.assign(samples_.x.size(), 0);
  const auto budget = static_cast<float>(budget_);
  for (int j = 1; j < n_; ++j) {
    for (std::size_t s = index(1, j); s < index(n_ - j, j); ++s) {
      strictness_[s] = 1 / ((budget - samples_.residual[s]) * (budget - samples_.residual[s]));
    }
  }
}

void ReliefGrid::evaluate() {
  const Relief& relief = target_.plan().relief();
  samples_.assign(index(0, n_) + 1);
  if (slopes_.any) {
    memory_.whole.resize(samples_.x.size());
    memory_.fall.resize(samples_.x.size());
  }
  std::vector<Vec2> spots;
  std::vector<Point> points;
  const double step = 1.0 / n_;
  for (int first = 0, end = 0; first <= n_; first = end) {
    for (spots.clear(); end <= n_ && spots.size() < batch_size; ++end) {
      for (int i = 0; i <= n_ - end; ++i) {
        spots.push_back({i * step, end * step});
      }
    }
    points.resize(spots.size());
    relief.evaluate(triangle_, Spots(spots), points);
    auto point = points.begin();
    for (int j = first; j < end; ++j) {
      for (std::size_t s = index(0, j); s <= index(n_ - j, j); ++s, ++point) {
        const Vec3 position = relief.position(*point);
        samples_.set(s, frame_.local(position));
        if (slopes_.any) {
          memory_.whole[s] = target_.ramps().way_of(triangle_, *point) * point->rise.released;
          point->rise.released = 0;
          const Vec3 fall = frame_.turn(relief.position(*point) - position);
          memory_.fall[s] = {static_cast<float>(fall.x), static_cast<float>(fall.y),
                             static_cast<float>(fall.z)};
        }
      }
    }
  }
}

void ReliefGrid::trim() {
  memory_.trimmed = memory_.whole;
  trim_border();
  const Vec3 climbs = slopes_.climbs;
  for (const float half : {1.0F, -1.0F}) {
    if (std::max({half * climbs.x, half * climbs.y, half * climbs.z}) > 0) {
      trim_inside(half, 1);
      if (target_.plan().shell().sinks()) {
        trim_inside(half, -1);
      }
    }
  }
  bool has_ramps = false;
  for (int j = 0; j <= n_; ++j) {
    for (std::size_t s = index(0, j); s <= index(n_ - j, j); ++s) {
      if (memory_.trimmed[s] != memory_.whole[s]) {
        const auto [x, y, z] = memory_.fall[s];
        samples_.set(s,
                     samples_.at(s) + (1 - memory_.trimmed[s] / memory_.whole[s]) * Vec3{x, y, z});
        has_ramps = true;
      }
    }
  }
  if (has_ramps) {
    std::ranges::fill(samples_.residual, 0);
    find_residuals();
    samples_.limit_residuals(budget_);
  }
}

void ReliefGrid::trim_border() {
  std::vector<Vec2> spots;
  std::vector<std::size_t> indices;
  for (int k = 0; k < n_; ++k) {
    for (const auto& [i, j] : {std::pair(k, 0), std::pair(n_ - k, k), std::pair(0, n_ - k)}) {
      spots.push_back(as_vector({i, j}) / n_);
      indices.push_back(index(i, j));
    }
  }
  std::vector<Point> points(spots.size());
  target_.plan().relief().evaluate(triangle_, Spots(spots), points);
  target_.ramps().trim(triangle_, spots, points, target_.step(triangle_));
  for (std::size_t k = 0; k < points.size(); ++k) {
    const float whole = memory_.whole[indices[k]];
    memory_.trimmed[indices[k]] =
        std::copysign(std::min(points[k].rise.released, std::abs(whole)), whole);
  }
}

// Each sample comes after the two that lie toward the foot of its ramp.
void ReliefGrid::trim_inside(float half, float way) {
  const auto [a, b, c] = target_.carrier().mesh().corners(triangle_);
  const Vec3 normal = cross(b - a, c - a);
  const Vec3 down = -half * way * slopes_.along;
  const auto [steps, share] =
      neighbors_toward({dot(down, cross(c - a, normal)), dot(down, cross(normal, b - a))});
  const Vec2 reach = ((1 - share) * as_vector(steps[0]) + share * as_vector(steps[1])) / n_;
  const double length = norm(reach.x * (b - a) + reach.y * (c - a));
  const bool rows_fall = std::max(steps[0][1], steps[1][1]) > 0;
  const bool columns_fall = steps[0] == neighbors[0] || steps[1] == neighbors[0];
  std::vector<float>& rises = memory_.trimmed;
  for (int row = 1; row < n_; ++row) {
    const int j = rows_fall ? n_ - row : row;
    for (int column = 1; column < n_ - j; ++column) {
      const int i = columns_fall ? n_ - j - column : column;
      const double climb = half * length * slopes_.climb_at(as_vector({i, j}) / n_);
      if (climb > 0) {
        const auto foot = [&](std::array<int, 2> step) {
          return std::max(way * rises[index(i + step[0], j + step[1])], 0.0F);
        };
        const double most = (1 - share) * foot(steps[0]) + share * foot(steps[1]) + climb;
        rises[index(i, j)] = way * std::min(way * rises[index(i, j)], static_cast<float>(most));
      }
    }
  }
}

double ReliefGrid::find_residuals() {
  const auto [a, b, c] = target_.carrier().mesh().corners(triangle_);
  float largest = 0;
  for (int j = 0; j + 3 <= n_; ++j) {
    const std::size_t count = n_ - j - 2;
    largest = std::max({largest, samples_.add_residuals(index(1, j), count, 1, distance(a, b) / n_),
                        samples_.add_residuals(index(0, j + 1), count, n_ + 1, distance(a, c) / n_),
                        samples_.add_residuals(index(2, j + 1), count, n_, distance(b, c) / n_)});
  }
  return largest;
}

ReliefGrid::Cell ReliefGrid::cell_at(Vec2 spot) const {
  const int j = std::clamp(static_cast<int>(spot.y * n_), 0, n_ - 1);
  const int i = std::clamp(static_cast<int>(spot.x * n_), 0, n_ - 1 - j);
  const Vec2 in = n_ * spot - as_vector({i, j});
  if (in.x + in.y <= 1 || i + j == n_ - 1) {
    return {{index(i, j), index(i + 1, j), index(i, j + 1)}, {1 - in.x - in.y, in.x, in.y}};
  }
  return {{index(i + 1, j + 1), index(i + 1, j), index(i, j + 1)},
          {in.x + in.y - 1, 1 - in.y, 1 - in.x}};
}

std::pair<Vec3, double> ReliefGrid::between(Vec2 spot) const {
  const auto [corners, weights] = cell_at(spot);
  Vec3 point;
  double allowed = budget_;
  for (int k = 0; k < 3; ++k) {
    point += weights[k] * samples_.at(corners[k]);
    allowed -= weights[k] * samples_.residual[corners[k]];
  }
  return {point, allowed};
}

std::pair<Point, bool> ReliefGrid::vertex_at(Vec2 spot) const {
  Point point;
  target_.plan().relief().evaluate(triangle_, Spots({&spot, 1}), {&point, 1});
  if (!slopes_.any) {
    return {point, false};
  }
  const auto [corners, weights] = cell_at(spot);
  double left = 0;
  bool on_ramp = false;
  for (int k = 0; k < 3; ++k) {
    left += weights[k] * std::abs(memory_.trimmed[corners[k]]);
    on_ramp = on_ramp || memory_.trimmed[corners[k]] != memory_.whole[corners[k]];
  }
  on_ramp = on_ramp && left < point.rise.released;
  point.rise.released = on_ramp ? static_cast<float>(left) : point.rise.released;
  return {point, on_ramp};
}

}  // namespace moldwright::grain::detail

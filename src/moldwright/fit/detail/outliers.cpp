#include "moldwright/fit/detail/outliers.hpp"

#include <numeric>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/fit/detail/algebra.hpp"
#include "moldwright/fit/detail/band.hpp"
#include "moldwright/fit/detail/blocks.hpp"
#include "moldwright/fit/detail/neighbors.hpp"

namespace moldwright::fit::detail {
namespace {

constexpr std::size_t neighbor_count = 24;
constexpr int terms = 6;

/// An outlier hides those next to it until it is gone.
constexpr int most_passes = 4;

/// Of a neighborhood's radius: the least noise assumed, so that rounding rejects nothing.
constexpr double least_noise = 2e-3;

/// Points farther apart than this many of the smaller of their radii belong to different clumps.
constexpr double clump_gap = 2.5;

/// A clump with fewer points, and under a hundredth of them all, is not part of the surface.
constexpr std::size_t least_clump = 200;

/// How a point stands to the quadric of its neighbors.
struct Standing {
  double off = 0;    ///< Its distance, less what reaching out from the neighbors explains.
  double noise = 0;  ///< The neighbors' own.
  double radius = 0;
};

Standing standing_of(Vec3 point, const std::vector<Vec3>& near) {
  const Spread spread = spread_of(near);
  const double radius = distance(point, near.back());
  if (!(spread.deviations[0] > 0)) {
    return {0, 0, radius};
  }
  const auto powers = [&](Vec3 at) {
    const double x = dot(at - spread.center, spread.axes[0]) / spread.deviations[0];
    const double y = dot(at - spread.center, spread.axes[1]) / spread.deviations[0];
    return std::vector{1.0, x, y, x * x, x * y, y * y};
  };
  const auto height = [&](Vec3 at) { return dot(at - spread.center, spread.axes[2]); };
  Band matrix(terms, terms);
  std::vector<double> quadric(terms);
  double squares = 0;
  for (const Vec3 other : near) {
    const std::vector<double> row = powers(other);
    for (int i = 0; i < terms; ++i) {
      quadric[i] += row[i] * height(other);
      for (int j = 0; j <= i; ++j) {
        matrix.at(i, j) += row[i] * row[j] + (i == j ? 1e-4 : 0);  // Neighbors may be in a row.
      }
    }
    squares += height(other) * height(other);
  }
  const auto product = [](const auto& a, const auto& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  };
  const std::vector<double> moments = quadric;
  matrix.factor();
  matrix.solve(quadric);
  const std::vector<double> own = powers(point);
  std::vector<double> leverage = own;
  matrix.solve(leverage);
  const double left = std::max(0.0, squares - product(moments, quadric));
  return {std::abs(height(point) - product(own, quadric)) / std::sqrt(1 + product(own, leverage)),
          std::sqrt(left / static_cast<double>(near.size() - terms)), radius};
}

double median(const std::vector<Standing>& standings, double Standing::*member) {
  std::vector<double> values(standings.size());
  std::ranges::transform(standings, values.begin(), member);
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

std::vector<bool> in_small_clumps(std::span<const Vec3> points, const Neighbors& neighbors,
                                  const std::vector<Standing>& standings) {
  DisjointSets clumps(points.size());
  for (std::uint32_t i = 0; i < points.size(); ++i) {
    for (const std::uint32_t other : neighbors.nearest(points[i], neighbor_count + 1)) {
      if (distance(points[i], points[other]) <=
          clump_gap * std::min(standings[i].radius, standings[other].radius)) {
        clumps.join(i, other);
      }
    }
  }
  std::vector<std::size_t> sizes(points.size());
  for (std::uint32_t i = 0; i < points.size(); ++i) {
    ++sizes[clumps.find(i)];
  }
  std::vector<bool> small(points.size());
  // If no clump holds most points, they are rows or patches of one surface.
  if (2 * std::ranges::max(sizes) > points.size()) {
    for (std::uint32_t i = 0; i < points.size(); ++i) {
      small[i] = sizes[clumps.find(i)] < std::min(least_clump, points.size() / 100);
    }
  }
  return small;
}

std::vector<bool> one_pass(std::span<const Vec3> points, double limit) {
  const Neighbors neighbors(points);
  std::vector<Standing> standings(points.size());
  for_each_point(points.size(), [&](std::size_t i) {
    auto near = neighbors.nearest(points[i], neighbor_count + 1);
    near.erase(near.begin());
    standings[i] = standing_of(points[i], chosen(points, near));
  });
  const double noise = median(standings, &Standing::noise);
  std::vector<bool> out = in_small_clumps(points, neighbors, standings);
  for (std::size_t i = 0; i < points.size(); ++i) {
    out[i] = out[i] || standings[i].off > limit * std::max({noise, standings[i].noise,
                                                            least_noise * standings[i].radius});
  }
  return out;
}

}  // namespace

std::vector<std::size_t> find_outliers(std::span<const Vec3> points, double limit,
                                       Progress& progress) {
  std::vector<std::uint32_t> kept = spread_choice(points.size(), points.size());
  std::vector<std::size_t> rejected;
  for (int pass = 0; pass < most_passes && kept.size() > 2 * neighbor_count; ++pass) {
    progress.report("finding outliers", 1.0 * pass / most_passes);
    const std::vector<bool> out = one_pass(chosen(points, kept), limit);
    std::vector<std::uint32_t> left;
    for (std::size_t i = 0; i < kept.size(); ++i) {
      out[i] ? rejected.push_back(kept[i]) : left.push_back(kept[i]);
    }
    if (left.size() == kept.size()) {
      break;
    }
    kept = std::move(left);
  }
  std::ranges::sort(rejected);
  return rejected;
}

}  // namespace moldwright::fit::detail

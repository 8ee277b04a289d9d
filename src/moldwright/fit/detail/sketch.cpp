#include "moldwright/fit/detail/sketch.hpp"

#include <queue>

#include "moldwright/fit/detail/algebra.hpp"
#include "moldwright/fit/detail/blocks.hpp"
#include "moldwright/fit/detail/neighbors.hpp"

namespace moldwright::fit::detail {
namespace {

constexpr std::size_t sketch_points = 4000;
constexpr std::size_t neighbor_count = 12;
constexpr std::size_t landmark_count = 48;

/// A point with this many times the usual reach is a stray, and says nothing of the shape.
constexpr double stray_reach = 3;

/// Points farther apart than this many reaches are not on one piece of surface.
constexpr double other_layer = 1.5;

/// Layers may lie nearer than that. They show as more than this share of such pairs a reach apart,
/// where steep walls give fewer.
constexpr double walls_share = 0.2;

/// Of their length: neighbors that spread less than this are in a row.
constexpr double row_breadth = 0.25;

/// How strongly the steepest normals outweigh the rest in the choice of a view.
constexpr double steepness_weight = 6;

/// Degrees from a view. Beyond this, a projection has too few parameters for the surface.
constexpr double steep_angle = 72;

using Entry = std::pair<double, std::uint32_t>;
using Queue = std::priority_queue<Entry, std::vector<Entry>, std::greater<>>;

std::vector<Vec3> lifted(std::span<const Vec2> uv) {
  std::vector<Vec3> result;
  for (const Vec2 at : uv) {
    result.push_back({at.x, at.y, 0});
  }
  return result;
}

}  // namespace

Sketch::Sketch(std::span<const Vec3> all)
    : points_(chosen(all, spread_choice(all.size(), sketch_points))) {
  // A mesh's corners or a pole may bring one point many times.
  std::vector<Vec3> different;
  {
    const Neighbors neighbors(points_);
    for (std::uint32_t i = 0; i < points_.size(); ++i) {
      if (neighbors.nearest(points_[i], 1)[0] == i) {
        different.push_back(points_[i]);
      }
    }
  }
  points_ = std::move(different);
  const Neighbors neighbors(points_);
  links_.resize(points_.size());
  for (std::uint32_t i = 0; i < points_.size(); ++i) {
    const auto near = neighbors.nearest(points_[i], neighbor_count + 1);
    reach_.push_back(distance(points_[i], points_[near.back()]));
    for (const std::uint32_t other : near) {
      if (other != i && std::ranges::find(links_[i], other) == links_[i].end()) {
        links_[i].push_back(other);
        links_[other].push_back(i);
      }
    }
  }
  std::vector<double> reaches = reach_;
  std::ranges::sort(reaches);
  usual_reach_ = reaches[reaches.size() / 2];
  normals_ = normals();
}

/// All on one side: each takes its side from the neighbor that it is most nearly parallel to.
std::vector<Vec3> Sketch::normals() const {
  const Vec3 across = spread_of(points_).axes[2];
  std::vector<Vec3> normals;
  for (std::uint32_t i = 0; i < points_.size(); ++i) {
    std::vector<Vec3> near = chosen<Vec3>(points_, links_[i]);
    near.push_back(points_[i]);
    const Spread spread = spread_of(near);
    // Neighbors along one scan line tell only one way in which the surface runs.
    const bool in_a_row = spread.deviations[1] < row_breadth * spread.deviations[0];
    normals.push_back(in_a_row ? normalized(across - dot(across, spread.axes[0]) * spread.axes[0])
                               : spread.axes[2]);
  }
  std::vector<bool> done(points_.size());
  std::vector<double> doubt(points_.size(), infinity);
  std::vector<Vec3> like(points_.size(), across);
  for (std::uint32_t seed = 0; seed < points_.size(); ++seed) {
    Queue queue;
    for (queue.emplace(0, seed); !queue.empty();) {
      const std::uint32_t at = queue.top().second;
      queue.pop();
      if (done[at]) {
        continue;
      }
      done[at] = true;
      normals[at] = dot(normals[at], like[at]) < 0 ? -normals[at] : normals[at];
      for (const std::uint32_t next : links_[at]) {
        const double turn = 1 - std::abs(dot(normals[at], normals[next]));
        if (turn < doubt[next]) {
          doubt[next] = turn;
          like[next] = normals[at];
          queue.emplace(turn, next);
        }
      }
    }
  }
  return normals;
}

Vec3 Sketch::best_view() const {
  Vec3 view;
  for (const Vec3 normal : normals_) {
    view += normal;
  }
  view = normalized(view);
  constexpr int rounds = 40;
  for (int round = 0; round < rounds; ++round) {
    Vec3 pull;
    double total = 0;
    for (const Vec3 normal : normals_) {
      const double weight = std::exp(-steepness_weight * dot(normal, view));
      pull += weight * normal;
      total += weight;
    }
    view = normalized(view + pull / (total * steepness_weight));
  }
  return view;
}

double Sketch::steep_share(Vec3 view) const {
  const auto steep = std::ranges::count_if(normals_, [&](Vec3 normal) {
    return std::abs(dot(normal, view)) < std::cos(radians(steep_angle));
  });
  return static_cast<double>(steep) / static_cast<double>(normals_.size());
}

Fold Sketch::fold_of(std::span<const Vec2> uv) const {
  const std::vector<Vec3> flat = lifted(uv);
  const Neighbors neighbors(flat);
  const auto stray = [&](std::uint32_t i) { return reach_[i] > stray_reach * usual_reach_; };
  Fold fold;
  double widest = 0;
  double close_share = 0;
  for (std::uint32_t i = 0; i < flat.size(); ++i) {
    const auto near = neighbors.nearest(flat[i], 2);
    const std::uint32_t other = near[0] == i ? near.back() : near[0];
    const double apart = distance(points_[i], points_[other]);
    const double reach = std::max(reach_[i], reach_[other]);
    if (!stray(i) && !stray(other) && apart > reach) {
      close_share += 1 / static_cast<double>(flat.size());
      fold.share += apart > other_layer * reach ? 1 / static_cast<double>(flat.size()) : 0;
      fold.place = apart > widest ? points_[i] : fold.place;
      widest = std::max(widest, apart);
    }
  }
  fold.share = std::max(fold.share, close_share - walls_share);
  return fold;
}

std::vector<double> Sketch::distances_from(std::uint32_t start) const {
  std::vector<double> lengths(points_.size(), infinity);
  lengths[start] = 0;
  std::vector<std::uint32_t> before(points_.size(), start);
  Queue queue;
  for (queue.emplace(0, start); !queue.empty();) {
    const auto [length, at] = queue.top();
    queue.pop();
    for (const std::uint32_t next : links_[at]) {
      // Cutting the last corner takes most of the zigzag out of a path.
      const double farther =
          std::max(length, lengths[before[at]] + distance(points_[before[at]], points_[next]));
      if (farther < lengths[next]) {
        lengths[next] = farther;
        before[next] = at;
        queue.emplace(farther, next);
      }
    }
  }
  // An island is reached through the air.
  for (std::uint32_t i = 0; i < points_.size(); ++i) {
    lengths[i] = lengths[i] < infinity ? lengths[i] : distance(points_[start], points_[i]);
  }
  return lengths;
}

// De Silva and Tenenbaum, "Sparse multidimensional scaling using landmark points".
std::vector<Vec2> Sketch::unrolled() const {
  const auto landmarks = spread_choice(points_.size(), landmark_count);
  const auto count = static_cast<double>(landmarks.size());
  std::vector<std::vector<double>> squares;
  std::vector<double> means;
  double mean = 0;
  for (const std::uint32_t landmark : landmarks) {
    auto& row = squares.emplace_back(distances_from(landmark));
    std::ranges::for_each(row, [](double& length) { length *= length; });
    means.push_back(0);
    for (const std::uint32_t other : landmarks) {
      means.back() += row[other] / count;
    }
    mean += means.back() / count;
  }
  std::vector<std::vector<double>> products(landmarks.size());
  for (std::size_t a = 0; a < landmarks.size(); ++a) {
    for (std::size_t b = 0; b < landmarks.size(); ++b) {
      products[a].push_back((means[a] + means[b] - mean - squares[a][landmarks[b]]) / 2);
    }
  }
  const std::vector<Vec2> axes = leading_pair(products);
  std::vector<Vec2> uv(points_.size());
  for (std::size_t a = 0; a < landmarks.size(); ++a) {
    for (std::size_t i = 0; i < points_.size(); ++i) {
      uv[i] += (means[a] - squares[a][i]) / 2 * axes[a];
    }
  }
  return uv;
}

// Around each point, the parameters are fitted as a linear function over the tangent plane. That
// also evens out the zigzag of the paths that they came from.
std::vector<Vec2> Sketch::spread_to(std::span<const Vec3> all, std::span<const Vec2> uv) const {
  const Neighbors neighbors(points_);
  std::vector<Vec2> result(all.size());
  for_each_point(all.size(), [&](std::size_t i) {
    const auto near = neighbors.nearest(all[i], 2 * neighbor_count);
    const Spread spread = spread_of(chosen<Vec3>(points_, near));
    for (const std::uint32_t other : near) {
      double weight = 1;
      for (int k = 0; k < 2; ++k) {
        if (spread.deviations[k] > 0.1 * spread.deviations[0]) {
          weight += dot(all[i] - spread.center, spread.axes[k]) *
                    dot(points_[other] - spread.center, spread.axes[k]) /
                    (spread.deviations[k] * spread.deviations[k]);
        }
      }
      result[i] += weight / static_cast<double>(near.size()) * uv[other];
    }
  });
  return result;
}

}  // namespace moldwright::fit::detail

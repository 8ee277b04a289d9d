#include "moldwright/lod/detail/recognition/shell.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_set>

namespace moldwright::lod::recognition {
namespace {

/// Gaussian noise takes one vertex in 150,000 farther than this many standard deviations.
constexpr double noise_reach = 4.5;

/// As a share of the part's size, the edges of CAD models lie about this far from their faces.
constexpr double least_flatness = 1e-5;

/// What is rougher than this share of the part's size is its shape, and not noise.
constexpr double most_noise = 1e-3;

/// A base is at least a square of this many times the flatness.
constexpr double least_base_side = 10;

/// This many edges give the noise to about 2%.
constexpr Index noise_samples = 20000;

/// How far the four vertices around an edge must move to lie in a plane.
double bend_at(const Shell& shell, Index side) {
  const Vec3 a = shell.start(side);
  const Vec3 b = shell.along(side);
  const Vec3 c = shell.start(mesh::previous_corner(side)) - a;
  const Vec3 d = shell.start(mesh::previous_corner(shell.twin(side))) - a;
  const double leverage = squared_norm(cross(b, c)) + squared_norm(cross(b, d)) +
                          squared_norm(cross(c, d)) + squared_norm(cross(c - b, d - b));
  return leverage > 0 ? std::abs(dot(cross(b, c), d)) / std::sqrt(leverage) : 0;
}

/// From the flattest edges, since the others show the shape.
double noise_of(std::vector<double> bends) {
  if (bends.empty()) {
    return 0;
  }
  std::ranges::sort(bends);
  constexpr double first_quintile = 0.2533;  // Of the size of a standard normal variable.
  auto count = static_cast<std::ptrdiff_t>(bends.size());
  double noise = 0;
  for (int round = 0; round < 3; ++round) {
    noise = bends[count / 5] / first_quintile;
    count = std::ranges::upper_bound(bends, 3 * noise) - bends.begin();
  }
  return noise;
}

/// Edges are drawn evenly by count and by area, as most triangles of a CAD mesh may lie in small
/// blends. Noise shows in both.
double estimate_noise(const Shell& shell) {
  const Index step = 3 * (shell.count() / noise_samples) + 1;
  const double share = std::accumulate(shell.areas.begin(), shell.areas.end(), 0.0) / noise_samples;
  std::vector<double> by_count;
  std::vector<double> by_area;
  double passed = 0;
  for (Index side = 0; side < 3 * shell.count(); ++side) {
    if (shell.twin(side) == no_index) {
      continue;
    }
    if (side % step == 0) {
      by_count.push_back(bend_at(shell, side));
    }
    for (passed += shell.areas[side / 3] / 3; passed > share; passed -= share) {
      by_area.push_back(bend_at(shell, side));
    }
  }
  return std::min(noise_of(by_count), noise_of(by_area));
}

/// Steps from one end of the part to the other. It does not depend on the axes.
double longest_measure(const mesh::Mesh& mesh, Vec3 from) {
  double longest = 0;
  for (int round = 0; round < 4 && !mesh.vertices.empty(); ++round) {
    const Vec3 far = *std::ranges::max_element(mesh.vertices, {},
                                               [&](Vec3 p) { return squared_norm(p - from); });
    longest = distance(far, std::exchange(from, far));
  }
  return longest;
}

}  // namespace

Vec3 rounded_to_single(Vec3 p) {
  // g++ 12 drops the rounding when it puts these conversions into vector instructions.
  const auto rounded = [](double value) {
    const volatile auto single = static_cast<float>(value);
    return static_cast<double>(single);
  };
  return {rounded(p.x), rounded(p.y), rounded(p.z)};
}

Shell::Shell(const mesh::Mesh& input, const FeatureOptions& options)
    : mesh(input), topology(input), normals(count()), areas(count()) {
  for (Index t = 0; t < count(); ++t) {
    const Vec3 vector = mesh::area_vector(mesh.corners(t));
    areas[t] = norm(vector);
    normals[t] = normalized(vector);
  }
  middle = mesh.vertices.empty() ? Vec3{} : mesh::bounds(mesh).center();
  size = longest_measure(mesh, middle);
  is_single = std::ranges::all_of(mesh.vertices, [](Vec3 p) { return p == rounded_to_single(p); });
  noise = std::min(estimate_noise(*this), most_noise * size);
  const double rounding = is_single ? std::numeric_limits<float>::epsilon() * norm(middle) : 0;
  flatness = options.flatness.value_or(
      std::max({noise_reach * noise, least_flatness * size, 2 * rounding}));
  base_area = options.base_area.value_or(std::pow(least_base_side * flatness, 2));
  max_size = options.max_size.value_or(size / 2);
}

std::vector<Vec3> Shell::points_of(const Loop& loop) const {
  std::vector<Vec3> points(loop.size());
  std::ranges::transform(loop, points.begin(), [&](Index side) { return start(side); });
  return points;
}

double Shell::length_of(const Loop& loop) const {
  double length = 0;
  for (const Index side : loop) {
    length += norm(along(side));
  }
  return length;
}

Vec3 Shell::area_vector_of(const Loop& loop) const {
  Vec3 sum;
  for (const Index side : loop) {
    sum += cross(start(side) - start(loop[0]), along(side));
  }
  return sum / 2;
}

std::vector<Loop> Shell::gaps(std::span<const Index> triangles,
                              const std::function<bool(Index)>& holds) const {
  const auto following = [&](Index side) {
    side = mesh::next_corner(side);
    while (twin(side) != no_index && !holds(twin(side) / 3)) {
      side = mesh::next_corner(twin(side));
    }
    return twin(side) == no_index ? no_index : side;
  };
  std::vector<Loop> loops;
  std::unordered_set<Index> seen;
  for (const Index t : triangles) {
    for (const Index first : {twin(3 * t), twin(3 * t + 1), twin(3 * t + 2)}) {
      if (first == no_index || holds(first / 3)) {
        continue;
      }
      Loop loop;
      Index side = first;
      for (; side != no_index && seen.insert(side).second; side = following(side)) {
        loop.push_back(side);
      }
      if (side == first && !loop.empty()) {
        loops.push_back(std::move(loop));
      }
    }
  }
  return loops;
}

}  // namespace moldwright::lod::recognition

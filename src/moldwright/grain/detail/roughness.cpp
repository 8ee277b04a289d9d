#include "moldwright/grain/detail/roughness.hpp"

#include <algorithm>
#include <cmath>
#include "moldwright/core/error.hpp"
#include "moldwright/grain/detail/random.hpp"

namespace moldwright::grain::detail {
namespace {

/// These put the sampling error near 0.5%.
constexpr int image_samples = 60'000;
constexpr std::size_t mesh_samples = 60'000;
/// However many fine triangles they hold, this many carrier triangles are looked at.
constexpr std::size_t least_triangles = 40;
constexpr float whole_depth = 0.999F;

struct Sample {
  double height = 0;
  double weight = 0;
};

double mean_deviation(const std::vector<Sample>& samples) {
  double total = 0;
  double sum = 0;
  for (const auto& [height, weight] : samples) {
    total += weight;
    sum += weight * height;
  }
  double deviation = 0;
  for (const auto& [height, weight] : samples) {
    deviation += weight / total * std::abs(height - sum / total);
  }
  return deviation;
}

/// Weights of a triangle's corners, spread evenly over it.
Vec3 random_weights(std::uint64_t index) {
  const Vec2 at = random_point(3, index);
  return at.x + at.y < 1 ? Vec3{1 - at.x - at.y, at.x, at.y}
                         : Vec3{at.x + at.y - 1, 1 - at.x, 1 - at.y};
}

/// One height inside each fine triangle; none unless all of the triangle has the whole `depth`.
std::vector<Sample> heights_on(const FineMesh& fine, Index triangle, double depth) {
  const std::array corners{Vec2{0, 0}, Vec2{1, 0}, Vec2{0, 1}, Vec2{1, 1} / 3};
  if (std::ranges::min(fine.relief().depths(triangle, Spots(corners))) < whole_depth * depth) {
    return {};
  }
  const Vec3 normal = fine.carrier().surface().normals[triangle][0];
  const Swatch swatch = fine.swatch({&triangle, 1});
  std::vector<Sample> samples;
  for (const mesh::Triangle& points : swatch.triangles) {
    const Vec3 weights = random_weights(std::uint64_t{triangle} << 20U ^ samples.size());
    std::array<Vec3, 3> bases;
    double height = 0;
    for (int k = 0; k < 3; ++k) {
      const Point& point = swatch.points[points[k]];
      bases[k] = point.base;
      height += weights[k] * std::copysign(point.rise.released, dot(point.direction, normal));
    }
    samples.push_back({height, norm(mesh::area_vector(bases))});
  }
  return samples;
}

}  // namespace

double depth_for_roughness(const Coating& coat, double pitch) {
  const Field& field = coat.sampled.repeating;
  std::vector<Sample> samples;
  for (int i = 0; i < image_samples; ++i) {
    // A flat triangle of the mesh, at any place and turn.
    const Vec2 place = random_point(1, i);
    const Vec2 at{place.x * field.size().x, place.y * field.size().y};
    const Vec2 side = pitch * unit(random_point(2, i) - Vec2{0.5, 0.5});
    const Vec3 heights{field.sample(at), field.sample(at + side),
                       field.sample(at + turned(side, {0.5, std::sqrt(0.75)}))};
    samples.push_back({dot(heights, random_weights(i)), 1});
  }
  // Less than this is not even one step of a 16-bit image.
  constexpr double flat = 1e-5;
  const double deviation = mean_deviation(samples);
  if (deviation < flat) {
    throw InputError(
        "the image is flat at this pitch, so no depth gives it a roughness; use a finer --pitch");
  }
  return *coat.options.roughness / deviation;
}

std::vector<double> measure_roughness(const FineMesh& fine, std::span<const Coating> coats) {
  std::vector<double> result(coats.size());
  for (Index coat = 0; coat < coats.size(); ++coat) {
    std::vector<std::pair<double, Index>> shuffled;
    for (Index triangle = 0; triangle < fine.carrier().triangle_count(); ++triangle) {
      if (fine.carrier().coat(triangle) == coat) {
        shuffled.emplace_back(random_point(4, triangle).x, triangle);
      }
    }
    std::ranges::sort(shuffled);
    std::vector<Sample> samples;
    for (std::size_t i = 0, taken = 0;
         i < shuffled.size() && (samples.size() < mesh_samples || taken < least_triangles); ++i) {
      const auto own = heights_on(fine, shuffled[i].second, coats[coat].options.depth);
      samples.insert(samples.end(), own.begin(), own.end());
      taken += own.empty() ? 0 : 1;
    }
    result[coat] = mean_deviation(samples);
  }
  return result;
}

}  // namespace moldwright::grain::detail

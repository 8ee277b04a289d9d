#include "moldwright/grain/detail/roughness.hpp"

#include <fmt/core.h>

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
/// Less than this is not even one step of a 16-bit image.
constexpr double flat = 1e-5;
/// With less than this share of its contrast, what is left of an image is only its repeat.
constexpr double least_contrast = 0.03;
/// A grade of VDI 3400 is 12% from the next, so a finish within this share is still its own.
constexpr double half_grade = 0.06;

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

/// The coarsest pitch that still shows the image's features, rounded down to two digits.
double fitting_pitch(const Coating& coat) {
  const double feature = feature_size(coat.texture.repeating);
  const double digit = std::pow(10, std::floor(std::log10(feature)) - 1);
  return digit * std::floor(feature / digit);
}

bool is_blurred(const Coating& coat, double pitch) {
  // Keeps the pitch that a message advised on the good side.
  constexpr double rounding = 1 + 1e-9;
  return pitch > rounding * fitting_pitch(coat);
}

void restore_range(Coating& coat) {
  const auto [low, high] = std::ranges::minmax(coat.sampled.repeating.values);
  const auto [old_low, old_high] = std::ranges::minmax(coat.texture.repeating.values);
  const auto restore = [from = low, to = old_low,
                        gain = (old_high - old_low) / (high - low)](Field& field) {
    for (float& value : field.values) {
      value = std::clamp(to + gain * (value - from), 0.0F, 1.0F);
    }
  };
  restore(coat.sampled.repeating);
  if (coat.sampled.single) {
    restore(*coat.sampled.single);
  }
}

}  // namespace

double depth_for_roughness(Coating& coat, double pitch) {
  const double whole = contrast(coat.texture.repeating);
  if (whole < flat) {
    throw InputError("the image is flat, so no depth gives it a roughness; give --depth");
  }
  if (contrast(coat.sampled.repeating) < least_contrast * whole) {
    throw InputError(fmt::format(
        "a pitch of {:.3g} mm leaves nothing of this finish; it needs --pitch {:.2g} or less, so "
        "on a large part choose --faces or write --tiles",
        coat.options.pitch.value_or(pitch), fitting_pitch(coat)));
  }
  if (is_blurred(coat, pitch)) {
    restore_range(coat);
  }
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
  return *coat.options.roughness / std::max(mean_deviation(samples), flat);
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

std::vector<std::string> notes_on_roughness(std::span<const Coating> coats,
                                            std::span<const double> measured) {
  std::vector<std::string> notes;
  for (std::size_t i = 0; i < coats.size(); ++i) {
    const Options& options = coats[i].options;
    if (!options.roughness) {
      continue;
    }
    if (measured[i] > 0 && std::abs(measured[i] / *options.roughness - 1) > half_grade) {
      notes.push_back(
          fmt::format("The mesh has an Ra of {:.3g} µm, not {:.3g}; {}.", 1000 * measured[i],
                      1000 * *options.roughness,
                      options.tolerance
                          ? "give a --tolerance well below the Ra"
                          : "the faces hold too little of the image, or the pitch is too coarse"));
    }
    if (!options.tolerance && is_blurred(coats[i], options.pitch.value())) {
      notes.push_back(fmt::format(
          "A pitch of {:.3g} mm is too coarse for the finish of Ra {:.3g} µm: the relief is scaled "
          "to that Ra, but its features are too wide. Give --pitch {:.2g} or less.",
          options.pitch.value(), 1000 * *options.roughness, fitting_pitch(coats[i])));
    }
  }
  return notes;
}

}  // namespace moldwright::grain::detail

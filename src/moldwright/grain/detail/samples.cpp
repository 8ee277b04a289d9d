#include "moldwright/grain/detail/samples.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace moldwright::grain::detail {
namespace {

/// The middle of a grid's cell strays this much farther than its sides.
constexpr float cell_factor = 1.25F;
constexpr float tiny = 1e-20F;

}  // namespace

Frame::Frame(const Plan& plan, Index triangle)
    : ways_(plan.carrier().at_corners(plan.shell().directions(Way::rising), triangle)) {
  const Carrier& carrier = plan.carrier();
  const auto corners = carrier.mesh().corners(triangle);
  const Vec3 area = mesh::area_vector(corners);
  origin_ = corners[0];
  z_ = normalized(area == Vec3{} ? carrier.surface().normals[triangle][0] : area);
  x_ = perpendicular(z_);
  y_ = cross(z_, x_);
}

void Samples::assign(std::size_t count) {
  for (std::vector<float>* values : {&x, &y, &z}) {
    values->resize(count);
  }
  residual.assign(count, 0);
}

// A kink between two samples bends the line by a at one and by b at the other, and lies
// ab / (a + b) off their chord. A smooth curve strays less.
float Samples::add_residuals(std::size_t first, std::size_t count, std::size_t stride, double run) {
  const float flat = static_cast<float>(run * run) + tiny;
  thread_local std::vector<float> buffer;
  buffer.resize(count);
  float* __restrict const found = buffer.data();
  const float* const xs = &x[first - stride];
  const float* const ys = &y[first - stride];
  const float* const zs = &z[first - stride];
  for (std::size_t i = 0; i < count; ++i) {
    const auto step = [&](const float* values, std::size_t k) {
      return values[i + (k + 1) * stride] - values[i + k * stride];
    };
    const auto bend = [&](std::size_t k) {
      const float bx = step(xs, k + 1) - step(xs, k);
      const float by = step(ys, k + 1) - step(ys, k);
      const float bz = step(zs, k + 1) - step(zs, k);
      return std::sqrt(bx * bx + by * by + bz * bz);
    };
    const float rise =
        step(xs, 1) * step(xs, 1) + step(ys, 1) * step(ys, 1) + step(zs, 1) * step(zs, 1) - flat;
    // A steep flank may slide, but not the crest between two.
    const auto is_flank = static_cast<float>(step(zs, 0) * step(zs, 2) > -flat);
    const float slide = std::max(is_flank * rise, flat);
    found[i] =
        cell_factor * bend(0) * bend(1) / (bend(0) + bend(1) + tiny) * std::sqrt(flat / slide);
  }
  for (const std::size_t end : {first, first + stride}) {
    std::transform(found, found + count, &residual[end], &residual[end],
                   [](float a, float b) { return std::max(a, b); });
  }
  // Floats that are not negative sort as their bits do, and only that loop is vectorized.
  std::int32_t largest = 0;
  for (std::size_t i = 0; i < count; ++i) {
    largest = std::max(largest, std::bit_cast<std::int32_t>(found[i]));
  }
  return std::bit_cast<float>(largest);
}

void Samples::limit_residuals(double budget) {
  for (float& value : residual) {
    value = std::min(value, static_cast<float>(residual_share * budget));
  }
}

double slope_along(Vec3 line, Vec3 up) {
  return std::abs(dot(line, up)) / (norm(cross(line, up)) + tiny);
}

double deviation(Vec3 point, Vec3 image, const std::array<Vec3, 3>& corners, double slope) {
  const double apart = distance(point, image);
  return slope <= 1
             ? apart
             : std::max(apart / slope,
                        distance(point, mesh::mix(corners, mesh::nearest_weights(corners, point))));
}

int finer_count(int count, double excess) {
  // A kink's residual falls as the step, and a smooth curve's as its square.
  constexpr double margin = 1.15;
  constexpr double largest_factor = 4;
  return static_cast<int>(std::ceil(count * std::min(margin * excess, largest_factor)));
}

}  // namespace moldwright::grain::detail

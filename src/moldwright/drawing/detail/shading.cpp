#include "moldwright/drawing/detail/shading.hpp"

#include "moldwright/core/parallel.hpp"
#include "moldwright/mesh/colors.hpp"

namespace moldwright::drawing::detail {
namespace {

// Colors are linear red, green and blue. Directions have x to the right, y down, z to the eye.
constexpr Vec3 background{1, 1, 1};
constexpr Vec3 plastic{0.135, 0.165, 0.215};
constexpr double ambient = 0.26;

struct Light {
  Vec3 direction;
  Vec3 halfway;  ///< The normal that mirrors the light into the eye.
  double diffuse;
  double sheen;
};

Light light(Vec3 direction, double diffuse, double sheen) {
  const Vec3 unit = normalized(direction);
  return {unit, normalized(unit + Vec3{0, 0, 1}), diffuse, sheen};
}

// A pixel is shaded at `grid` by `grid` points, and each looks at `taps` others for occlusion
// and at `pairs` of others for the raking light.
constexpr int grid = 3;
constexpr int taps = 3;
constexpr int pairs = 2;

// How far occlusion reaches, as a share of the picture's longer side.
constexpr double occlusion_reach = 0.035;

// Surface that rises less than this (a sine) above a point's tangent plane casts no shade on it.
// Without it, the facets of a smooth wall would darken each other.
constexpr double occlusion_onset = 0.15;

// One lamp grazes only a band of a curved part. So relief gets a light of its own, which grazes
// everywhere: it runs along the surface, and shades only the slope against the nearby mean.
constexpr Vec3 rake{-0.75, -0.6, -0.2};
constexpr double rake_strength = 2.6;
constexpr double rake_reach = 0.008;  // As a share of the picture's longer side.

// Normals that differ by more than this length (35 degrees) lie across an edge, not on relief.
constexpr double steepest_relief = 0.6;

// A color that stands for a figure must be read against the legend, so light changes it little:
// this much of it is left on a surface seen edge on, and the raking light is this much weaker.
constexpr double least_tint_light = 0.6;
constexpr double tint_rake = 0.4;

Vec3 linear(std::array<std::uint8_t, 3> color) {
  const auto decoded = [](double x) {
    return x <= 0.04045 ? x / 12.92 : std::pow((x + 0.055) / 1.055, 2.4);
  };
  return {decoded(color[0] / 255.0), decoded(color[1] / 255.0), decoded(color[2] / 255.0)};
}

class Shader {
 public:
  Shader(const Canvas& canvas, const Window& window)
      : canvas_(canvas),
        window_(window),
        reach_(occlusion_reach * window.step * std::max(window.width, window.height)) {
    // A sunflower spiral, denser at its middle: it finds both the grain and the larger hollows.
    constexpr double golden_angle = 2 * std::numbers::pi / (std::numbers::phi * std::numbers::phi);
    for (std::size_t i = 0; i < spiral_.size(); ++i) {
      const double share = (i + 1.0) / spiral_.size();
      const double angle = golden_angle * i;
      spiral_[i] = (2 + reach_ * share * share) * Vec2{std::cos(angle), std::sin(angle)};
      if (i < disc_.size()) {
        const double radius =
            reach_ * rake_reach / occlusion_reach * std::sqrt((i + 0.5) / disc_.size());
        disc_[i] = radius * Vec2{std::cos(angle / 2), std::sin(angle / 2)};
      }
    }
    for (std::size_t step = 0; step < tints_.size(); ++step) {
      tints_[step] = linear(mesh::color_of_step(static_cast<std::uint8_t>(step)));
    }
  }

  Vec3 pixel(int column, int row) const {
    Vec3 sum;
    for (int i = 0; i < grid * grid; ++i) {
      const int down = i / grid;
      const Vec2 within{(i % grid + 0.5) / grid, (down + 0.5) / grid};
      const Vec2 point = window_.corner + window_.step * (Vec2{1.0 * column, 1.0 * row} + within);
      const Sample sample = canvas_.at(point);
      sum += sample.covered() ? color(point, sample, i) : background;
    }
    return sum / (grid * grid);
  }

 private:
  /// The share of the sky that is open, judged by the taps that fall to point `index` of a pixel.
  double openness(Vec2 point, double depth, Vec3 normal, int index) const {
    double closed = 0;
    for (int tap = 0; tap < taps; ++tap) {
      const Vec2 offset = spiral_[tap * grid * grid + index];
      if (const Sample other = canvas_.at(point + offset); other.covered()) {
        const Vec3 toward{offset.x, offset.y, other.depth - depth};
        const double gap = norm(toward);
        // What floats far in front of the point shades it little.
        closed += std::max(0.0, dot(normal, toward) / gap - occlusion_onset) *
                  std::min(1.0, reach_ / gap);
      }
    }
    return 1 - closed / taps;
  }

  /// The factor by which the raking light changes the brightness. Taps come in opposite pairs, so
  /// that the even bend of a smooth surface cancels.
  double raking(Vec2 point, Vec3 normal, int index) const {
    Vec3 slope;
    for (int pair = 0; pair < pairs; ++pair) {
      const Sample ahead = canvas_.at(point + disc_[pair * grid * grid + index]);
      const Sample behind = canvas_.at(point - disc_[pair * grid * grid + index]);
      const Vec3 first = normal - ahead.normal();
      const Vec3 second = normal - behind.normal();
      if (ahead.covered() && behind.covered() &&
          std::max(squared_norm(first), squared_norm(second)) < steepest_relief * steepest_relief) {
        slope += (first + second) / (2 * pairs);
      }
    }
    const double lit = rake_strength * dot(slope, normalized(rake - dot(rake, normal) * normal));
    return 1 + lit / (1 + std::abs(lit));
  }

  Vec3 color(Vec2 point, const Sample& sample, int index) const {
    const Vec3 normal = sample.normal();
    if (canvas_.tinted()) {
      const double facing = std::max(0.0, dot(normal, normalized({-0.3, -0.3, 1})));
      return std::lerp(least_tint_light, 1, facing) *
             std::lerp(1, raking(point, normal, index), tint_rake) * tints_[canvas_.tint(point)];
    }
    double diffuse = ambient * (1 - 0.4 * normal.y);
    double sheen = 0;
    for (const Light& lamp : lights_) {
      const double facing = std::max(0.0, dot(normal, lamp.direction));
      double lobe = std::max(0.0, dot(normal, lamp.halfway));
      // The 32nd power: a satin highlight, broad enough to fall on much of a curved part.
      for (int squaring = 0; squaring < 5; ++squaring) {
        lobe *= lobe;
      }
      diffuse += lamp.diffuse * facing;
      sheen += lamp.sheen * lobe * facing;
    }
    const double open = openness(point, sample.depth, normal, index);
    return raking(point, normal, index) * open * open *
           (diffuse * plastic + Vec3{sheen, sheen, sheen});
  }

  const Canvas& canvas_;
  Window window_;
  double reach_;
  std::array<Vec3, 256> tints_;
  std::array<Vec2, grid * grid * taps> spiral_;
  std::array<Vec2, grid * grid * pairs> disc_;
  // Shading changes fastest with slope where light grazes, so the key light comes from far to
  // the upper left. Two weak ones keep relief readable on the sides that it misses.
  std::array<Light, 3> lights_{light({-0.7, -0.5, 0.58}, 1.6, 0.26),
                               light({0.9, 0.05, 0.4}, 0.42, 0.10),
                               light({-0.2, 0.8, 0.55}, 0.22, 0.03)};
};

}  // namespace

io::ColorImage shade(const Canvas& canvas, const Window& window) {
  const Shader shader(canvas, window);
  io::ColorImage image{window.width, window.height, {}};
  image.values.resize(std::size_t{3} * window.width * window.height);
  parallel_for(window.height, [&](std::size_t row) {
    for (int column = 0; column < window.width; ++column) {
      const Vec3 color = shader.pixel(column, static_cast<int>(row));
      for (int channel = 0; channel < 3; ++channel) {
        image.values[3 * (row * window.width + column) + channel] = mesh::srgb(color[channel]);
      }
    }
  });
  return image;
}

}  // namespace moldwright::drawing::detail

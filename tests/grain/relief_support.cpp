#include "relief_support.hpp"

#include <gtest/gtest.h>

#include <random>

#include "moldwright/mesh/intersections.hpp"

namespace moldwright::test {

io::HeightImage image_of(int size, const std::function<double(double, double)>& height) {
  io::HeightImage image{size, size, {}};
  for (int row = 0; row < size; ++row) {
    for (int column = 0; column < size; ++column) {
      const double value = height((column + 0.5) / size - 0.5, 0.5 - (row + 0.5) / size);
      image.values.push_back(static_cast<float>(value));
    }
  }
  return image;
}

io::HeightImage white() {
  return {1, 1, {1}};
}

double waves(double x, double y) {
  return 0.5 + 0.25 * std::sin(radians(720 * x)) + 0.25 * std::sin(radians(1080 * y));
}

io::HeightImage discs() {
  std::vector<Vec2> centers;
  const auto nearest = [&](Vec2 at) {
    double least = infinity;
    for (const Vec2& center : centers) {
      const Vec2 gap{std::abs(at.x - center.x), std::abs(at.y - center.y)};
      const Vec2 wrapped{std::min(gap.x, 1 - gap.x), std::min(gap.y, 1 - gap.y)};
      least = std::min(least, dot(wrapped, wrapped));
    }
    return 40 * std::sqrt(least);
  };
  std::mt19937 random(7);
  std::uniform_real_distribution<double> any(-0.5, 0.5);
  for (int i = 0; i < 10000; ++i) {
    if (const Vec2 at{any(random), any(random)}; nearest(at) > 4.2) {
      centers.push_back(at);
    }
  }
  return image_of(512, [&](double x, double y) {
    const double t = std::clamp((1.8 - nearest({x, y})) / 0.6, 0.0, 1.0);
    return t * t * (3 - 2 * t);
  });
}

grain::Options options_with(double tile, double depth, double pitch) {
  grain::Options options;
  options.tile = tile;
  options.depth = depth;
  options.pitch = pitch;
  return options;
}

grain::Result grained(mesh::Mesh part, const io::HeightImage& image,
                      const grain::Options& options) {
  Progress progress;
  return grain::apply(part::Part(std::move(part)), image, options, progress);
}

std::vector<double> measure(const mesh::Mesh& mesh, const std::function<double(Vec3)>& figure) {
  std::vector<double> figures(mesh.vertices.size());
  std::ranges::transform(mesh.vertices, figures.begin(), figure);
  return figures;
}

double steepest(const mesh::Mesh& mesh, const std::vector<double>& heights) {
  double most = 0;
  for (mesh::Index side = 0; side < 3 * mesh.triangles.size(); ++side) {
    const mesh::Index a = mesh::vertex_at(mesh, side);
    const mesh::Index b = mesh::vertex_at(mesh, mesh::next_corner(side));
    most =
        std::fmax(most, (heights[a] - heights[b]) / distance(mesh.vertices[a], mesh.vertices[b]));
  }
  return most;
}

void expect_sound(const mesh::Mesh& mesh) {
  EXPECT_TRUE(mesh::count_edges(mesh).closed());
  EXPECT_EQ(mesh::self_intersections(mesh).size(), 0U);
}

}  // namespace moldwright::test

#pragma once

#include <functional>
#include <vector>

#include "moldwright/grain/grain.hpp"

namespace moldwright::test {

/// An image of `height(x, y)`, where x runs right and y up, both from -0.5 to 0.5.
io::HeightImage image_of(int size, const std::function<double(double, double)>& height);

io::HeightImage white();

/// Smooth waves that tile, two across and three up.
double waves(double x, double y);

/// Scattered discs on a 40 mm tile. Each is 3 mm wide at half height, with flanks 0.6 mm wide.
io::HeightImage discs();

grain::Options options_with(double tile, double depth, double pitch);

grain::Result grained(mesh::Mesh part, const io::HeightImage& image, const grain::Options& options);

/// For each vertex, a figure such as its height over a surface.
std::vector<double> measure(const mesh::Mesh& mesh, const std::function<double(Vec3)>& figure);

/// The largest change of `heights` for each mm along an edge. Those that are NaN are left out.
double steepest(const mesh::Mesh& mesh, const std::vector<double>& heights);

/// Closed, manifold, and free of crossings.
void expect_sound(const mesh::Mesh& mesh);

}  // namespace moldwright::test

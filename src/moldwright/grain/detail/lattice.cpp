#include "moldwright/grain/detail/lattice.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "moldwright/core/parallel.hpp"
#include "moldwright/grain/detail/packed.hpp"
#include "moldwright/mesh/delaunay.hpp"

namespace moldwright::grain::detail {
namespace {

using mesh::Index;

constexpr int smoothing_passes = 4;

/// A triangle in the plane whose sides are as long as their numbers of segments, as far as that
/// leaves it some area.
std::array<Vec2, 3> shape_of(const std::array<int, 3>& segments) {
  std::array<double, 3> lengths{};
  for (int k = 0; k < 3; ++k) {
    const auto [shorter, longer] = std::minmax(segments[(k + 1) % 3], segments[(k + 2) % 3]);
    lengths[k] = std::min<double>(segments[k], longer + 0.8 * shorter);
  }
  const auto [a, b, c] = lengths;
  const double x = (a * a + c * c - b * b) / (2 * a);
  return {Vec2{}, Vec2{a, 0}, Vec2{x, std::sqrt(c * c - x * x)}};
}

/// Rows of points one unit apart, parallel to the longest side.
void add_rows(const std::array<Vec2, 3>& shape, int longest, std::vector<Vec2>& points) {
  const Vec2 left = shape[longest];
  const Vec2 right = shape[(longest + 1) % 3];
  const Vec2 apex = shape[(longest + 2) % 3];
  const double height = cross(right - left, apex - left) / norm(right - left);
  const auto rows = std::lround(height / (std::sqrt(3.0) / 2));
  for (int row = 1; row < rows; ++row) {
    const double up = row / static_cast<double>(rows);
    const Vec2 from = left + up * (apex - left);
    const Vec2 along = (1 - up) * (right - left);
    const auto count = std::lround(norm(along));
    for (int i = 1; i < count; ++i) {
      points.push_back(from + i / static_cast<double>(count) * along);
    }
  }
}

void smooth(std::vector<Vec2>& points, std::size_t border,
            const std::vector<mesh::Triangle>& triangles) {
  std::vector<Vec2> sums(points.size());
  std::vector<int> counts(points.size());
  for (const mesh::Triangle& triangle : triangles) {
    for (int k = 0; k < 3; ++k) {
      sums[triangle[k]] += points[triangle[(k + 1) % 3]];
      ++counts[triangle[k]];
    }
  }
  for (std::size_t i = border; i < points.size(); ++i) {
    points[i] = sums[i] / counts[i];
  }
}

Lattice make_lattice(const std::array<int, 3>& segments) {
  const auto shape = shape_of(segments);
  std::vector<Vec2> points;
  for (int k = 0; k < 3; ++k) {
    for (int i = 0; i < segments[k]; ++i) {
      points.push_back(shape[k] + 1.0 * i / segments[k] * (shape[(k + 1) % 3] - shape[k]));
    }
  }
  std::vector<std::array<Index, 2>> border(points.size());
  for (Index i = 0; i < border.size(); ++i) {
    border[i] = {i, static_cast<Index>((i + 1) % border.size())};
  }
  add_rows(shape, static_cast<int>(std::ranges::max_element(segments) - segments.begin()), points);
  auto triangles = mesh::triangulate(points, border);
  for (int pass = 0; pass < smoothing_passes; ++pass) {
    smooth(points, border.size(), triangles);
  }
  triangles = mesh::triangulate(points, border);
  // Neighbors in the list are neighbors in memory when the relief is written.
  std::ranges::sort(triangles, {},
                    [](const mesh::Triangle& t) { return std::pair(std::ranges::max(t), t); });

  std::vector<Vec2> inside;
  const double area = cross(shape[1], shape[2]);
  for (const Vec2& point : std::span(points).subspan(border.size())) {
    inside.push_back({cross(point, shape[2]) / area, cross(shape[1], point) / area});
  }
  return {Spots(inside), std::move(triangles)};
}

/// Swaps corners 1 and 2.
void mirror(Lattice& lattice, std::array<int, 3>& segments) {
  const Index border = segments[0] + segments[1] + segments[2];
  for (mesh::Triangle& triangle : lattice.triangles) {
    std::swap(triangle[1], triangle[2]);
    for (Index& point : triangle) {
      point = point > 0 && point < border ? border - point : point;
    }
  }
  std::swap(lattice.inside.u, lattice.inside.v);
  std::swap(segments[0], segments[2]);
}

/// Makes corner 1 the first.
void turn(Lattice& lattice, std::array<int, 3>& segments) {
  const Index border = segments[0] + segments[1] + segments[2];
  for (mesh::Triangle& triangle : lattice.triangles) {
    for (Index& point : triangle) {
      point = point < border ? (point + border - segments[0]) % border : point;
    }
  }
  Spots& inside = lattice.inside;
  for (std::size_t i = 0; i < inside.count; ++i) {
    inside.u[i] = std::exchange(inside.v[i], 1 - inside.u[i] - inside.v[i]);
  }
  std::ranges::rotate(segments, segments.begin() + 1);
}

}  // namespace

std::string pack(const Lattice& lattice) {
  const Spots& inside = lattice.inside;
  return std::move(
      Packer().put(inside.count).put(inside.u).put(inside.v).put(lattice.triangles).bytes);
}

Lattice unpack_lattice(std::string_view bytes) {
  Unpacker reader(bytes);
  Lattice lattice;
  lattice.inside.count = reader.get<std::size_t>();
  lattice.inside.u = reader.get_vector<float>();
  lattice.inside.v = reader.get_vector<float>();
  lattice.triangles = reader.get_vector<mesh::Triangle>();
  return lattice;
}

std::vector<Lattice> make_lattices(std::span<const std::array<int, 3>> kinds) {
  // Up to six kinds are one lattice, turned or mirrored.
  std::map<std::array<int, 3>, std::vector<std::size_t>> by_shape;
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    auto sorted = kinds[i];
    std::ranges::sort(sorted);
    by_shape[sorted].push_back(i);
  }
  const std::vector shapes(by_shape.begin(), by_shape.end());
  std::vector<Lattice> lattices(kinds.size());
  parallel_for(shapes.size(), [&](std::size_t shape) {
    auto segments = shapes[shape].first;
    Lattice lattice = make_lattice(segments);
    for (const std::size_t i : shapes[shape].second) {
      for (int turns = 1; segments != kinds[i]; ++turns) {
        turns == 3 ? mirror(lattice, segments) : turn(lattice, segments);
      }
      lattices[i] = lattice;
    }
  });
  return lattices;
}

}  // namespace moldwright::grain::detail

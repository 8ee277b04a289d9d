#include "moldwright/tooling/detail/block.hpp"

#include <map>

#include "moldwright/core/error.hpp"
#include "moldwright/mesh/delaunay.hpp"
#include "moldwright/mesh/intersections.hpp"
#include "moldwright/tooling/detail/refusal.hpp"

namespace moldwright::tooling::detail {
namespace {

using mesh::Index;
using Segment = std::array<Index, 2>;

[[noreturn]] void refuse_to_close(Vec3 place) {
  throw Refusal("the mold cannot be shut off along the pull", place,
                "; give the opening there draft to one half, or close it in the part");
}

/// Those that a neighbor of the sides must have.
std::vector<Segment> opposite(const mesh::Mesh& mesh, std::span<const Index> sides) {
  std::vector<Segment> segments;
  for (const Index side : sides) {
    segments.push_back(
        {mesh::vertex_at(mesh, mesh::next_corner(side)), mesh::vertex_at(mesh, side)});
  }
  return segments;
}

/// Adds triangles over what lies to the left of the segments, as seen from above.
void fill(mesh::Mesh& block, std::vector<Segment> segments) {
  std::map<Index, Index> numbers;
  std::vector<Index> vertices;
  std::vector<Vec2> points;
  for (Segment& segment : segments) {
    for (Index& end : segment) {
      const auto [at, is_new] = numbers.try_emplace(end, points.size());
      if (is_new) {
        vertices.push_back(end);
        points.push_back({block.vertices[end].x, block.vertices[end].y});
      }
      end = at->second;
    }
  }
  try {
    for (const auto& [a, b, c] : mesh::triangulate(points, segments)) {
      block.triangles.push_back({vertices[a], vertices[b], vertices[c]});
    }
  } catch (const GeometryError&) {
    refuse_to_close(block.vertices[vertices[0]]);
  }
}

/// The land around the `line`, the four walls and the back.
void add_frame(mesh::Mesh& block, std::vector<Segment> line, const Box& box, double level,
               double back) {
  const auto first = static_cast<Index>(block.vertices.size());
  for (const double z : {level, back}) {
    block.vertices.insert(block.vertices.end(), {{box.low.x, box.low.y, z},
                                                 {box.high.x, box.low.y, z},
                                                 {box.high.x, box.high.y, z},
                                                 {box.low.x, box.high.y, z}});
  }
  for (Index k = 0; k < 4; ++k) {
    const Index a = first + k;
    const Index b = first + (k + 1) % 4;
    line.push_back({a, b});
    block.triangles.push_back({b, a, a + 4});
    block.triangles.push_back({b, a + 4, b + 4});
  }
  block.triangles.push_back({first + 4, first + 6, first + 5});
  block.triangles.push_back({first + 4, first + 7, first + 6});
  fill(block, std::move(line));
}

mesh::Mesh with_only_used_vertices(const std::vector<Vec3>& vertices,
                                   std::vector<mesh::Triangle> triangles) {
  mesh::Mesh result{{}, std::move(triangles), {}};
  std::vector<Index> numbers(vertices.size(), mesh::no_index);
  for (mesh::Triangle& triangle : result.triangles) {
    for (Index& vertex : triangle) {
      if (numbers[vertex] == mesh::no_index) {
        numbers[vertex] = static_cast<Index>(result.vertices.size());
        result.vertices.push_back(vertices[vertex]);
      }
      vertex = numbers[vertex];
    }
  }
  return result;
}

/// Triangles before `first_added` are the part's own.
void require_sound(const mesh::Mesh& block, std::size_t first_added) {
  const mesh::Topology topology(block);
  for (Index side = 0; side < 3 * block.triangles.size(); ++side) {
    if (topology.twin(side) == mesh::no_index) {
      refuse_to_close(ends_of(block, side)[0]);
    }
  }
  for (const auto [a, b] : mesh::self_intersections(block)) {
    const Vec3 place = mesh::centroid(block.corners(a));
    if (b >= first_added) {
      refuse_to_close(place);
    }
    throw Refusal("the part's surface crosses itself", place, "; unite its bodies, or repair it");
  }
}

}  // namespace

mesh::Mesh close_block(const Skin& skin, double level, double margin, bool electrode) {
  mesh::Mesh block{skin.mesh().vertices, skin.triangles(), {}};
  const std::size_t first_added = block.triangles.size();
  Box box;
  for (std::size_t t = 0; t < first_added; ++t) {
    box.add(mesh::bounds(block.corners(t)));
  }
  box = box.grown(margin);
  for (const Loop& hole : skin.holes()) {
    fill(block, opposite(skin.mesh(), hole));
  }
  add_frame(block, opposite(skin.mesh(), skin.line()), box, level,
            electrode ? box.low.z : box.high.z);
  if (!electrode) {
    for (mesh::Triangle& triangle : block.triangles) {
      std::swap(triangle[1], triangle[2]);
    }
  }
  block = with_only_used_vertices(block.vertices, std::move(block.triangles));
  require_sound(block, first_added);
  return block;
}

}  // namespace moldwright::tooling::detail

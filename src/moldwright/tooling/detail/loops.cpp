#include "moldwright/tooling/detail/loops.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>

#include "moldwright/core/decimals.hpp"
#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/mesh/queries.hpp"
#include "moldwright/tooling/detail/farthest.hpp"
#include "moldwright/tooling/detail/refusal.hpp"

namespace moldwright::tooling::detail {
namespace {

using mesh::Index;

/// A wall that looks down by more is the inside of a shell. It is under half a degree of draft.
constexpr double inner_wall_sine = 0.008;

constexpr const char* flat_remedy =
    "; try another --pull or --parting, trim the part on a plane, or allow more --undercut";

std::string parted_at(double level) {
  return fmt::format("{}: parted at {} mm along the pull", not_flat, to_decimals(level, 3));
}

/// Where the triangles over the level end. With `outside_only`, those that look down do not count:
/// a knife edge on the level has triangles over it on both of its sides.
std::vector<Index> section_sides(const mesh::Mesh& mesh, const mesh::Topology& topology,
                                 double level, bool outside_only) {
  const auto is_upper = [&](Index triangle) {
    const auto corners = mesh.corners(triangle);
    const Box box = mesh::bounds(corners);
    if (outside_only && normalized(mesh::area_vector(corners)).z < -inner_wall_sine) {
      return false;
    }
    return box.high.z > level || (box.low.z == level && mesh::area_vector(corners).z > 0);
  };
  std::vector<Index> sides;
  for (Index side = 0; side < 3 * mesh.triangles.size(); ++side) {
    const auto [a, b] = ends_of(mesh, side);
    const Index twin = topology.twin(side);
    if (a.z == level && b.z == level && is_upper(side / 3) &&
        (twin == mesh::no_index || !is_upper(twin / 3))) {
      sides.push_back(side);
    }
  }
  return sides;
}

/// Positive if the loop runs counterclockwise.
double area_in(const mesh::Mesh& mesh, const Loop& loop) {
  const Vec3 first = ends_of(mesh, loop[0])[0];
  double sum = 0;
  for (const Index side : loop) {
    const auto [a, b] = ends_of(mesh, side);
    sum += cross(a - first, b - first).z / 2;
  }
  return sum;
}

bool encloses(const mesh::Mesh& mesh, std::span<const Index> sides, Vec3 point) {
  const auto passes_on_the_right = [&](Index side) {
    const auto [a, b] = ends_of(mesh, side);
    return (a.y > point.y) != (b.y > point.y) && (cross(b - a, point - a).z > 0) == (b.y > a.y);
  };
  return std::ranges::count_if(sides, passes_on_the_right) % 2 == 1;
}

void require_closed(const mesh::Mesh& mesh, const Loop& loop) {
  std::map<Index, int> balance;
  for (const Index side : loop) {
    ++balance[mesh::vertex_at(mesh, side)];
    --balance[mesh::vertex_at(mesh, mesh::next_corner(side))];
  }
  for (const auto& [vertex, count] : balance) {
    if (count != 0) {
      const Vec3 end = mesh.vertices[vertex];
      throw Refusal(parted_at(end.z) + ", the part's border leaves the plane", end, flat_remedy);
    }
  }
}

/// Upright walls on the sides, about z = 0.
mesh::Mesh fence_on(const mesh::Mesh& mesh, std::span<const Index> sides) {
  mesh::Mesh fence;
  for (const Index side : sides) {
    const auto [a, b] = ends_of(mesh, side);
    const auto first = static_cast<Index>(fence.vertices.size());
    fence.vertices.insert(fence.vertices.end(),
                          {{a.x, a.y, -1}, {b.x, b.y, -1}, {b.x, b.y, 2}, {a.x, a.y, 2}});
    fence.triangles.push_back({first, first + 1, first + 2});
    fence.triangles.push_back({first, first + 2, first + 3});
  }
  return fence;
}

/// The end of a stretch of the line that runs under or over the part, and so is not its outline.
std::optional<Vec3> where_outline_leaves(const mesh::Mesh& mesh, std::span<const Index> line,
                                         double allowed) {
  const mesh::Queries queries(mesh);
  const double bottom = mesh::bounds(mesh).low.z - 1;
  std::map<Index, bool> shaded_at;
  for (const Index side : line) {
    const auto [a, b] = ends_of(mesh, side);
    const Vec3 beside = (a + b) / 2 + allowed * normalized(cross(b - a, {0, 0, 1}));
    const bool shaded = queries.cast({beside.x, beside.y, bottom}, {0, 0, 1}).has_value();
    for (const Index corner : {side, mesh::next_corner(side)}) {
      const Index vertex = mesh::vertex_at(mesh, corner);
      if (shaded_at.try_emplace(vertex, shaded).first->second != shaded) {
        return mesh.vertices[vertex];
      }
    }
  }
  return {};
}

void require_within(const mesh::Mesh& mesh, std::span<const Index> line, double level,
                    double allowed) {
  const mesh::Mesh fence = fence_on(mesh, line);
  const mesh::Queries queries(fence);
  // The vertices, and then the triangles' centers, since a span may have no vertex over a notch.
  const std::size_t vertices = mesh.vertices.size();
  const auto probe = [&](std::size_t i) {
    return i < vertices ? mesh.vertices[i] : mesh::centroid(mesh.corners(i - vertices));
  };
  const auto excess_at = [&](std::size_t i) {
    const Vec3 point{probe(i).x, probe(i).y, 0};
    // A second ray, in case the first slips between two walls.
    for (const Vec3 way : {Vec3{1, 0.0137, 0}, Vec3{-0.0291, 1, 0}}) {
      const auto hit = queries.cast(point, way);
      if (hit && dot(mesh::area_vector(fence.corners(hit->triangle)), way) > 0) {
        return 0.0;
      }
    }
    return queries.nearest(point).distance;
  };
  const auto require = [&](std::size_t stride, double most) {
    const auto [excess, worst] =
        farthest((vertices + mesh.triangles.size()) / stride,
                 [&](std::size_t i, double) { return excess_at(i * stride); });
    if (excess <= most) {
      return;
    }
    const Vec3 point = probe(worst * stride);
    const std::string remedy = std::string(flat_remedy) + "; an opening in the side needs a slide";
    // Past a notch in a shell's rim, the line runs on inside, and the whole roof stands out of it.
    const Box around = mesh::bounds(fence);
    if (around.low.x < point.x && point.x < around.high.x && around.low.y < point.y &&
        point.y < around.high.y) {
      if (const auto end = where_outline_leaves(mesh, line, allowed)) {
        throw Refusal(parted_at(level) + ", the part's outline leaves the plane", *end, remedy);
      }
    }
    throw Refusal(
        fmt::format("{}, the part stands {:.3f} mm out of its section", parted_at(level), excess),
        point, remedy);
  };
  // A few thousand probes are enough to rule out a plane that is far off.
  require(vertices / 1000 + 1, 100 * allowed);
  require(1, allowed);
}

std::vector<Index> outermost(const mesh::Mesh& mesh, std::span<const Index> sides, double level,
                             double allowed) {
  std::multimap<double, Loop, std::greater<>> by_area;
  for (Loop& loop : loops_of(mesh, sides)) {
    require_closed(mesh, loop);
    const double area = area_in(mesh, loop);
    by_area.emplace(area, std::move(loop));
  }
  std::vector<Index> line;
  for (const auto& [area, loop] : by_area) {
    if (area > 0 && !encloses(mesh, line, ends_of(mesh, loop[0])[0])) {
      line.insert(line.end(), loop.begin(), loop.end());
    }
  }
  if (line.empty()) {
    const Vec3 middle = mesh::bounds(mesh).center();
    throw Refusal(not_flat +
                      ", or the part is in the other half: none of it "
                      "rises through the plane",
                  {middle.x, middle.y, level}, "; try another --pull or --parting");
  }
  require_within(mesh, line, level, allowed);
  return line;
}

}  // namespace

std::vector<Loop> loops_of(const mesh::Mesh& mesh, std::span<const Index> sides) {
  DisjointSets sets(mesh.vertices.size());
  for (const Index side : sides) {
    sets.join(mesh::vertex_at(mesh, side), mesh::vertex_at(mesh, mesh::next_corner(side)));
  }
  std::map<Index, Loop> by_set;
  for (const Index side : sides) {
    by_set[sets.find(mesh::vertex_at(mesh, side))].push_back(side);
  }
  std::vector<Loop> loops;
  loops.reserve(by_set.size());
  for (auto& [set, loop] : by_set) {
    loops.push_back(std::move(loop));
  }
  return loops;
}

std::vector<Index> parting_line(const mesh::Mesh& mesh, const mesh::Topology& topology,
                                double level, double allowed) {
  try {
    return outermost(mesh, section_sides(mesh, topology, level, false), level, allowed);
  } catch (const Refusal& first) {
    try {
      return outermost(mesh, section_sides(mesh, topology, level, true), level, allowed);
    } catch (const Refusal&) {
      throw Refusal(first);
    }
  }
}

}  // namespace moldwright::tooling::detail

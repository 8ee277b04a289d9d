#include "moldwright/grain/detail/project/drape.hpp"

#include <map>

#include "moldwright/mesh/delaunay.hpp"

namespace moldwright::grain::detail {
namespace {

constexpr int newton_steps = 8;
/// Newton's method has arrived within this distance, mm.
constexpr double arrived = 1e-7;
/// The step in a triangle's weights over which its slopes are taken.
constexpr double nudge = 1e-6;
/// Grid points nearer than this many steps to a border would make slivers.
constexpr double border_room = 0.3;
constexpr int spring_sweeps = 12;
/// The share of its springs' mean pull that a vertex moves by. More would overshoot.
constexpr double spring_rate = 0.8;

/// The true surface as a height over the plane.
class Lifter {
 public:
  Lifter(const Carrier& carrier, std::span<const Index> triangles, const Plane& plane)
      : carrier_(carrier), triangles_(triangles), plane_(plane), shadow_(projected()) {}

  const Shadow& shadow() const { return shadow_; }
  Index region(const Shadow::Hit& hit) const {
    return carrier_.sites()[carrier_.site_at(3 * triangles_[hit.triangle])].region;
  }

  /// The point over `at`, by Newton's method from where the flat triangle has it.
  Vec3 lift(Vec2 at, const Shadow::Hit& hit) const {
    const auto& nodes = carrier_.surface().nodes[triangles_[hit.triangle]];
    const auto point = [&](Vec2 uv) { return plane_.local(mesh::cubic_point(nodes, uv.x, uv.y)); };
    const Vec2 start{hit.weights.y, hit.weights.z};
    Vec2 uv = start;
    for (int i = 0; i < newton_steps && norm(uv - start) < 1; ++i) {
      const Vec3 found = point(uv);
      const Vec2 miss = at - in_plane(found);
      if (norm(miss) < arrived) {
        return {at.x, at.y, found.z};
      }
      const Vec2 by_u = in_plane(point(uv + Vec2{nudge, 0}) - found) / nudge;
      const Vec2 by_v = in_plane(point(uv + Vec2{0, nudge}) - found) / nudge;
      uv += Vec2{cross(miss, by_v), cross(by_u, miss)} / cross(by_u, by_v);
    }
    // On a nearly upright wall the point may lie under another cubic triangle.
    return {at.x, at.y, point(start).z};
  }

 private:
  mesh::Mesh projected() const {
    mesh::Mesh mesh;
    for (const Vec3& vertex : carrier_.mesh().vertices) {
      mesh.vertices.push_back(plane_.local(vertex));
    }
    for (const Index triangle : triangles_) {
      mesh.triangles.push_back(carrier_.mesh().triangles[triangle]);
    }
    return mesh;
  }

  const Carrier& carrier_;
  std::span<const Index> triangles_;
  Plane plane_;
  Shadow shadow_;
};

/// A region's share of the mesh before it has triangles.
struct Outline {
  std::map<Index, Index> numbers;  ///< From the mesh's vertices to `points`.
  std::vector<Index> vertices;
  std::vector<Vec2> points;
  std::vector<std::array<Index, 2>> border;

  Index add(const mesh::Mesh& mesh, Index vertex) {
    const auto [entry, is_new] = numbers.emplace(vertex, static_cast<Index>(points.size()));
    if (is_new) {
      vertices.push_back(vertex);
      points.push_back(in_plane(mesh.vertices[vertex]));
    }
    return entry->second;
  }
};

/// Adds the points of the common grid that lie well inside a region, lifted.
void add_grid(const Lifter& lifter, double step, mesh::Mesh& mesh,
              std::map<Index, Outline>& outlines) {
  Box box;
  for (const auto& [region, outline] : outlines) {
    for (const Vec2& point : outline.points) {
      box.add(Vec3{point.x, point.y, 0});
    }
  }
  const Shadow& shadow = lifter.shadow();
  for (int row = 1; row * step < box.size().y; ++row) {
    for (int column = 1; column * step < box.size().x; ++column) {
      const Vec2 at = in_plane(box.low) + step * Vec2{1.0 * column, 1.0 * row};
      const auto hit = shadow.find(at, 0);
      const auto is_inside = [&](Vec2 way) {
        const auto beside = shadow.find(at + border_room * step * way, 0, hit->triangle);
        return beside && lifter.region(*beside) == lifter.region(*hit);
      };
      if (hit &&
          std::ranges::all_of(std::array<Vec2, 4>{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}}, is_inside)) {
        mesh.vertices.push_back(lifter.lift(at, *hit));
        outlines[lifter.region(*hit)].add(mesh, static_cast<Index>(mesh.vertices.size() - 1));
      }
    }
  }
}

/// Moves the vertices from `first_free` on over the surface. Each edge is a spring that rests at
/// its length in the plane, so those on slopes pull vertices in from level ground.
void even_out(const Lifter& lifter, Index first_free, mesh::Mesh& mesh, const Progress& progress) {
  const std::vector<Vec3> start = mesh.vertices;
  const mesh::CornerIndex corners(mesh.triangles, mesh.vertices.size());
  for (int sweep = 0; sweep < spring_sweeps; ++sweep) {
    progress.check();
    for (Index vertex = first_free; vertex < start.size(); ++vertex) {
      const auto own = corners.at(vertex);
      Vec3& point = mesh.vertices[vertex];
      Vec3 force;
      Vec3 normal;
      for (const Index corner : own) {
        const Index other = mesh::vertex_at(mesh, mesh::next_corner(corner));
        const Vec3 edge = mesh.vertices[other] - point;
        force += (norm(edge) - norm(in_plane(start[other] - start[vertex]))) * normalized(edge);
        normal += mesh::area_vector(mesh.corners(corner / 3));
      }
      force -= dot(force, normalized(normal)) * normalized(normal);
      const Vec2 at = in_plane(point + spring_rate / static_cast<double>(own.size()) * force);
      // A move may not take half of a triangle's shadow, so that none turns over.
      const auto keeps_shape = [&](Index corner) {
        const auto points = mesh.corners(corner / 3);
        const Vec2 from = in_plane(points[(corner + 1) % 3]);
        const Vec2 side = in_plane(points[(corner + 2) % 3]) - from;
        return 2 * cross(side, at - from) > cross(side, in_plane(point) - from);
      };
      if (!own.empty() && std::ranges::all_of(own, keeps_shape)) {
        const auto hit = lifter.shadow().find(at, 0);
        point = hit ? lifter.lift(at, *hit) : point;
      }
    }
  }
}

}  // namespace

mesh::Mesh drape(const Carrier& carrier, std::span<const Index> triangles, const Plane& plane,
                 double step, const Progress& progress) {
  const Lifter lifter(carrier, triangles, plane);
  mesh::Mesh mesh;
  std::map<Index, Index> border_vertices;
  std::map<Index, Outline> outlines;
  const auto add_corner = [&](Outline& outline, Index corner) {
    const Index vertex = mesh::vertex_at(carrier.mesh(), corner);
    const auto [entry, is_new] =
        border_vertices.emplace(vertex, static_cast<Index>(mesh.vertices.size()));
    if (is_new) {
      mesh.vertices.push_back(plane.local(carrier.mesh().vertices[vertex]));
    }
    return outline.add(mesh, entry->second);
  };
  for (const Index triangle : triangles) {
    for (Index side = 3 * triangle; side < 3 * triangle + 3; ++side) {
      // A sharp edge that ends inside its region bounds nothing.
      const Index region = carrier.sites()[carrier.site_at(side)].region;
      const Index twin = carrier.topology().twin(side);
      if (twin == no_index || carrier.sites()[carrier.site_at(twin)].region != region) {
        Outline& outline = outlines[region];
        outline.border.push_back(
            {add_corner(outline, side), add_corner(outline, mesh::next_corner(side))});
      }
    }
  }
  // The carrier's borders are even already, and stay.
  const auto first_free = static_cast<Index>(mesh.vertices.size());
  add_grid(lifter, step, mesh, outlines);
  for (const auto& [region, outline] : outlines) {
    for (const auto& [a, b, c] : mesh::triangulate(outline.points, outline.border)) {
      mesh.triangles.push_back({outline.vertices[a], outline.vertices[b], outline.vertices[c]});
    }
  }
  even_out(lifter, first_free, mesh, progress);
  return mesh;
}

}  // namespace moldwright::grain::detail

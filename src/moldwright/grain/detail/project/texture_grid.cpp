#include "moldwright/grain/detail/project/texture_grid.hpp"

#include <numeric>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/grain/detail/carrier.hpp"
#include "moldwright/grain/detail/springs.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::grain::detail {
namespace {

constexpr int most_rounds = 150;
/// The grid is at rest when no point moves by this many steps.
constexpr double least_move = 2e-3;
/// The surface is carried on by this many steps past its border, so that a square on the border
/// has its slope.
constexpr double reach = 1.5;
/// Squares to spare around the surface.
constexpr double spare = 3;
/// Beside the surface a spring keeps this share of its pull, which keeps the grid in order there.
constexpr double loose_pull = 0.05;
/// No spring rests under this share of its length in the texture, as on a slope of 77°. Shorter
/// ones crumple the grid where a wall curves.
constexpr double shortest_rest = 0.225;
/// Normals that spread by this many degrees around a point mark a crease, which has no one normal.
constexpr double crease = 10;
/// The share of the way to rest that a round goes. The slopes under the grid change as it moves.
constexpr double pace = 0.55;
/// In one round a triangle keeps this share of its area, and it always keeps the second of its own.
constexpr double least_kept = 0.4;
constexpr double least_area = 0.02;

/// How much longer than the plane the surface is along x and along y, at the most, mm.
Vec2 excess(const Shadow& surface, const Box& box, double step) {
  const auto along = [&](Vec2 way, Vec2 across) {
    const Vec2 size = in_plane(box.size());
    double most = 0;
    for (int line = 0; line * step < dot(size, across); ++line) {
      double sum = 0;
      for (int i = 0; i * step < dot(size, way); ++i) {
        const Vec2 at = in_plane(box.low) + step * ((line + 0.5) * across + (i + 0.5) * way);
        if (const auto hit = surface.find(at, 0)) {
          const Vec3 normal = mesh::area_vector(surface.mesh().corners(hit->triangle));
          const double slope = dot(in_plane(normal), way) / normal.z;
          sum += step * (std::min(std::hypot(1.0, slope), 1 / shortest_rest) - 1);
        }
      }
      most = std::max(most, sum);
    }
    return most;
  };
  return {along({1, 0}, {0, 1}), along({0, 1}, {1, 0})};
}

/// The grid at rest, with each square as two triangles that start at their right angles, and
/// a spring along each of their short sides.
std::vector<Springs::Spring> make_grid(const Shadow& surface, double step, mesh::Mesh& grid) {
  const Box box = mesh::bounds(surface.mesh());
  const Vec2 size = (in_plane(box.size()) + 2 * excess(surface, box, step)) / step;
  const auto columns = static_cast<Index>(size.x + 2 * spare + 2);
  const auto rows = static_cast<Index>(size.y + 2 * spare + 2);
  std::vector<Springs::Spring> springs;
  for (Index row = 0; row < rows; ++row) {
    for (Index column = 0; column < columns; ++column) {
      const Index at = row * columns + column;
      const Vec2 place = in_plane(box.center()) +
                         step * Vec2{column - (columns - 1) / 2.0, row - (rows - 1) / 2.0};
      grid.vertices.push_back({place.x, place.y, 0});
      if (column > 0 && row > 0) {
        grid.triangles.push_back({at - columns, at, at - columns - 1});
        grid.triangles.push_back({at - 1, at - columns - 1, at});
      }
    }
  }
  for (const auto& [corner, first, second] : grid.triangles) {
    springs.push_back({corner, first, 1});
    springs.push_back({corner, second, 1});
  }
  return springs;
}

/// The two springs at a corner of a square, at rest. Each has the length l2D² / l3D, where l3D is
/// the length on the slope over a spring of the texture's l2D. They point as the sides of a true
/// square on that slope would, since springs that may point any way buckle on a steep one.
std::array<Vec2, 2> at_rest(const std::array<Vec3, 2>& sides, double step) {
  const Vec3 normal = cross(sides[0], sides[1]);
  const Vec2 downhill = unit(in_plane(normal));
  const double cosine = std::max(normalized(normal).z, shortest_rest);
  const auto scaled = [&](Vec2 v, double by) { return v + (by - 1) * dot(v, downhill) * downhill; };
  const Vec2 first = step * unit(scaled(in_plane(sides[0]), 1 / cosine) +
                                 turned(scaled(in_plane(sides[1]), 1 / cosine), {0, -1}));
  return {scaled(first, cosine), scaled(turned(first, {0, 1}), cosine)};
}

/// A point of the grid on the surface.
struct Lifted {
  Index triangle = no_index;
  Index body = no_index;  ///< Which connected part of the surface it is on, if any.
  double height = 0;
};

/// What the springs do at a point of the grid.
struct Pull {
  Vec2 seen;     ///< Their force, as seen in the plane.
  Vec3 force;    ///< That of those that lie on the surface, in space.
  Vec3 normals;  ///< The sum of the unit normals under those.
  int count = 0;
  bool is_steep = false;

  void add(Vec2 pull, Vec3 normal, bool is_on) {
    seen += pull;
    is_steep = is_steep || normal.z < shortest_rest;
    if (is_on && !is_steep) {
      force += Vec3{pull.x, pull.y, -dot(pull, in_plane(normal)) / normal.z};
      normals += normal;
      ++count;
    }
  }

  /// Less what presses on the surface, which would drag level ground toward the slopes and swell
  /// it.
  Vec2 along_surface() const {
    if (is_steep || norm(normals) <= count * std::cos(radians(crease))) {
      return seen;
    }
    const Vec3 normal = normalized(normals);
    return seen - dot(force, normal) * in_plane(normal);
  }
};

/// Whether the springs can follow nearly all of a surface's slopes. Where they cannot, the grid is
/// crushed, and forces that run along the surface would carry that to the rest.
bool is_gentle(const mesh::Mesh& surface) {
  constexpr double most_steep = 0.01;
  double area = 0;
  double steep = 0;
  for (std::size_t triangle = 0; triangle < surface.triangles.size(); ++triangle) {
    const Vec3 vector = mesh::area_vector(surface.corners(triangle));
    area += norm(vector);
    steep += vector.z < shortest_rest * norm(vector) ? norm(vector) : 0;
  }
  return steep < most_steep * area;
}

/// For each point, the force of its springs as seen in the plane. They add up to nothing.
std::vector<Vec2> forces_on(const mesh::Mesh& grid, const std::vector<Lifted>& lifted, double step,
                            bool slides) {
  std::vector<Pull> pulls(lifted.size());
  for (const mesh::Triangle& corners : grid.triangles) {
    const Lifted& own = lifted[corners[0]];
    const bool is_on = own.body != no_index && own.body == lifted[corners[1]].body &&
                       own.body == lifted[corners[2]].body;
    std::array<Vec3, 2> sides;
    for (const int k : {0, 1}) {
      sides[k] = grid.vertices[corners[k + 1]] - grid.vertices[corners[0]];
      sides[k].z = is_on ? lifted[corners[k + 1]].height - own.height : 0;
    }
    const auto rests = at_rest(sides, step);
    const Vec3 normal = normalized(cross(sides[0], sides[1]));
    for (const int k : {0, 1}) {
      const Vec2 pull = (is_on ? 1 : loose_pull) * (rests[k] - in_plane(sides[k]));
      pulls[corners[k + 1]].add(pull, normal, is_on);
      pulls[corners[0]].add(-1 * pull, normal, is_on);
    }
  }
  std::vector<Vec2> forces(pulls.size());
  std::ranges::transform(pulls, forces.begin(), [&](const Pull& pull) {
    return slides ? pull.along_surface() : pull.seen;
  });
  const Vec2 mean =
      std::accumulate(forces.begin(), forces.end(), Vec2{}) / static_cast<double>(forces.size());
  std::ranges::for_each(forces, [&](Vec2& force) { force = force - mean; });
  return forces;
}

/// Shortens the moves that would crush a triangle or turn it over.
void hold_back(const mesh::Mesh& grid, double step, std::vector<Vec2>& moves) {
  constexpr int most_halvings = 5;
  std::vector<int> halvings(moves.size());
  for (bool changed = true; changed;) {
    changed = false;
    for (const mesh::Triangle& corners : grid.triangles) {
      const auto area = [&](double share) {
        const auto at = [&](int k) {
          return in_plane(grid.vertices[corners[k]]) + share * moves[corners[k]];
        };
        return cross(at(1) - at(0), at(2) - at(0));
      };
      if (area(1) < std::min(std::max(least_kept * area(0), least_area * step * step), area(0))) {
        changed = true;
        for (const Index point : corners) {
          moves[point] = ++halvings[point] > most_halvings ? Vec2{} : 0.5 * moves[point];
        }
      }
    }
  }
}

std::vector<Index> bodies_of(const mesh::Mesh& mesh) {
  DisjointSets sets(mesh.vertices.size());
  for (const auto& [a, b, c] : mesh.triangles) {
    sets.join(a, b);
    sets.join(a, c);
  }
  return sets.labels();
}

}  // namespace

TextureGrid::TextureGrid(const Shadow& surface, double step, Progress& progress) {
  mesh::Mesh grid;
  auto list = make_grid(surface, step, grid);
  const Springs springs(grid.vertices.size(), std::move(list));
  std::ranges::transform(grid.vertices, std::back_inserter(in_texture_), in_plane);
  const auto bodies = bodies_of(surface.mesh());
  const bool slides = is_gentle(surface.mesh());
  std::vector<Lifted> lifted(grid.vertices.size());
  const auto lift = [&](std::size_t point) {
    const auto hit =
        surface.find(in_plane(grid.vertices[point]), reach * step, lifted[point].triangle);
    lifted[point] = hit ? Lifted{hit->triangle, bodies[surface.mesh().triangles[hit->triangle][0]],
                                 mesh::mix(surface.mesh().corners(hit->triangle), hit->weights).z}
                        : Lifted{};
  };
  for (int round = 0; round < most_rounds; ++round) {
    progress.report("mapping", 1.0 * round / most_rounds);
    parallel_for(lifted.size(), lift);
    std::vector<Vec2> moves = springs.yield(forces_on(grid, lifted, step, slides));
    const Vec2 drift = moves[moves.size() / 2];
    std::ranges::for_each(moves, [&](Vec2& move) { move = pace * (move - drift); });
    hold_back(grid, step, moves);
    double farthest = 0;
    for (std::size_t point = 0; point < moves.size(); ++point) {
      grid.vertices[point] += Vec3{moves[point].x, moves[point].y, 0};
      farthest = std::max(farthest, lifted[point].body == no_index ? 0 : norm(moves[point]));
    }
    if (farthest < least_move * step) {
      break;
    }
  }
  relaxed_.emplace(std::move(grid));
}

Vec2 TextureGrid::texture_at(Vec2 point) const {
  const Shadow::Hit hit = relaxed_.value().find(point, infinity).value();
  const auto& [a, b, c] = relaxed_.value().mesh().triangles[hit.triangle];
  return hit.weights.x * in_texture_[a] + hit.weights.y * in_texture_[b] +
         hit.weights.z * in_texture_[c];
}

}  // namespace moldwright::grain::detail

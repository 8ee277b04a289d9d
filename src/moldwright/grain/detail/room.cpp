#include "moldwright/grain/detail/room.hpp"

#include <algorithm>
#include <functional>
#include <map>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/mesh/intersections.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::grain::detail {
namespace {

/// Relief may fill this share of a gap; the rest is the steel that stands in it.
constexpr double gap_share = 0.7;
/// Relief in a hollow may rise until its top has this share of its base's area.
constexpr double least_top_area = 0.25;
/// The depth comes back over this many times its own size.
constexpr double recovery = 4;
/// Rays start this many spacings off the surface, more than the flat stand-ins depart from it.
constexpr double ray_offset = 0.015;
/// Below this sine of the draft a wall is upright: it keeps no relief that could be hidden.
constexpr double upright_sine = 0.01;

/// The sines of the angles between the surface and a fixed direction at which relief begins and is
/// whole: 5° and 15°. Below the first it would only shear the surface.
constexpr double grazing_sine = 0.087;
constexpr double clear_sine = 0.259;

/// Flat triangles that follow the carrier closely. `faces` holds the triangle that each came from.
mesh::Mesh stand_in(const Carrier& carrier, const std::function<bool(Index)>& wanted) {
  mesh::Mesh result;
  for (Index triangle = 0; triangle < carrier.triangle_count(); ++triangle) {
    if (!wanted(triangle)) {
      continue;
    }
    const auto& nodes = carrier.surface().nodes[triangle];
    const auto flat = mesh::flat_nodes(carrier.mesh().corners(triangle));
    const bool is_flat = std::ranges::equal(nodes, flat, [&](Vec3 a, Vec3 b) {
      return distance(a, b) < 0.1 * ray_offset * carrier.spacing();
    });
    const auto first = static_cast<Index>(result.vertices.size());
    result.vertices.insert(result.vertices.end(), nodes.begin(),
                           nodes.begin() + (is_flat ? 3 : 10));
    const std::array<mesh::Triangle, 1> whole{{{0, 1, 2}}};
    for (const auto& [a, b, c] : is_flat ? std::span<const mesh::Triangle>(whole)
                                         : std::span<const mesh::Triangle>(mesh::node_triangles)) {
      result.triangles.push_back({first + a, first + b, first + c});
      result.faces.push_back(triangle);
    }
  }
  return result;
}

Vec3 point_at(const Carrier& carrier, Index triangle, Vec3 weights) {
  return mesh::cubic_point(carrier.surface().nodes[triangle], weights.y, weights.z);
}

/// The share of the depth at which the top of the relief has shrunk as far as it may.
/// `depth` is below 0 for relief that sinks.
double hollow_share(const std::array<Vec3, 3>& corners, const std::array<Vec3, 3>& ways,
                    double depth) {
  constexpr int trials = 16;
  const Vec3 base = mesh::area_vector(corners);
  for (int trial = 0; trial < trials; ++trial) {
    const double rise = depth * (trial + 1) / trials;
    const Vec3 top = mesh::area_vector(
        {corners[0] + rise * ways[0], corners[1] + rise * ways[1], corners[2] + rise * ways[2]});
    if (std::ranges::any_of(
            ways, [&](Vec3 way) { return dot(top, way) < least_top_area * dot(base, way); })) {
      return 1.0 * trial / trials;
    }
  }
  return 1;
}

/// For each carrier triangle, whether it crosses or lies on one that is not its neighbor.
std::vector<bool> crossed_triangles(const Carrier& carrier, const mesh::Mesh& walls,
                                    const mesh::BoxTree& tree) {
  std::vector<bool> crossed(carrier.triangle_count());
  // Shrunk a little, so that the faces of bodies that only meet at an edge keep their grain.
  mesh::Mesh pair{std::vector<Vec3>(6), {{0, 1, 2}, {3, 4, 5}}, {}};
  const auto intersect = [&](const std::array<Index, 2>& triangles) {
    for (int i = 0; i < 6; ++i) {
      const auto corners = walls.corners(triangles[i / 3]);
      pair.vertices[i] = lerp(corners[i % 3], mesh::centroid(corners), 0.01);
    }
    return mesh::triangles_intersect(pair, 0, 1);
  };
  tree.for_each_pair([&](Index a, Index b) {
    const Index first = walls.faces[a];
    const Index second = walls.faces[b];
    const mesh::Triangle& vertices = carrier.mesh().triangles[first];
    if (std::ranges::find_first_of(vertices, carrier.mesh().triangles[second]) == vertices.end() &&
        !(crossed[first] && crossed[second]) && intersect({a, b})) {
      crossed[first] = true;
      crossed[second] = true;
    }
  });
  return crossed;
}

/// Runs `limit_of` on each chosen triangle, and keeps the results that do limit.
std::vector<Limit> collect(const Carrier& carrier, const std::function<Limit(Index)>& limit_of) {
  std::vector<Limit> limits(carrier.triangle_count());
  parallel_for(limits.size(), [&](std::size_t triangle) {
    if (carrier.chosen(static_cast<Index>(triangle))) {
      limits[triangle] = limit_of(static_cast<Index>(triangle));
    }
  });
  std::erase_if(limits, [](const Limit& limit) { return limit.share >= 1; });
  return limits;
}

}  // namespace

std::vector<Limit> find_tight_places(const Carrier& carrier, const Shell& shell) {
  const mesh::Mesh walls = stand_in(carrier, [&](Index t) { return shell.crowded(t); });
  const mesh::Queries queries(walls);
  const auto crossed = crossed_triangles(carrier, walls, queries.tree());
  DisjointSets sets(carrier.mesh().vertices.size());
  for (const auto& [a, b, c] : carrier.mesh().triangles) {
    sets.join(a, b);
    sets.join(a, c);
  }
  const auto bodies = sets.labels();
  const auto body_of = [&](Index t) { return bodies[carrier.mesh().triangles[t][0]]; };
  const double offset = ray_offset * carrier.spacing();
  const auto limit_of = [&](Index triangle, Way way) {
    const double depth = shell.reach(triangle, way);
    if (depth == 0) {
      return Limit{};
    }
    const bool rises = way == Way::rising;
    const auto ways = carrier.at_corners(shell.directions(way), triangle);
    Limit limit{triangle, Limited::Cause::hollow,
                hollow_share(carrier.mesh().corners(triangle), ways, rises ? depth : -depth)};
    for (const Vec3& weights : probes) {
      const Vec3 ahead = (rises ? 1 : -1) * mesh::mix(ways, weights);
      // Starting under the surface finds a body that touches it, but also a knife edge's own back.
      const auto hit = queries.cast(point_at(carrier, triangle, weights) - offset * ahead, ahead,
                                    2 * depth / gap_share + offset,
                                    rises ? mesh::Facing::toward_ray : mesh::Facing::away_from_ray);
      if (hit &&
          (hit->distance > offset || body_of(walls.faces[hit->triangle]) != body_of(triangle))) {
        const double sharers = shell.reach(walls.faces[hit->triangle], way) > 0 ? 2 : 1;
        const double share =
            gap_share * std::max(hit->distance - 2 * offset, 0.0) / sharers / depth;
        const auto cause = rises ? Limited::Cause::gap : Limited::Cause::wall;
        limit = share < limit.share ? Limit{triangle, cause, share} : limit;
      }
    }
    return limit;
  };
  return collect(carrier, [&](Index triangle) {
    if (!shell.crowded(triangle)) {
      return Limit{};
    }
    const Limit limit = std::ranges::min(limit_of(triangle, Way::rising),
                                         limit_of(triangle, Way::sinking), {}, &Limit::share);
    return crossed[triangle] && limit.share > 0 ? Limit{triangle, Limited::Cause::contact, 0}
                                                : limit;
  });
}

std::vector<Limit> find_grazed_places(const Carrier& carrier, Vec3 direction) {
  return collect(carrier, [&](Index triangle) {
    const auto sine = [&](Index k) {
      return dot(carrier.sites()[carrier.site_at(3 * triangle + k)].normal, direction);
    };
    const auto [low, high] = std::minmax({sine(0), sine(1), sine(2)});
    const double share = (std::max(low, -high) - grazing_sine) / (clear_sine - grazing_sine);
    return Limit{triangle, Limited::Cause::grazing, std::max(share, 0.0)};
  });
}

std::vector<Limit> find_hidden_places(const Carrier& carrier, const Shell& shell, Vec3 pull) {
  // A stand-in for all of a large carrier at once would double the job's memory.
  constexpr Index at_once = 40'000;
  const double offset = ray_offset * carrier.spacing();
  std::vector<std::uint8_t> hidden(carrier.triangle_count());
  for (Index first = 0; first < carrier.triangle_count(); first += at_once) {
    const mesh::Mesh walls =
        stand_in(carrier, [&](Index t) { return t >= first && t < first + at_once; });
    const mesh::Queries queries(walls);
    parallel_for(hidden.size(), [&](std::size_t index) {
      const auto triangle = static_cast<Index>(index);
      const auto ways = carrier.at_corners(shell.directions(Way::rising), triangle);
      const auto is_hidden = [&](Vec3 weights) {
        const double sine = dot(mesh::mix(carrier.surface().normals[triangle], weights), pull);
        const Vec3 start = point_at(carrier, triangle, weights) + offset * mesh::mix(ways, weights);
        return std::abs(sine) > upright_sine && queries.cast(start, sine > 0 ? pull : -pull);
      };
      if (hidden[triangle] == 0 && carrier.chosen(triangle) &&
          std::ranges::any_of(probes, is_hidden)) {
        hidden[triangle] = 1;
      }
    });
  }
  return collect(carrier, [&](Index triangle) {
    return Limit{triangle, Limited::Cause::hidden, hidden[triangle] != 0 ? 0.0 : 1.0};
  });
}

std::vector<double> room_by_site(const Carrier& carrier, const std::vector<Limit>& limits,
                                 double depth) {
  std::vector<double> room(carrier.sites().size(), 1);
  for (const Limit& limit : limits) {
    for (Index corner = 3 * limit.triangle; corner < 3 * limit.triangle + 3; ++corner) {
      room[carrier.site_at(corner)] = std::min(room[carrier.site_at(corner)], limit.share);
    }
  }
  carrier.spread(room, 1 / (recovery * depth));
  return room;
}

std::vector<Limited> limited_areas(const Carrier& carrier, const Shell& shell,
                                   const std::vector<Limit>& limits) {
  DisjointSets sets(limits.size());
  std::map<std::pair<Limited::Cause, Index>, Index> first_at_vertex;
  for (Index i = 0; i < limits.size(); ++i) {
    for (const Index vertex : carrier.mesh().triangles[limits[i].triangle]) {
      sets.join(i, first_at_vertex.try_emplace({limits[i].cause, vertex}, i).first->second);
    }
  }
  const auto labels = sets.labels();
  std::vector<Limited> areas;
  for (Index i = 0; i < limits.size(); ++i) {
    const auto& [triangle, cause, share] = limits[i];
    if (labels[i] == areas.size()) {
      areas.push_back({.cause = cause, .place = {}, .depth = infinity});
    }
    Limited& area = areas[labels[i]];
    area.area += norm(mesh::area_vector(carrier.mesh().corners(triangle)));
    if (const double depth = shell.depth(triangle); share * depth < area.depth) {
      area.depth = share * depth;
      area.place = carrier.surface().nodes[triangle][9];
      area.face = carrier.mesh().faces[triangle];
    }
  }
  std::ranges::stable_sort(areas, std::greater(), &Limited::area);
  return areas;
}

}  // namespace moldwright::grain::detail

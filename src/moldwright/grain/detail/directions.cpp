#include "moldwright/grain/detail/directions.hpp"

#include <algorithm>
#include <queue>

namespace moldwright::grain::detail {
namespace {

/// The miter of an edge of 60°. A longer one would be a spike.
constexpr double longest_miter = 2;
/// The lean of such a miter. A longer one is not passed on, or it would wash out the faces near it.
constexpr double longest_lean = std::numbers::sqrt3;
/// A lean dies out over this many times the distance that it shifts the top of the relief.
constexpr double lean_reach = 3;
/// Enough to even out leans that reach over 20 spacings.
constexpr double most_sweeps = 400;

std::vector<Index> sites_at(const Carrier& carrier, Index vertex) {
  std::vector<Index> sites;
  for (const Index corner : carrier.topology().corners_at(vertex)) {
    if (const Index site = carrier.site_at(corner); std::ranges::count(sites, site) == 0) {
      sites.push_back(site);
    }
  }
  return sites;
}

/// The part of each hollow edge's miter that lies in the tangent planes of its sites.
std::vector<Vec3> leans_in_hollow_edges(const Carrier& carrier, Way sense) {
  std::vector<Vec3> leans(carrier.sites().size());
  for (Index side = 0; side < 3 * carrier.triangle_count(); ++side) {
    if (!reliefs_collide(carrier, side, sense)) {
      continue;
    }
    const std::vector<Index> sites = sites_at(carrier, vertex_at(carrier.mesh(), side));
    std::vector<Flank> flanks(sites.size());
    for (std::size_t i = 0; i < sites.size(); ++i) {
      flanks[i].normal = carrier.sites()[sites[i]].normal;
    }
    const Vec3 way = miter(flanks, {});
    for (std::size_t i = 0; i < sites.size(); ++i) {
      // Where the miter was cut short, the lean must still clear the other wall.
      const double rise = std::max(dot(way, flanks[i].normal), 0.25);
      leans[sites[i]] = (way - dot(way, flanks[i].normal) * flanks[i].normal) / rise;
    }
  }
  return leans;
}

/// The mean lean of the neighbors of some sites, each turned into its site's tangent plane.
Vec3 mean_lean_around(const Carrier& carrier, const std::vector<Vec3>& leans,
                      std::span<const Index> centers) {
  const auto& sites = carrier.sites();
  Vec3 sum;
  double total = 0;
  for (const Index site : centers) {
    for (const Link& link : carrier.links(site)) {
      const double weight = 1 / std::max(link.length, 1e-9);
      const Vec3 lean = leans[link.to] / std::max(norm(leans[link.to]) / longest_lean, 1.0);
      sum += weight * rotated(lean, sites[link.to].normal, sites[site].normal);
      total += weight;
    }
  }
  return sum / total;
}

/// Evens out the leans where those of several edges meet. A site on an edge may lean along it, so
/// that the edges near a corner give way to it, and the relief there keeps its depth.
void even_out(const Carrier& carrier, const std::vector<Vec3>& fixed, double reach,
              std::vector<Vec3>& leans) {
  const auto& sites = carrier.sites();
  std::vector<Index> inside;
  std::vector<std::vector<Index>> on_edges;
  for (Index site = 0; site < sites.size(); ++site) {
    if (fixed[site] != Vec3{}) {
      auto own = sites_at(carrier, sites[site].vertex);
      if (own.size() == 2 && own[0] == site) {
        on_edges.push_back(std::move(own));
      }
    } else if (leans[site] != Vec3{}) {
      inside.push_back(site);
    }
  }
  // A change spreads over the root of the number of sweeps, in spacings.
  const auto sweeps =
      static_cast<int>(std::min(std::pow(reach / carrier.spacing(), 2), most_sweeps));
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (const auto& pair : on_edges) {
      const Vec3 along = normalized(cross(sites[pair[0]].normal, sites[pair[1]].normal));
      const Vec3 shift = dot(mean_lean_around(carrier, leans, pair), along) * along;
      for (const Index site : pair) {
        leans[site] = fixed[site] + shift;
      }
    }
    for (const Index site : inside) {
      leans[site] = mean_lean_around(carrier, leans, {&site, 1});
    }
  }
}

}  // namespace

bool reliefs_collide(const Carrier& carrier, Index side, Way way) {
  const Index twin = carrier.topology().twin(side);
  if (twin == no_index || !carrier.is_cut(side)) {
    return false;
  }
  const Index from = carrier.site_at(side);
  const Index to = carrier.site_at(mesh::next_corner(side));
  const Vec3 across = carrier.sites()[carrier.site_at(mesh::next_corner(twin))].normal;
  const Vec3 along = normalized(carrier.position(to) - carrier.position(from));
  // Well above rounding, since the border of the chosen faces is a cut with no angle at all.
  constexpr double least_sine = 0.01;
  const double sine = dot(cross(carrier.sites()[from].normal, across), along);
  return (way == Way::rising ? -sine : sine) > least_sine;
}

Vec3 miter(std::span<const Flank> flanks, Vec3 start) {
  // Least squares, damped so that it has an answer when the normals span less than space.
  constexpr double damping = 1e-3;
  std::array<Vec3, 3> rows{Vec3{damping, 0, 0}, Vec3{0, damping, 0}, Vec3{0, 0, damping}};
  Vec3 wanted;
  for (const auto& [normal, rise] : flanks) {
    for (int k = 0; k < 3; ++k) {
      rows[k] += normal[k] * normal;
    }
    wanted += (rise - dot(normal, start)) * normal;
  }
  const Vec3 change = wanted.x * cross(rows[1], rows[2]) + wanted.y * cross(rows[2], rows[0]) +
                      wanted.z * cross(rows[0], rows[1]);
  const Vec3 way = start + change / dot(rows[0], cross(rows[1], rows[2]));
  return way / std::max(norm(way) / longest_miter, 1.0);
}

std::vector<Vec3> rise_directions(const Carrier& carrier, double depth, Way way) {
  const auto& sites = carrier.sites();
  const std::vector<Vec3> fixed = leans_in_hollow_edges(carrier, way);
  std::vector<Vec3> leans = fixed;
  std::priority_queue<std::pair<double, Index>> queue;
  for (Index site = 0; site < sites.size(); ++site) {
    if (leans[site] != Vec3{}) {
      queue.emplace(norm(leans[site]), site);
    }
  }
  while (!queue.empty()) {
    const auto [size, site] = queue.top();
    queue.pop();
    for (const Link& link : carrier.links(site)) {
      const double left = std::min(size, longest_lean) - link.length / (lean_reach * depth);
      // The margin keeps rounding from sending a site through the queue again and again.
      if (fixed[link.to] == Vec3{} && left > norm(leans[link.to]) + 1e-6) {
        leans[link.to] =
            left * normalized(rotated(leans[site], sites[site].normal, sites[link.to].normal));
        queue.emplace(left, link.to);
      }
    }
  }
  even_out(carrier, fixed, lean_reach * depth, leans);
  for (Index site = 0; site < sites.size(); ++site) {
    const Vec3 whole = leans[site] + sites[site].normal;
    leans[site] = whole / std::max(norm(whole) / longest_miter, 1.0);
  }
  return leans;
}

}  // namespace moldwright::grain::detail

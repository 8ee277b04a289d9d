#include "moldwright/grain/detail/carrier.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/core/parallel.hpp"

namespace moldwright::grain::detail {
namespace {

using mesh::next_corner;
using mesh::previous_corner;

/// Exact where the surface between the sites is a cylinder or a sphere.
Link link_between(const Site& from, const Site& to, Vec3 chord, Index to_index) {
  const Vec3 middle = normalized(from.normal + to.normal);
  const Vec3 bend = normalized(to.normal - from.normal);
  const double half_sine = std::min(distance(to.normal, from.normal) / 2, 1.0);
  const double arc_over_chord = half_sine > 1e-9 ? std::asin(half_sine) / half_sine : 1;
  const Vec3 level = norm(chord) * normalized(chord - dot(chord, middle) * middle);
  const Vec3 arc = level + (arc_over_chord - 1) * dot(level, bend) * bend;
  const Vec2 step = from.flatten(rotated(arc, middle, from.normal));
  return {to_index, step, unit(from.flatten(rotated(to.x_axis, to.normal, from.normal))),
          norm(step)};
}

}  // namespace

Carrier::Carrier(mesh::CurvedMesh surface, const std::vector<Index>& coats, double spacing)
    : surface_(std::move(surface)), topology_(surface_.mesh), spacing_(spacing) {
  find_sites(coats);
  link_sites();
}

void Carrier::find_sites(const std::vector<Index>& coats) {
  const Index corner_count = 3 * triangle_count();
  const auto normal_at = [&](Index corner) { return surface_.normals[corner / 3][corner % 3]; };
  const auto coat_at = [&](Index corner) { return coats[mesh().faces[corner / 3]]; };
  // A hair more than the angle itself, so that rounding does not split a 30° chamfer's edge.
  const double smooth_cosine = std::cos(radians(mesh::sharp_angle + 0.01));
  DisjointSets wedges(corner_count);
  DisjointSets regions(triangle_count());
  cut_.resize(corner_count);
  for (Index side = 0; side < corner_count; ++side) {
    const Index twin = topology_.twin(side);
    cut_[side] = twin == no_index || coat_at(side) != coat_at(twin) ||
                 std::min(dot(normal_at(side), normal_at(next_corner(twin))),
                          dot(normal_at(next_corner(side)), normal_at(twin))) < smooth_cosine;
    if (!cut_[side]) {
      wedges.join(side, next_corner(twin));
      regions.join(side / 3, twin / 3);
    }
  }
  site_of_corner_ = wedges.labels();
  const auto region_of = regions.labels();
  sites_.resize(std::ranges::max(site_of_corner_) + 1);
  for (Index corner = 0; corner < corner_count; ++corner) {
    Site& site = sites_[site_at(corner)];
    site.vertex = mesh::vertex_at(mesh(), corner);
    site.region = region_of[corner / 3];
    site.coat = coat_at(corner);
    site.chosen = site.coat != no_index;
    site.on_border = site.on_border || cut_[corner];
    site.corners.push_back(corner);
    const auto points = mesh().corners(corner / 3);
    const Vec3 at = points[corner % 3];
    const double angle =
        angle_between(points[(corner + 1) % 3] - at, points[(corner + 2) % 3] - at);
    site.normal += angle * normal_at(corner);
  }
  for (Site& site : sites_) {
    site.normal = site.normal == Vec3{} ? normal_at(site.corners[0]) : normalized(site.normal);
    site.x_axis = perpendicular(site.normal);
  }
}

void Carrier::link_sites() {
  links_.resize(sites_.size());
  parallel_for(sites_.size(), [&](std::size_t from) {
    std::vector<Index> neighbors;
    for (const Index corner : sites_[from].corners) {
      neighbors.push_back(site_at(next_corner(corner)));
      neighbors.push_back(site_at(previous_corner(corner)));
    }
    std::ranges::sort(neighbors);
    neighbors.erase(std::unique(neighbors.begin(), neighbors.end()), neighbors.end());
    links_[from].reserve(neighbors.size());
    for (const Index to : neighbors) {
      const Vec3 chord = position(to) - position(static_cast<Index>(from));
      links_[from].push_back(link_between(sites_[from], sites_[to], chord, to));
    }
  });
}

const Link& Carrier::link(Index from, Index to) const {
  return *std::ranges::lower_bound(links_[from], to, {}, &Link::to);
}

std::vector<Index> Carrier::spread(std::vector<double>& values, double rate,
                                   std::span<const Index> from) const {
  using Entry = std::pair<double, Index>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  for (const Index site : from) {
    queue.emplace(values[site], site);
  }
  std::vector<Index> reached;
  while (!queue.empty()) {
    const auto [value, site] = queue.top();
    queue.pop();
    if (value > values[site]) {
      continue;
    }
    reached.push_back(site);
    for (const Link& way : links(site)) {
      if (const double offer = value + rate * way.length; offer < values[way.to]) {
        values[way.to] = offer;
        queue.emplace(offer, way.to);
      }
    }
  }
  return reached;
}

void Carrier::spread(std::vector<double>& values, double rate) const {
  const double highest = std::ranges::max(values);
  std::vector<Index> from;
  for (Index site = 0; site < values.size(); ++site) {
    if (values[site] < highest) {
      from.push_back(site);
    }
  }
  spread(values, rate, from);
}

}  // namespace moldwright::grain::detail

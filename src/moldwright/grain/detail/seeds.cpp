#include "moldwright/grain/detail/seeds.hpp"

#include <algorithm>

namespace moldwright::grain::detail {
namespace {

/// Distances beyond this many overlaps all count alike, which keeps each update local.
constexpr double horizon = 6;
/// A slight preference for sites near covered ground, so that it grows as one front.
constexpr double front_pull = 0.1;

/// The Gaussian curvature, from how far a frame turns on its way around each triangle.
double curvature(const Carrier& carrier, const Site& site) {
  Vec2 turn{1, 0};
  double area = 0;
  for (const Index corner : site.corners) {
    const Index first = corner / 3 * 3;
    for (Index side = first; side < first + 3; ++side) {
      const Index to = carrier.site_at(mesh::next_corner(side));
      turn = turned(turn, carrier.link(carrier.site_at(side), to).turn);
    }
    area += norm(mesh::area_vector(carrier.mesh().corners(corner / 3)));
  }
  return std::atan2(turn.y, turn.x) / std::max(area, 1e-12);
}

}  // namespace

Seeds::Seeds(const Carrier& carrier, Index coat, double strain, double overlap)
    : carrier_(carrier), overlap_(overlap) {
  const auto& sites = carrier.sites();
  // Farther than any site of the part, yet finite, so that differences of it are numbers.
  const double far = 10 * mesh::bounds(carrier.mesh()).diagonal() + horizon * overlap;
  to_covered_.assign(sites.size(), horizon * overlap);
  for (Index site = 0; site < sites.size(); ++site) {
    to_border_.push_back(sites[site].on_border ? 0 : far);
    // A circle of radius r on a sphere is K r² / 6 shorter than in the plane.
    const double bend = std::abs(curvature(carrier, sites[site]));
    radius_.push_back(bend * far * far > 6 * strain ? std::sqrt(6 * strain / bend) : far);
    sites_by_region_.resize(std::max<std::size_t>(sites_by_region_.size(), sites[site].region + 1));
    sites_by_region_[sites[site].region].push_back(site);
  }
  carrier.spread(to_border_, 1);
  carrier.spread(radius_, 1);

  // Of two regions as large as each other, as a plate's top and bottom, the upper comes first.
  std::vector<double> sizes(sites_by_region_.size());
  for (Index triangle = 0; triangle < carrier.triangle_count(); ++triangle) {
    const Vec3 area = mesh::area_vector(carrier.mesh().corners(triangle));
    sizes[sites[carrier.site_at(3 * triangle)].region] += norm(area) + 0.01 * area.z;
  }
  for (Index region = 0; region < sizes.size(); ++region) {
    if (sites[sites_by_region_[region][0]].coat == coat) {
      regions_.push_back(region);
    }
  }
  std::ranges::stable_sort(regions_, std::greater(), [&](Index region) { return sizes[region]; });
}

Index Seeds::center(Index region) const {
  return std::ranges::max(sites_by_region_[region], {}, [&](Index s) { return to_border_[s]; });
}

void Seeds::enter(Index region) {
  queue_ = {};
  for (const Index site : sites_by_region_[region]) {
    queue_.emplace(score(site), site);
  }
}

Index Seeds::next(const std::vector<bool>& settled) {
  for (; !queue_.empty(); queue_.pop()) {
    const auto [value, site] = queue_.top();
    if (!settled[site] && value == score(site)) {
      return site;
    }
  }
  return no_index;
}

void Seeds::cover(std::span<const Index> sites) {
  for (const Index site : sites) {
    to_covered_[site] = 0;
  }
  for (const Index site : carrier_.spread(to_covered_, 1, sites)) {
    queue_.emplace(score(site), site);
  }
}

double Seeds::score(Index site) const {
  return std::min({radius_[site], to_covered_[site] + overlap_, to_border_[site] + 2 * overlap_}) -
         front_pull * to_covered_[site];
}

}  // namespace moldwright::grain::detail

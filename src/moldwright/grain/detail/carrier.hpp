#pragma once

#include <span>
#include <vector>

#include "moldwright/mesh/curved_mesh.hpp"
#include "moldwright/mesh/topology.hpp"

namespace moldwright::grain::detail {

using mesh::Index;
using mesh::no_index;

/// Vectors of the plane multiplied as complex numbers: `v` turned and scaled by `by`.
constexpr Vec2 turned(Vec2 v, Vec2 by) {
  return {v.x * by.x - v.y * by.y, cross({v.x, -v.y}, by)};
}
constexpr Vec2 reversed(Vec2 turn) {
  return {turn.x, -turn.y};
}
inline Vec2 unit(Vec2 v) {
  return v == Vec2{} ? Vec2{1, 0} : v / norm(v);
}

/// Weights of points that sample a triangle: near each corner, near each side, and its middle.
inline constexpr std::array<Vec3, 7> probes{{{0.8, 0.1, 0.1},
                                             {0.1, 0.8, 0.1},
                                             {0.1, 0.1, 0.8},
                                             {0.45, 0.45, 0.1},
                                             {0.1, 0.45, 0.45},
                                             {0.45, 0.1, 0.45},
                                             {1.0 / 3, 1.0 / 3, 1.0 / 3}}};

/// A vertex as one smooth region sees it. A vertex on a sharp edge has a site on each side.
struct Site {
  Index vertex = no_index;
  Index region = no_index;
  Index coat = no_index;  ///< That grains it, if any.
  bool chosen = false;
  bool on_border = false;  ///< Of its region.
  Vec3 normal;
  Vec3 x_axis;  ///< With the normal, the local frame.
  std::vector<Index> corners;

  Vec2 flatten(Vec3 v) const { return {dot(v, x_axis), dot(v, cross(normal, x_axis))}; }
};

/// The way from a site to a neighbor.
struct Link {
  Index to = no_index;
  Vec2 step;      ///< Direction and true distance, in the frame of the site that it leaves.
  Vec2 turn;      ///< The neighbor's x axis in the same frame.
  double length;  ///< Of `step`.
};

/// The coarse mesh on which the mapping and the limits are solved, cut along its sharp edges and
/// along the borders of the coats.
class Carrier {
 public:
  /// `coats` holds for each face the coat that grains it, or `no_index`.
  Carrier(mesh::CurvedMesh surface, const std::vector<Index>& coats, double spacing);

  const mesh::CurvedMesh& surface() const { return surface_; }
  const mesh::Mesh& mesh() const { return surface_.mesh; }
  const mesh::Topology& topology() const { return topology_; }
  Index triangle_count() const { return static_cast<Index>(mesh().triangles.size()); }
  /// The usual length of an edge, mm.
  double spacing() const { return spacing_; }

  bool chosen(Index triangle) const { return sites_[site_at(3 * triangle)].chosen; }
  Index coat(Index triangle) const { return sites_[site_at(3 * triangle)].coat; }
  /// Whether the triangle across this side is of another smooth region, or missing.
  bool is_cut(Index side) const { return cut_[side]; }

  const std::vector<Site>& sites() const { return sites_; }
  Index site_at(Index corner) const { return site_of_corner_[corner]; }
  Vec3 position(Index site) const { return mesh().vertices[sites_[site].vertex]; }
  std::span<const Link> links(Index site) const { return links_[site]; }
  /// The sites must be neighbors.
  const Link& link(Index from, Index to) const;

  /// The values that an array by site holds for the corners of a triangle.
  template <class T>
  std::array<T, 3> at_corners(const std::vector<T>& by_site, Index triangle) const {
    const Index* sites = &site_of_corner_[3 * triangle];
    return {by_site[sites[0]], by_site[sites[1]], by_site[sites[2]]};
  }

  /// Lowers each site's value to at most a neighbor's plus `rate` times the distance, starting
  /// from the sites in `from`. Returns the sites that it lowered or started from.
  std::vector<Index> spread(std::vector<double>& values, double rate,
                            std::span<const Index> from) const;
  void spread(std::vector<double>& values, double rate) const;

 private:
  void find_sites(const std::vector<Index>& coats);
  void link_sites();

  mesh::CurvedMesh surface_;
  mesh::Topology topology_;
  double spacing_;
  std::vector<bool> cut_;
  std::vector<Index> site_of_corner_;
  std::vector<Site> sites_;
  std::vector<std::vector<Link>> links_;
};

}  // namespace moldwright::grain::detail

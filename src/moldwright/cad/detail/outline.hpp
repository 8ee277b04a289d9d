#pragma once

#include <vector>

#include "moldwright/cad/detail/borders.hpp"
#include "moldwright/cad/detail/chart.hpp"
#include "moldwright/cad/detail/cubic.hpp"

namespace moldwright::cad::detail {

/// A station as one face sees it, and the segment that leaves it with the face on its left.
struct Post {
  Vec2 uv;
  Vec2 flat;
  bool pole = false;
  Index next = no_index;
  Index previous = no_index;
  const Use* use = nullptr;
  Index segment = no_index;
  /// On the edge's curve, which may lie a little off the surface.
  SideNodes side;
  /// The curve's parameter halfway along the segment.
  double middle = 0;

  Index station() const { return segment + use->reversed; }
  double length() const { return distance(side[0], side[3]); }
  Cut cut(double share) const { return {use->edge, segment, use->reversed ? 1 - share : share}; }

  /// A cut across from `point`, or in the middle if that would be too near an end.
  Cut cut_facing(Vec3 point) const;
};

using Outline = std::vector<Post>;

/// With `on_traces` the posts stay on the face's own trim curves. Otherwise they go to the points
/// of the surface that are nearest to the stations.
Outline make_outline(const Face& face, const Chart& chart, const Borders& borders,
                     const Sizing& sizing, bool on_traces);

/// The pairs of segments that cross or touch on the chart.
std::vector<std::array<Index, 2>> crossings(const Outline& outline);

/// Cuts for segments that cross only because they cut their curves short.
std::vector<Cut> cuts_for_crossings(const Outline& outline, const Face& face, const Chart& chart,
                                    const Sizing& sizing);

/// Moves posts on the chart, as little as it can, until the outline encloses a region.
/// Returns whether it does.
bool untangle(Outline& outline);

/// The triangles inside the outline. The `inner` points are numbered after the posts.
std::vector<mesh::Triangle> fill(const Outline& outline, const std::vector<Vec2>& inner);

/// About how many triangles the face will have.
double expected_triangles(const Outline& outline, const Chart& chart);

/// A grid of chart points, evenly spaced on the surface, inside the outline and clear of it.
std::vector<Vec2> grid_inside(const Outline& outline, const Chart& chart);

}  // namespace moldwright::cad::detail

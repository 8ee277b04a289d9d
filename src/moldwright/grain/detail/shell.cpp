#include "moldwright/grain/detail/shell.hpp"

#include <algorithm>
#include <unordered_set>

#include "moldwright/core/parallel.hpp"
#include "moldwright/grain/detail/directions.hpp"

namespace moldwright::grain::detail {
namespace {

/// Degrees between a triangle's normal and any near it, up to which they form one gentle sheet.
constexpr double gentle_turn = 25;
/// A triangle whose height is less than this share of its longest side is a sliver.
constexpr double sliver = 0.2;

std::vector<Box> boxes_of(const Carrier& carrier, const std::vector<Vec3>& directions,
                          double depth) {
  std::vector<Box> boxes(carrier.triangle_count());
  for (Index triangle = 0; triangle < boxes.size(); ++triangle) {
    const auto& nodes = carrier.surface().nodes[triangle];
    const auto flat = mesh::flat_nodes(carrier.mesh().corners(triangle));
    const double rise = carrier.chosen(triangle) ? depth : 0;
    // Between its nodes a cubic bulges by less than they do. A miter adds up to a depth sideways.
    double margin = 0.1 * rise;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      margin = std::max(margin, distance(nodes[i], flat[i]));
      boxes[triangle].add(nodes[i]);
      for (const Vec3& direction : carrier.at_corners(directions, triangle)) {
        boxes[triangle].add(nodes[i] + rise * direction);
      }
    }
    for (Index corner = 3 * triangle; corner < 3 * triangle + 3; ++corner) {
      margin = std::max(margin, carrier.sites()[carrier.site_at(corner)].on_border ? 2 * rise : 0);
    }
    boxes[triangle] = boxes[triangle].grown(margin);
  }
  return boxes;
}

bool is_sliver(const std::array<Vec3, 3>& corners) {
  const double longest =
      std::max({distance(corners[0], corners[1]), distance(corners[1], corners[2]),
                distance(corners[2], corners[0])});
  return 2 * norm(mesh::area_vector(corners)) < sliver * longest * longest;
}

}  // namespace

Shell::Shell(const Carrier& carrier, double depth)
    : directions_(rise_directions(carrier, depth)),
      boxes_(boxes_of(carrier, directions_, depth)),
      tree_(boxes_),
      crowded_(boxes_.size()) {
  const double gentle_cosine = std::cos(radians(gentle_turn));
  parallel_for(boxes_.size(), [&](std::size_t triangle) {
    const auto corners = carrier.mesh().corners(triangle);
    const Vec3 normal = normalized(mesh::area_vector(corners));
    const Index region = carrier.sites()[carrier.site_at(3 * triangle)].region;
    bool crowded = is_sliver(corners);
    tree_.for_each_meeting(boxes_[triangle], [&](Index other) {
      for (Index corner = 3 * other; corner < 3 * other + 3 && !crowded; ++corner) {
        const Index site = carrier.site_at(corner);
        crowded = carrier.sites()[site].region != region ||
                  dot(normal, normalized(directions_[site])) < gentle_cosine;
      }
    });
    // Curvature at a scale below the depth twists the relief even where it turns little.
    const auto ways = carrier.at_corners(directions_, static_cast<Index>(triangle));
    for (int k = 0; k < 3; ++k) {
      const double shift = depth * distance(ways[k], ways[(k + 1) % 3]);
      crowded = crowded || shift > 0.1 * distance(corners[k], corners[(k + 1) % 3]);
    }
    crowded_[triangle] = crowded ? 1 : 0;
  });
}

std::vector<Index> Shell::with_neighbors(std::vector<Index> triangles, double margin) const {
  std::unordered_set<Index> taken(triangles.begin(), triangles.end());
  const std::size_t count = triangles.size();
  for (std::size_t i = 0; i < count; ++i) {
    tree_.for_each_meeting(boxes_[triangles[i]].grown(margin), [&](Index other) {
      if (taken.insert(other).second) {
        triangles.push_back(other);
      }
    });
  }
  return triangles;
}

Box Shell::bounds() const {
  Box all;
  for (const Box& box : boxes_) {
    all.add(box);
  }
  return all;
}

}  // namespace moldwright::grain::detail

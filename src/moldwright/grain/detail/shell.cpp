#include "moldwright/grain/detail/shell.hpp"

#include <algorithm>
#include <unordered_set>

#include "moldwright/core/parallel.hpp"

namespace moldwright::grain::detail {
namespace {

/// A triangle whose height is less than this share of its longest side is a sliver.
constexpr double sliver = 0.2;

double reach_of(const Options& options, Way way) {
  return options.depth * (way == Way::rising ? 1 - options.mid_level : options.mid_level);
}

bool is_sliver(const std::array<Vec3, 3>& corners) {
  const double longest =
      std::max({distance(corners[0], corners[1]), distance(corners[1], corners[2]),
                distance(corners[2], corners[0])});
  return 2 * norm(mesh::area_vector(corners)) < sliver * longest * longest;
}

}  // namespace

Shell::Shell(const Carrier& carrier, std::span<const Coating> coats)
    : carrier_(carrier),
      coats_(coats),
      depth_(std::ranges::max_element(coats, {}, [](auto& c) { return c.options.depth; })
                 ->options.depth),
      fixed_(coats[0].options.displace),
      rising_(find_directions(Way::rising)),
      sinking_(find_directions(Way::sinking)),
      boxes_(find_boxes()),
      tree_(boxes_),
      crowded_(boxes_.size()) {
  parallel_for(boxes_.size(), [&](std::size_t index) {
    const auto triangle = static_cast<Index>(index);
    const bool crowded = is_sliver(carrier.mesh().corners(triangle)) ||
                         is_crowded(triangle, Way::rising) ||
                         (sinks() && is_crowded(triangle, Way::sinking));
    crowded_[triangle] = crowded ? 1 : 0;
  });
}

double Shell::reach(Index triangle, Way way) const {
  return carrier_.chosen(triangle) ? reach_of(coats_[carrier_.coat(triangle)].options, way) : 0;
}

std::vector<Vec3> Shell::find_directions(Way way) const {
  double farthest = 0;
  for (const Coating& coat : coats_) {
    farthest = std::max(farthest, reach_of(coat.options, way));
  }
  if (farthest == 0 && way == Way::sinking) {
    return {};
  }
  if (!fixed_) {
    return rise_directions(carrier_, farthest > 0 ? farthest : depth_, way);
  }
  std::vector<Vec3> outward;
  for (const Site& site : carrier_.sites()) {
    outward.push_back(dot(site.normal, *fixed_) < 0 ? -*fixed_ : *fixed_);
  }
  return outward;
}

std::vector<Box> Shell::find_boxes() const {
  std::vector<Box> boxes(carrier_.triangle_count());
  parallel_for(boxes.size(), [&](std::size_t index) {
    const auto triangle = static_cast<Index>(index);
    const auto& nodes = carrier_.surface().nodes[triangle];
    const auto flat = mesh::flat_nodes(carrier_.mesh().corners(triangle));
    // Between its nodes a cubic bulges by less than they do. A miter adds up to a depth sideways.
    double margin = 0.1 * depth(triangle);
    Box surface;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      margin = std::max(margin, distance(nodes[i], flat[i]));
      surface.add(nodes[i]);
    }
    Box box = surface;
    for (Index corner = 3 * triangle; corner < 3 * triangle + 3; ++corner) {
      const Index site = carrier_.site_at(corner);
      for (const Vec3 shift :
           {reach(triangle, Way::rising) * rising_[site],
            sinks() ? -reach(triangle, Way::sinking) * sinking_[site] : Vec3{}}) {
        box.add(Box{surface.low + shift, surface.high + shift});
      }
      margin = std::max(margin, carrier_.sites()[site].on_border ? 2 * depth(triangle) : 0);
    }
    boxes[triangle] = box.grown(margin);
  });
  return boxes;
}

bool Shell::is_crowded(Index triangle, Way way) const {
  static const double gentle_cosine = std::cos(radians(gentle_turn));
  const auto corners = carrier_.mesh().corners(triangle);
  // Curvature at a scale below the depth twists the relief even where it turns little.
  const auto ways = carrier_.at_corners(directions(way), triangle);
  for (int k = 0; k < 3; ++k) {
    const double shift = depth_ * distance(ways[k], ways[(k + 1) % 3]);
    if (shift > 0.1 * distance(corners[k], corners[(k + 1) % 3])) {
      return true;
    }
  }
  const Vec3 normal = normalized(mesh::area_vector(corners));
  const Index region = carrier_.sites()[carrier_.site_at(3 * triangle)].region;
  bool crowded = false;
  tree_.for_each_meeting(boxes_[triangle], [&](Index other) {
    for (Index corner = 3 * other; corner < 3 * other + 3 && !crowded; ++corner) {
      const Index site = carrier_.site_at(corner);
      const Vec3 direction = directions(way)[site];
      crowded = carrier_.sites()[site].region != region ||
                dot(normal, direction) < gentle_cosine * norm(direction);
    }
  });
  return crowded;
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

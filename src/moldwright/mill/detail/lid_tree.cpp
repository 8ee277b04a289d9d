#include "moldwright/mill/detail/lid_tree.hpp"

#include <span>

#include "moldwright/core/parallel.hpp"

namespace moldwright::mill::detail {
namespace {

// The lid of an upright wall. It stands off the wall by this share of the wall's height.
constexpr double steepest_lid = 1e4;

// Covers a few roundings to single precision, as a share of a figure.
constexpr double rounding = 3e-7;

// Fewer triangles than this are not worth a task.
constexpr std::size_t least_for_a_task = 20000;

float rounded_up(double value) {
  return static_cast<float>(value + rounding * std::abs(value));
}

struct Item {
  Index triangle = 0;
  std::array<float, 3> center{};
};

/// Orders the items so that each run of `group` of them is compact.
void split(std::span<Item> items, std::size_t group) {
  if (items.size() <= group) {
    return;
  }
  Box box;
  for (const Item& item : items) {
    box.add(Vec3{item.center[0], item.center[1], item.center[2]});
  }
  const Vec3 size = box.size();
  const int axis = size.x >= std::max(size.y, size.z) ? 0 : (size.y >= size.z ? 1 : 2);
  const std::size_t middle = ((items.size() - 1) / group + 1) / 2 * group;
  std::ranges::nth_element(items, items.begin() + static_cast<std::ptrdiff_t>(middle), {},
                           [axis](const Item& item) { return item.center[axis]; });
  split(items.first(middle), group);
  split(items.subspan(middle), group);
}

struct Summary {
  Box box;
  Vec3 normal;  ///< The sum of the area vectors, each turned upward.
  Vec2 axis;    ///< Along which it is longest as seen from above. Its length says how sure that is.
};

/// A direction with twice the angle, so that opposite ones add up. Its length is squared.
Vec2 doubled(Vec2 v) {
  return {v.x * v.x - v.y * v.y, 2 * v.x * v.y};
}

/// The unit vector with half the angle.
Vec2 halved(Vec2 v) {
  const Vec2 half = v.x >= 0 ? Vec2{v.x + norm(v), v.y} : Vec2{v.y, norm(v) - v.x};
  return norm(half) > 0 ? half / norm(half) : Vec2{1, 0};
}

class Builder {
 public:
  Builder(const mesh::Mesh& mesh, std::vector<Node>& nodes)
      : mesh_(mesh), items_(mesh.triangles.size()), nodes_(nodes) {
    const Vec3 origin = mesh::bounds(mesh).center();
    for (Index t = 0; t < items_.size(); ++t) {
      const Vec3 at = mesh::centroid(mesh.corners(t)) - origin;
      items_[t] = {t,
                   {static_cast<float>(at.x), static_cast<float>(at.y), static_cast<float>(at.z)}};
    }
  }

  /// Returns the first leaf.
  Index build() {
    std::size_t group = 1;
    while (group * branching < items_.size()) {
      group *= branching;
    }
    std::size_t count = 0;
    for (std::size_t each = group * branching; each > 1; each /= branching) {
      starts_.push_back(count);
      count += (items_.size() - 1) / each + 1;
    }
    nodes_.resize(count);
    fill(0, 0, group);
    return static_cast<Index>(starts_.back());
  }

 private:
  std::span<Item> run(std::size_t index, std::size_t size) {
    return std::span(items_).subspan(index * size, std::min(size, items_.size() - index * size));
  }

  /// Fills the node at `place` in its `level`. Each child but the last takes `group` triangles.
  Summary fill(std::size_t level, std::size_t place, std::size_t group) {
    const std::span<Item> items = run(place, group * branching);
    if (group > 1) {
      split(items, group);
    }
    Node& node = nodes_[starts_[level] + place];
    const std::size_t count = (items.size() - 1) / group + 1;
    std::array<Summary, branching> children;
    const auto each_child = [&](const auto& work) {
      if (items.size() >= least_for_a_task) {
        parallel_for(count, work);
        return;
      }
      for (std::size_t k = 0; k < count; ++k) {
        work(k);
      }
    };
    each_child([&](std::size_t k) {
      const std::size_t child = place * branching + k;
      children[k] = group > 1 ? fill(level + 1, child, group / branching) : summary(items[k]);
      node.children[k] = group > 1 ? starts_[level + 1] + child : items[k].triangle;
    });
    const Summary whole = joined(std::span(children).first(count));
    node.origin = {whole.box.center().x, whole.box.center().y, whole.box.high.z};
    node.size = rounded_up(whole.box.diagonal());
    node.depth = rounded_up(whole.box.size().z);
    node.top.fill(std::numeric_limits<float>::lowest());
    each_child(
        [&](std::size_t k) { enclose(node, k, children[k], run(place * branching + k, group)); });
    return whole;
  }

  Summary summary(const Item& item) const {
    const std::array<Vec3, 3> corners = mesh_.corners(item.triangle);
    const Vec3 area = mesh::area_vector(corners);
    Summary result{mesh::bounds(corners), area.z * steepest_lid < -norm(area) ? -area : area, {}};
    for (int k = 0; k < 3; ++k) {
      const Vec3 side = corners[(k + 1) % 3] - corners[k];
      const Vec2 axis = doubled({side.x, side.y}) / 12;  // The variance of a segment.
      result.axis = dot(axis, axis) > dot(result.axis, result.axis) ? axis : result.axis;
    }
    return result;
  }

  static Summary joined(std::span<const Summary> children) {
    Summary whole;
    for (const Summary& child : children) {
      whole.box.add(child.box);
      whole.normal += child.normal;
    }
    for (const Summary& child : children) {
      const Vec3 off = child.box.center() - whole.box.center();
      whole.axis += (child.axis + doubled({off.x, off.y})) / static_cast<double>(children.size());
    }
    return whole;
  }

  void enclose(Node& node, std::size_t k, const Summary& child, std::span<const Item> items) const {
    const Vec2 tilt{child.normal.x, child.normal.y};
    const double rise = std::max(child.normal.z, norm(tilt) / steepest_lid);
    const Vec2 slope = rise > 0 ? tilt / -rise : Vec2{};
    Vec2 axis = halved(child.axis);
    Box box;  // Along the axis, across it, and above the slope.
    for (const Item& item : items) {
      for (const Index vertex : mesh_.triangles[item.triangle]) {
        const Vec3 p = mesh_.vertices[vertex] - node.origin;
        const Vec2 at{p.x, p.y};
        box.add(Vec3{dot(axis, at), cross(axis, at), p.z - dot(slope, at)});
      }
    }
    const double highest = box.high.z;
    if (child.box.size().x * child.box.size().y < box.size().x * box.size().y) {
      axis = {1, 0};
      box = {child.box.low - node.origin, child.box.high - node.origin};
    }
    const Vec2 middle{box.center().x, box.center().y};
    const Vec2 turned{dot(axis, slope), cross(axis, slope)};
    node.cosine[k] = static_cast<float>(axis.x);
    node.sine[k] = static_cast<float>(axis.y);
    node.x[k] = static_cast<float>(middle.x);
    node.y[k] = static_cast<float>(middle.y);
    node.half_x[k] = rounded_up(box.size().x / 2);
    node.half_y[k] = rounded_up(box.size().y / 2);
    node.top[k] = rounded_up(child.box.high.z - node.origin.z);
    node.lid[k] = rounded_up(highest + dot(turned, middle));
    node.slope_x[k] = static_cast<float>(turned.x);
    node.slope_y[k] = static_cast<float>(turned.y);
  }

  const mesh::Mesh& mesh_;
  std::vector<Item> items_;
  std::vector<Node>& nodes_;
  std::vector<std::size_t> starts_;  ///< The first node of each level.
};

}  // namespace

LidTree::LidTree(const mesh::Mesh& mesh) {
  first_leaf_ = Builder(mesh, nodes_).build();
}

}  // namespace moldwright::mill::detail

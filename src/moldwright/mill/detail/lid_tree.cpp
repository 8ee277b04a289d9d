#include "moldwright/mill/detail/lid_tree.hpp"

#include <span>

#include "moldwright/core/parallel.hpp"
#include "moldwright/mill/detail/slices.hpp"

namespace moldwright::mill::detail {
namespace {

// The lid of an upright wall. It stands off the wall by this share of the wall's height.
constexpr double steepest_lid = 1e4;

// Covers a few roundings to single precision, as a share of a figure.
constexpr double rounding = 3e-7;

// Fewer slices than this are not worth a task.
constexpr std::size_t least_for_a_task = 20000;

float rounded_up(double value) {
  return static_cast<float>(value + rounding * std::abs(value));
}

/// Orders the slices so that each run of `group` of them is compact.
void split(std::span<Slice> slices, std::size_t group) {
  if (slices.size() <= group) {
    return;
  }
  Box box;
  for (const Slice& slice : slices) {
    box.add(Vec3{slice.center[0], slice.center[1], slice.center[2]});
  }
  const Vec3 size = box.size();
  const int axis = size.x >= std::max(size.y, size.z) ? 0 : (size.y >= size.z ? 1 : 2);
  const std::size_t middle = ((slices.size() - 1) / group + 1) / 2 * group;
  std::ranges::nth_element(slices, slices.begin() + middle, {},
                           [axis](const Slice& slice) { return slice.center[axis]; });
  split(slices.first(middle), group);
  split(slices.subspan(middle), group);
}

struct Summary {
  Box box;
  Vec3 normal;  ///< The sum of the area vectors, each turned upward.
};

class Builder {
 public:
  Builder(const mesh::Mesh& mesh, std::vector<Node>& nodes)
      : mesh_(mesh), slices_(slice_up(mesh, mesh::bounds(mesh).center())), nodes_(nodes) {}

  /// Returns the first leaf.
  Index build() {
    std::size_t group = 1;
    while (group * branching < slices_.size()) {
      group *= branching;
    }
    std::size_t count = 0;
    for (std::size_t each = group * branching; each > 1; each /= branching) {
      starts_.push_back(count);
      count += (slices_.size() - 1) / each + 1;
    }
    nodes_.resize(count);
    fill(0, 0, group);
    return static_cast<Index>(starts_.back());
  }

 private:
  /// Fills the node at `place` in its `level`. Each child but the last takes `group` slices.
  Summary fill(std::size_t level, std::size_t place, std::size_t group) {
    const auto run = [this](std::size_t index, std::size_t size) {
      return std::span(slices_).subspan(index * size,
                                        std::min(size, slices_.size() - index * size));
    };
    const std::span<Slice> slices = run(place, group * branching);
    if (group > 1) {
      split(slices, group);
    }
    Node& node = nodes_[starts_[level] + place];
    const std::size_t count = (slices.size() - 1) / group + 1;
    std::array<Summary, branching> children;
    const auto each_child = [&](const auto& work) {
      if (slices.size() >= least_for_a_task) {
        parallel_for(count, work);
        return;
      }
      for (std::size_t k = 0; k < count; ++k) {
        work(k);
      }
    };
    each_child([&](std::size_t k) {
      const std::size_t child = place * branching + k;
      children[k] = group > 1 ? fill(level + 1, child, group / branching) : summary(slices[k]);
      node.children[k] = group > 1 ? starts_[level + 1] + child : slices[k].triangle;
    });
    Summary whole;
    for (const Summary& child : children) {
      whole.box.add(child.box);
      whole.normal += child.normal;
    }
    node.origin = {whole.box.center().x, whole.box.center().y, whole.box.high.z};
    node.size = rounded_up(whole.box.diagonal());
    node.depth = rounded_up(whole.box.size().z);
    node.top.fill(std::numeric_limits<float>::lowest());
    each_child(
        [&](std::size_t k) { enclose(node, k, children[k], run(place * branching + k, group)); });
    return whole;
  }

  Summary summary(const Slice& slice) const {
    Summary result;
    for_each_corner(mesh_, slice, [&](Vec3 corner) { result.box.add(corner); });
    const Vec3 area = (slice.to - slice.from) * mesh::area_vector(mesh_.corners(slice.triangle));
    result.normal = area.z * steepest_lid < -norm(area) ? -area : area;
    return result;
  }

  void enclose(Node& node, std::size_t k, const Summary& child,
               std::span<const Slice> slices) const {
    const Vec3 middle = child.box.center() - node.origin;
    node.x[k] = static_cast<float>(middle.x);
    node.y[k] = static_cast<float>(middle.y);
    node.half_x[k] = rounded_up(child.box.size().x / 2);
    node.half_y[k] = rounded_up(child.box.size().y / 2);
    node.top[k] = rounded_up(child.box.high.z - node.origin.z);
    const Vec3 n = child.normal;
    const double rise = std::max(n.z, norm(Vec2{n.x, n.y}) / steepest_lid);
    node.slope_x[k] = rise > 0 ? static_cast<float>(-n.x / rise) : 0;
    node.slope_y[k] = rise > 0 ? static_cast<float>(-n.y / rise) : 0;
    const Vec3 pivot = node.origin + Vec3{node.x[k], node.y[k], 0};
    const Vec3 up{-node.slope_x[k], -node.slope_y[k], 1};
    double lid = -infinity;
    for (const Slice& slice : slices) {
      for_each_corner(mesh_, slice,
                      [&](Vec3 corner) { lid = std::max(lid, dot(corner - pivot, up)); });
    }
    node.lid[k] = rounded_up(lid);
  }

  const mesh::Mesh& mesh_;
  std::vector<Slice> slices_;
  std::vector<Node>& nodes_;
  std::vector<std::size_t> starts_;  ///< The first node of each level.
};

}  // namespace

LidTree::LidTree(const mesh::Mesh& mesh) {
  first_leaf_ = Builder(mesh, nodes_).build();
}

}  // namespace moldwright::mill::detail

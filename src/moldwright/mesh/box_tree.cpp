#include "moldwright/mesh/box_tree.hpp"

#include <algorithm>

namespace moldwright::mesh {

struct BoxTree::Entry {
  std::array<double, 3> center;
  Index item;
};

BoxTree::BoxTree(std::span<const Box> boxes) {
  if (boxes.empty()) {
    return;
  }
  std::vector<Entry> entries(boxes.size());
  for (Index item = 0; item < boxes.size(); ++item) {
    const Vec3 center = boxes[item].center();
    entries[item] = {{center.x, center.y, center.z}, item};
  }
  nodes_.reserve(2 * boxes.size());
  build(entries, boxes);
}

BoxTree BoxTree::of_triangles(const Mesh& mesh) {
  std::vector<Box> boxes(mesh.triangles.size());
  for (std::size_t t = 0; t < boxes.size(); ++t) {
    boxes[t] = bounds(mesh.corners(t));
  }
  return BoxTree(boxes);
}

void BoxTree::build(std::span<Entry> entries, std::span<const Box> boxes) {
  const std::size_t at = nodes_.size();
  if (entries.size() == 1) {
    nodes_.push_back({boxes[entries[0].item], no_index, entries[0].item});
    return;
  }
  nodes_.emplace_back();
  Box centers;
  for (const Entry& entry : entries) {
    centers.add(Vec3{entry.center[0], entry.center[1], entry.center[2]});
  }
  const Vec3 size = centers.size();
  const int axis = size.x >= std::max(size.y, size.z) ? 0 : (size.y >= size.z ? 1 : 2);
  const std::size_t half = entries.size() / 2;
  std::nth_element(entries.begin(), entries.begin() + half, entries.end(),
                   [&](const Entry& a, const Entry& b) { return a.center[axis] < b.center[axis]; });
  build(entries.first(half), boxes);
  const auto second = static_cast<Index>(nodes_.size());
  build(entries.subspan(half), boxes);
  nodes_[at].second = second;
  nodes_[at].box = nodes_[at + 1].box;
  nodes_[at].box.add(nodes_[second].box);
}

std::vector<Index> BoxTree::order() const {
  std::vector<Index> items;
  for (const Node& node : nodes_) {
    if (node.second == no_index) {
      items.push_back(node.item);
    }
  }
  return items;
}

}  // namespace moldwright::mesh

#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::lod::detail {

/// Finds triangles whose boxes meet. Unlike `mesh::BoxTree` it is built for one use: in single
/// precision, along Morton's curve, and in the part's own axes, where flat faces have flat boxes.
class PairTree {
 public:
  using Test = std::function<bool(mesh::Index, mesh::Index)>;

  /// The boxes are grown by at least `margin`.
  PairTree(const mesh::Mesh& mesh, std::span<const Vec3> normals, double margin);

  /// The pairs that pass `test`, of those that share no vertex. It is called from any thread.
  std::vector<std::array<mesh::Index, 2>> strangers_where(const Test& test) const;

 private:
  struct Bounds {
    std::array<float, 3> low;
    std::array<float, 3> high;

    void add(const Bounds& other);
    bool meets(const Bounds& other) const;
  };
  struct Item {
    Bounds bounds;
    mesh::Triangle corners;
    mesh::Index triangle = 0;
  };
  /// The first child follows its parent. A leaf has no second.
  struct Node {
    Bounds bounds;
    mesh::Index first = 0;
    mesh::Index end = 0;
    mesh::Index second = 0;
  };
  using Pairs = std::vector<std::array<mesh::Index, 2>>;

  void build(std::span<const std::uint64_t> codes, mesh::Index first, mesh::Index end);
  void between_leaves(const Node& a, const Node& b, const Test& test, Pairs& found) const;
  void between(mesh::Index a, mesh::Index b, const Test& test, Pairs& found) const;

  std::vector<Item> items_;
  std::vector<Node> nodes_;
};

}  // namespace moldwright::lod::detail

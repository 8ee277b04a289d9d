#pragma once

#include <array>
#include <bit>
#include <vector>

#include "moldwright/mesh/mesh.hpp"
#include "moldwright/mill/cutter.hpp"

namespace moldwright::mill::detail {

using mesh::Index;
using mesh::no_index;

inline constexpr std::size_t branching = 8;
using Lanes = std::array<float, branching>;

/// Each child lies in an upright box that is turned to fit it, and under a tilted plane, its lid. A
/// box alone overstates the height of a slope by its own size; a lid, only by the square of it.
/// Figures are taken from the node's origin, so single precision serves at any size of part.
struct alignas(32) Node {
  Lanes cosine{};  ///< Of the angle by which the box is turned. Each x and y below is turned so.
  Lanes sine{};
  Lanes x{};  ///< The middle of the box.
  Lanes y{};
  Lanes half_x{};
  Lanes half_y{};
  Lanes top{};
  Lanes lid{};  ///< Its height over the middle of the box.
  Lanes slope_x{};
  Lanes slope_y{};
  std::array<Index, branching> children{};  ///< Nodes, or in a leaf, triangles.
  Vec3 origin;                              ///< The middle of the node's top.
  float size = 0;                           ///< No figure above but a lid is larger, mm.
  float depth = 0;                          ///< From the origin to the lowest point, rounded up.
};

/// A body as one node sees it.
struct Probe {
  float x = 0;  ///< The axis at the middle of the move, from the node's origin.
  float y = 0;
  float floor = 0;  ///< Lower contacts are of no interest.
  float flat = 0;
  float corner = 0;
  std::array<float, 3> half_move{};
};

/// Sets for each child a height that no contact with it exceeds, and returns a bit for each child
/// whose height is above the floor. It gives the same bits and heights on every processor.
using BoundsKernel = unsigned (*)(const Node& node, const Probe& probe, Lanes& heights);
BoundsKernel bounds_kernel(bool moving);

/// Finds the triangles on which a body may rest.
class LidTree {
 public:
  /// A contact that is higher than the best by less than this may be passed over, mm. Without it,
  /// every triangle of a level floor would be tried.
  static constexpr double slack = 1e-7;

  /// The mesh must have a triangle.
  explicit LidTree(const mesh::Mesh& mesh);

  /// Calls `visit(triangle)`, the likeliest first, for each triangle that may hold the tip above
  /// `floor` somewhere from `middle - half_move` to `middle + half_move`, counted from the height
  /// of the move's middle. `visit` may raise `floor`. Nodes wholly above `ceiling` are left out.
  template <class Visit>
  void search(const Body& body, Vec2 middle, Vec3 half_move, const double& floor, double ceiling,
              const Visit& visit) const {
    const BoundsKernel kernel = half_move == Vec3{} ? resting_ : moving_;
    Probe probe{.flat = static_cast<float>(body.flat),
                .corner = static_cast<float>(body.corner),
                .half_move = {static_cast<float>(half_move.x), static_cast<float>(half_move.y),
                              static_cast<float>(half_move.z)}};
    std::array<Waiting, deepest * branching> stack;
    std::size_t size = 0;
    stack[size++] = {infinity, 0, false};
    while (size > 0) {
      const Waiting next = stack[--size];
      if (!(next.height > floor + slack)) {
        continue;
      }
      if (next.is_triangle) {
        visit(next.index);
        continue;
      }
      const Node& node = nodes_[next.index];
      if (node.origin.z - node.depth > ceiling) {
        continue;
      }
      const double zero = node.origin.z - body.base;
      probe.x = static_cast<float>(middle.x - node.origin.x);
      probe.y = static_cast<float>(middle.y - node.origin.y);
      probe.floor = static_cast<float>(std::clamp(floor + slack - zero, -far, far));
      Lanes heights;
      const std::size_t first = size;
      for (unsigned bits = kernel(node, probe, heights); bits != 0; bits &= bits - 1) {
        const int lane = std::countr_zero(bits);
        const Waiting child{zero + heights[lane], node.children[lane], next.index >= first_leaf_};
        std::size_t at = size++;
        for (; at > first && stack[at - 1].height > child.height; --at) {
          stack[at] = stack[at - 1];
        }
        stack[at] = child;
      }
    }
  }

 private:
  /// Levels enough for every triangle that an `Index` can name.
  static constexpr std::size_t deepest = 12;
  /// Beyond any length, yet above the top of a child that is not there.
  static constexpr double far = 1e30;

  struct Waiting {
    double height;
    Index index;
    bool is_triangle;
  };

  std::vector<Node> nodes_;  ///< Level by level, from the root.
  Index first_leaf_ = 0;
  BoundsKernel resting_ = bounds_kernel(false);
  BoundsKernel moving_ = bounds_kernel(true);
};

}  // namespace moldwright::mill::detail

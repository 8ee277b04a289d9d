#pragma once

#include <optional>
#include <span>
#include <vector>

#include "moldwright/lod/detail/complex.hpp"

namespace moldwright::lod::detail {

/// An outline, or the border of an open mesh.
struct Loop {
  Index start = no_index;  ///< Any of its vertices.
  Index size = 0;
  double tolerance = infinity;  ///< How far it may stray from what it was, mm.
};

/// What moving a vertex onto a neighbor would do.
struct Collapse {
  Index target = no_index;
  double error = 0;   ///< How far the surface would move, mm.
  double size = 0;    ///< The longest new side, mm.
  double length = 0;  ///< Of the edge that goes, mm.
  double shape = 1;   ///< Of the worst new triangle: 1 if equilateral, 0 if flat.
};

/// Changes to a complex that keep it manifold, facing the same way, and well shaped. A vertex of a
/// loop moves only along it.
class Editor {
 public:
  /// The first loops are the outlines, in their order. No triangle is made with less than
  /// `least_stretch`, except in place of one as bad.
  Editor(Complex& complex, std::span<const Opening> openings, double least_stretch);

  Complex& complex() { return *complex_; }
  std::vector<Loop>& loops() { return loops_; }
  std::vector<Index> vertices_of(const Loop& loop) const;

  /// The collapses of a vertex that the geometry allows, toward its nearest neighbors.
  std::span<Collapse> collapses_of(Index vertex);
  /// For a collapse that `collapses_of` has just given.
  bool stays_manifold(Index target) const;
  /// The neighbors of the vertex last asked about.
  const std::vector<Index>& ring() const { return ring_; }

  void collapse(Index vertex, Index target);
  /// Returns the new vertex.
  Index split(Index a, Index b);
  /// Frees the vertices of a feature's outlines, which are these loops.
  void release(Id feature, std::span<const Index> outlines);

  /// Flips an edge, and then those around it, while that gives better shapes and moves the surface
  /// no more than `error`. Adds the vertices that it touches to `touched`.
  bool flip_from(Index a, Index b, double error, bool continues, std::vector<Index>& touched);

 private:
  struct Link {
    Index loop = no_index;  ///< `pinned` where two loops meet.
    Index before = no_index;
    Index after = no_index;
    float strayed = 0;  ///< Of the side to `after`, mm.
  };
  /// A wedge by the places of its corners in the ring.
  struct Blade {
    Index next = 0;
    Index last = 0;
    Vec3 normal;     ///< Twice the area long.
    double rim = 0;  ///< The squared length of the far side.
  };
  static constexpr Index pinned = no_index - 1;

  void add_loop(std::span<const Index> vertices);
  void add_borders();
  void gather(Index vertex);
  std::optional<Collapse> judge(Index place) const;
  bool keeps_the_floor(Index place) const;
  double straying(Index vertex) const;
  bool flip_helps(Index a, Index b, Index left, Index right, double error) const;

  Complex* complex_;
  double least_stretch_;
  std::vector<Loop> loops_;
  std::vector<Link> links_;  ///< For each vertex.

  std::vector<Index> ring_;
  std::vector<Vec3> spokes_;   ///< From the vertex to each of the ring.
  std::vector<Index> places_;  ///< For each vertex, where it was in the last ring that held it.
  std::vector<Blade> blades_;
  bool is_flat_ = false;
  bool is_knife_ = false;  ///< Some of the blades face apart.
  std::vector<Index> nearest_;
  std::vector<Collapse> collapses_;
  std::vector<Wedge> wedges_;
  std::vector<std::array<Index, 2>> edges_;
};

}  // namespace moldwright::lod::detail

#pragma once

#include <vector>

#include "moldwright/mesh/mesh.hpp"
#include "moldwright/mesh/topology.hpp"

namespace moldwright::mesh {

/// Oriented triangles that can be swapped, split and collapsed. It holds no positions. Sides are
/// numbered as in `Topology`, and each has a tag that stays with it through every change.
class LinkedTriangles {
 public:
  LinkedTriangles() = default;
  LinkedTriangles(const std::vector<Triangle>& triangles, std::size_t vertex_count);

  /// Counts the sides of removed triangles too.
  Index side_count() const { return static_cast<Index>(sides_.size()); }
  bool removed(Index side) const { return sides_[side].from == no_index; }

  Index from(Index side) const { return sides_[side].from; }
  Index to(Index side) const { return from(next_corner(side)); }
  Index apex(Index side) const { return from(previous_corner(side)); }
  Triangle triangle(Index side) const { return {from(side), to(side), apex(side)}; }
  Index twin(Index side) const { return sides_[side].twin; }

  /// `no_index` until it is set.
  Index tag(Index side) const { return sides_[side].tag; }
  void set_tag(Index side, Index tag) { sides_[side].tag = tag; }

  /// Makes a border of an edge.
  void unlink(Index side);

  /// Fills `sides` with those that leave `vertex`, in one fan of triangles.
  void star(Index vertex, std::vector<Index>& sides) const;

  /// The side from `a` to `b`, or `no_index`. The cost is that of the smaller fan.
  Index find(Index a, Index b) const;

  /// Swaps an inner edge for the other diagonal of its two triangles. The side and its twin keep
  /// their numbers.
  void flip(Index side);

  /// Puts a new vertex on an edge. Both halves keep the tag.
  void split_edge(Index side, Index vertex);

  /// Puts a new vertex inside the triangle that has `side`.
  void split_triangle(Index side, Index vertex);

  /// Whether `collapse` keeps the triangles manifold.
  bool can_collapse(Index side) const;

  /// Moves the start of an inner side onto its end, and removes its two triangles. The sides that
  /// met the end before keep their tags.
  void collapse(Index side);

 private:
  struct Side {
    Index from = no_index;
    Index twin = no_index;
    Index tag = no_index;
  };

  /// Writes a side, and points its twin and its vertex back at it.
  void put(Index at, Side side);
  Index add_triangle();
  Index split_half(Index side, Index vertex);

  std::vector<Side> sides_;
  std::vector<Index> leaving_;
};

}  // namespace moldwright::mesh

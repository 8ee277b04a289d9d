#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "moldwright/core/disjoint_sets.hpp"
#include "moldwright/mesh/topology.hpp"

namespace moldwright::mesh::detail {

/// The vertex at which a side ends.
inline Index end_of(const Mesh& mesh, Index side) {
  return vertex_at(mesh, next_corner(side));
}

/// The vertex that faces a side in its triangle.
inline Index apex_of(const Mesh& mesh, Index side) {
  return vertex_at(mesh, previous_corner(side));
}

/// The sides along each edge, however many there are and whichever way they run.
class Edges {
 public:
  explicit Edges(const Mesh& mesh);

  /// Calls `visit(sides)` for each edge. Its sides are in rising order.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (std::size_t edge = 0; edge + 1 < starts_.size(); ++edge) {
      visit(std::span(sides_.data() + starts_[edge], sides_.data() + starts_[edge + 1]));
    }
  }

  /// The sides that are alone on their edges.
  const std::vector<Index>& open_sides() const { return open_sides_; }
  std::size_t open() const { return open_sides_.size(); }

  /// How many edges have an odd number of sides, as none of a closed body has.
  std::size_t odd() const { return odd_; }

  /// Whether any edge has more than two sides.
  bool crowded() const { return crowded_; }

  /// For each side, the other one of an edge that has just two; or else `no_index`.
  std::vector<Index> twins() const;

 private:
  std::vector<Index> sides_;
  std::vector<Index> starts_;
  std::vector<Index> open_sides_;
  std::size_t odd_ = 0;
  bool crowded_ = false;
};

struct RepairTally {
  std::size_t welded = 0;
  std::size_t flat = 0;
  std::size_t repeated = 0;
  std::size_t crack_edges = 0;
  double widest_crack = 0;
  std::size_t holes = 0;
  std::size_t separated = 0;
  std::vector<bool> turned;  ///< For each triangle. Empty if none was flipped.
  std::size_t inside_out = 0;
};

/// A mesh under repair, with the edits that keep its `faces` and its edges in step.
class RepairWork {
 public:
  explicit RepairWork(Mesh& mesh);

  const Mesh& mesh() const { return *mesh_; }

  /// They last until the next edit.
  const Edges& edges();

  /// A triangle no higher than this has no area, in mm.
  double flat_height() const { return flat_height_; }

  /// The widest gap that a few flat triangles leave behind, in mm.
  double rounding() const { return 4 * flat_height_; }

  /// The widest gap that is a crack, in mm.
  double crack_width() const { return crack_width_; }

  /// Whether the corners are within `flat_height` of one line.
  bool is_flat(const std::array<Vec3, 3>& corners) const;

  /// Returns how many went.
  std::size_t erase_triangles(const std::vector<bool>& doomed);

  /// Puts `targets[v]` in the place of each vertex v, and removes the triangles that collapse.
  void merge_vertices(std::span<const Index> targets);
  void merge_vertices(DisjointSets& same);

  /// Cuts each side at its vertices, which are in order along it.
  void split_sides(std::map<Index, std::vector<Index>> cuts);

  /// The triangle joins the face of triangle `beside`.
  void add_triangle(const Triangle& triangle, Index beside);

  Index add_vertex(Vec3 point);
  void set_corner(Index corner, Index vertex);

  /// Side k of the triangle becomes side 2 - k.
  void flip(Index triangle);

  void drop_unused_vertices();

  /// Runs `edit`, and takes it back unless it left fewer odd edges. So surfaces that merely
  /// touch are not joined only to be separated again.
  template <class Edit>
  bool try_closing(const Edit& edit) {
    if (edges().open() == 0) {
      return false;
    }
    const std::size_t odd = edges().odd();
    Mesh old{{}, mesh_->triangles, mesh_->faces};
    const RepairTally old_tally = tally;
    edit();
    if (edges().odd() < odd) {
      return true;
    }
    if (old.triangles != mesh_->triangles) {
      mesh_->triangles = std::move(old.triangles);
      mesh_->faces = std::move(old.faces);
      edges_.reset();
    }
    tally = old_tally;
    return false;
  }

  RepairTally tally;

  /// The vertices of the flat triangles that were removed.
  std::set<Index> flat_corners;

 private:
  Mesh* mesh_;
  std::optional<Edges> edges_;
  double flat_height_ = 0;
  double crack_width_ = 0;
};

}  // namespace moldwright::mesh::detail

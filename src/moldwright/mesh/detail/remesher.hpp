#pragma once

#include <span>
#include <utility>
#include <vector>

#include "moldwright/core/progress.hpp"
#include "moldwright/mesh/detail/editable_mesh.hpp"

namespace moldwright::mesh::detail {

/// Evens a mesh out by splits, collapses, swaps and relaxation, after Botsch and Kobbelt,
/// "A Remeshing Approach to Multiresolution Modeling". Each vertex carries the size of its edges,
/// which shrinks where the surface turns quickly. Only the parts that changed are looked at again.
class Remesher {
 public:
  /// Curvature asks for no size below `least_size`, mm.
  Remesher(const TrueSurface& surface, double least_size, Progress& progress);

  /// Sets the usual edge length, mm. It may only fall from one call to the next.
  void set_spacing(double spacing);
  /// Asks for edges `factor` times as long as a triangle's, but not below `least`, mm.
  /// Returns whether that changes anything.
  bool shrink(Index triangle, double factor, double least);
  /// Brings the edges to their sizes, evens them out for `rounds` more, and leaves it compact.
  void run(int rounds);

  /// Labels each triangle with its present number.
  void label_triangles();

  /// How many of the remeshed triangles face away from the surface. Call it after `run`.
  std::size_t count_folds() const;
  const EditableMesh& mesh() const { return mesh_; }

 private:
  /// A change keeps its vertices under review for this many rounds, its own included.
  static constexpr std::uint8_t waking_rounds = 4;

  using Vertex = EditableMesh::Vertex;
  using Freedom = EditableMesh::Freedom;

  /// Why an edge is to be collapsed.
  enum class Reason { is_short, crowded, folded };

  /// How well one or more triangles lie on the surface.
  struct Fit {
    double facing = 1;  ///< The least cosine between a triangle's normal and its corners'.
    double shape = 1;   ///< 1 if equilateral, 0 if it has no area.

    void add(const std::array<Vec3, 3>& points, const std::array<Vec3, 3>& normals);
    bool is_good() const;
    bool may_replace(const Fit& old) const;
  };

  void add_fit(Fit& fit, Index corner, Vec3 point, Vec3 normal) const;
  Fit fit_of(std::span<const Index> corners) const;
  bool is_awake_edge(Index side) const;
  double stretch(Index side) const;
  bool is_long(Index side) const;
  bool is_ear(Index corner) const;
  double step_excess(Index from, Index to) const;
  void wake(Index corner) { mesh_.vertex(corner).awake = waking_rounds; }
  template <class Visit>
  void for_each_awake_fan(const Visit& visit);

  void list_awake();
  void update_sizes();
  void grade_sizes();
  bool split_long_edges(bool graded);
  bool try_split(Index side);
  void collapse_short_edges();
  void collapse_folds();
  void thin_crowds();
  bool try_collapse(Index side, Reason reason);
  bool unfolds(Index side) const;
  bool keeps_shape(Index side, double longest) const;
  bool keeps_chain(Index side) const;
  bool keeps_topology(Index side, Index kept);
  void swap_edges(std::span<const Index> sides);
  bool should_swap(Index side);
  void relax();
  void relax_on_surface();
  void relax_on_chain();
  bool try_move(const std::array<Spot, 2>& to, Index left_wedge);

  EditableMesh mesh_;
  Progress* progress_;
  double spacing_ = infinity;
  double least_size_;
  Index pass_ = 0;
  Index mark_ = 0;
  std::vector<Index> awake_;  ///< The corners of the triangles that this round looks at.
  std::vector<Index> folds_;  ///< Sides at which the last swaps saw a triangle turned over.
  std::vector<Index> fan_;    ///< The corners at the vertex in hand.
  std::vector<Index> other_fan_;
};

/// Edges are split above this many sizes, and collapsed below `short_edge`.
inline constexpr double long_edge = 4.0 / 3;
inline constexpr double short_edge = 0.75;
/// A size grows by at most this much for each mm along the surface.
inline constexpr double grading = 0.5;
/// The normal, or a chain, should turn by this much along an edge of its size, radians.
inline constexpr double usual_turn = radians(29);
inline constexpr double greatest_turn = long_edge * usual_turn;

template <class Visit>
void Remesher::for_each_awake_fan(const Visit& visit) {
  ++pass_;
  for (const Index corner : awake_) {
    if (mesh_.corners[corner].vertex == no_index) {
      continue;
    }
    Vertex& vertex = mesh_.vertex(corner);
    if (vertex.awake != 0 && vertex.freedom != Freedom::none && vertex.visit != pass_) {
      vertex.visit = pass_;
      mesh_.gather(corner, fan_);
      visit();
    }
  }
}

inline void Remesher::Fit::add(const std::array<Vec3, 3>& points,
                               const std::array<Vec3, 3>& normals) {
  const Vec3 a = points[1] - points[0];
  const Vec3 b = points[2] - points[0];
  const Vec3 up = cross(a, b);
  const double size = norm(up);
  if (!(size > 0)) {
    *this = {-1, 0};
    return;
  }
  facing = std::min(
      facing, std::min({dot(up, normals[0]), dot(up, normals[1]), dot(up, normals[2])}) / size);
  shape = std::min(shape, std::numbers::sqrt3 * size / (dot(a, a) + dot(b, b) - dot(a, b)));
}

/// Adds a corner's triangle as it would be with that corner at `point`.
inline void Remesher::add_fit(Fit& fit, Index corner, Vec3 point, Vec3 normal) const {
  const Index b = next_corner(corner);
  const Index c = previous_corner(corner);
  fit.add({point, mesh_.point(b), mesh_.point(c)}, {normal, mesh_.normal(b), mesh_.normal(c)});
}

}  // namespace moldwright::mesh::detail

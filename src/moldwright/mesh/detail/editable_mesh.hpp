#pragma once

#include <vector>

#include "moldwright/mesh/detail/true_surface.hpp"

namespace moldwright::mesh::detail {

/// A mesh on a true surface whose edges can be split, collapsed and swapped. It does the
/// bookkeeping and leaves the judging to its user. Corners and sides are numbered as in `Topology`.
struct EditableMesh {
  enum class Freedom : std::uint8_t { surface, chain, none };

  struct Vertex {
    Vec3 point;
    double size = 0;   ///< The length that its edges should have, mm.
    double place = 0;  ///< On its chain, if it has that freedom.
    Index visit = 0;   ///< The last pass that dealt with it.
    Index mark = 0;    ///< The last test that found it to be a neighbor.
    Freedom freedom = Freedom::surface;
    std::uint8_t awake = 0;  ///< For how many more rounds it is worth a look.
  };

  /// A vertex as seen from one side of the chains that meet there.
  struct Wedge {
    Vec3 normal;
    Index triangle = no_index;  ///< Of the input, under the vertex.
  };

  /// A corner, and the side that leaves it.
  struct Corner {
    Index vertex = no_index;  ///< `no_index` once the triangle is gone.
    Index wedge = no_index;
    Index twin = no_index;
    Track track = no_index;
  };

  /// Starts as the input mesh.
  explicit EditableMesh(const TrueSurface& on);

  Index sides() const { return static_cast<Index>(corners.size()); }
  Vertex& vertex(Index corner) { return vertices[corners[corner].vertex]; }
  const Vertex& vertex(Index corner) const { return vertices[corners[corner].vertex]; }
  Vec3 point(Index corner) const { return vertex(corner).point; }
  const Wedge& wedge(Index corner) const { return wedges[corners[corner].wedge]; }
  Vec3 normal(Index corner) const { return wedge(corner).normal; }
  Index twin(Index side) const { return corners[side].twin; }
  bool on_chain(Index side) const { return corners[side].track != no_index; }
  bool is_frozen(Index corner) const { return surface->is_frozen(wedge(corner).triangle); }

  /// The places of the two ends of a side that lies on a chain.
  std::array<double, 2> places(Index side) const;
  /// The spot under a point that lies in the triangle of `corner`, and nearest to that.
  Spot project(Vec3 at, Index corner) const;
  /// The spots to the left and right of a side at a share of its length. They are one and the
  /// same unless it lies on a chain.
  std::array<Spot, 2> spots(Index side, double share) const;

  /// Fills `fan` with the corners at a corner's vertex, counterclockwise.
  void gather(Index corner, std::vector<Index>& fan) const;

  /// Puts a vertex in the middle of a side, at its `spots`. Returns a corner there.
  Index split(Index side, const std::array<Spot, 2>& at);
  /// Turns an edge to join the two far corners. Its sides become `previous_corner` of each old one.
  void swap(Index side);
  /// Merges the vertex of `fan` into the other end of `side`.
  void collapse(Index side, const std::vector<Index>& fan);
  /// The corner that `corner` takes its vertex and wedge from in that collapse.
  Index heir(Index side, Index corner) const;
  /// Drops what collapses left unused, and numbers vertices in the order of the triangles.
  void compact();
  /// Compacts, with the triangles that are near in space near in memory. Drops the labels.
  void sort();

  /// It must be compact.
  Mesh to_mesh() const;

  const TrueSurface* surface;
  std::vector<Vertex> vertices;
  std::vector<Wedge> wedges;
  std::vector<Corner> corners;
  /// For each of the first triangles, a number that stays with it through `compact`.
  std::vector<Index> labels;

 private:
  void pair(Index side, Index other);
  Index split_triangle(Index side, Index new_vertex, Index new_wedge);
};

}  // namespace moldwright::mesh::detail

#pragma once

#include <vector>

#include "moldwright/lod/detail/recognition/caps.hpp"

namespace moldwright::lod::recognition {

/// What is left connected when the mesh is cut along the outline of every cap.
struct Pieces {
  Pieces(const Shell& shell, const std::vector<Cap>& caps);

  Index count() const { return static_cast<Index>(areas.size()); }
  std::span<const Index> triangles_of(Index piece) const {
    return {triangles.data() + starts[piece], triangles.data() + starts[piece + 1]};
  }

  std::vector<Index> of_triangle;
  std::vector<Index> triangles;  ///< Piece by piece.
  std::vector<Index> starts{0};
  std::vector<double> areas;
  std::vector<Index> inside;   ///< For each cap, the piece that it would replace,
  std::vector<Index> outside;  ///< and the piece around it.
  /// For each piece, the volume that it encloses with its caps: below 0 for a hollow.
  std::vector<double> volumes;
  std::vector<Index> whole_of;      ///< For each piece, the whole surface that it is cut from.
  std::vector<double> whole_areas;  ///< For each whole.
};

/// A cap that crosses a piece, or another cap.
struct Crossing {
  Index cap;
  Index piece;  ///< The one that it crosses, or the one around the other cap.
  Index other;  ///< That cap, or `no_index`.

  friend auto operator<=>(const Crossing&, const Crossing&) = default;
};

/// In rising order. Only the caps that are `live` count.
std::vector<Crossing> find_crossings(const Shell& shell, const std::vector<Cap>& caps,
                                     const Pieces& pieces, const std::vector<bool>& live);

/// Tells whether other surfaces of the mesh, such as voids and inserts, lie within a feature.
class Inclusions {
 public:
  /// The arguments must outlive it.
  Inclusions(const Shell& shell, const std::vector<Cap>& caps, const Pieces& pieces);

  /// `feature` has its pieces in rising order.
  bool any_within(std::span<const Index> feature) const;

 private:
  const Shell* shell_;
  const std::vector<Cap>* caps_;
  const Pieces* pieces_;
  std::vector<std::vector<Index>> caps_at_;  ///< For each piece, on either side of it.
  std::vector<Vec3> probes_;                 ///< For each whole, a point just behind it.
  mesh::BoxTree tree_;
};

}  // namespace moldwright::lod::recognition

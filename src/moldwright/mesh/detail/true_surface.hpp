#pragma once

#include <array>
#include <vector>

#include "moldwright/mesh/curved_mesh.hpp"
#include "moldwright/mesh/detail/chains.hpp"
#include "moldwright/mesh/detail/corner_normals.hpp"

namespace moldwright::mesh::detail {

/// A point of the true surface.
struct Spot {
  Vec3 point;
  Vec3 normal;
  Index triangle = no_index;  ///< Of the input, under the point.
};

/// The surface that a mesh input stands for: its facets, or cubic patches through its vertices
/// after Vlachos, Peters, Boyd and Mitchell, "Curved PN Triangles".
class TrueSurface {
 public:
  /// The mesh must outlive it.
  TrueSurface(const Mesh& mesh, const CurvedOptions& options);

  const Facets& facets() const { return facets_; }
  const Chains& chains() const { return chains_; }
  Vec3 corner_normal(Index corner) const { return normals_[corner].normal; }

  /// Whether an input triangle lies on a face that was not chosen.
  bool is_frozen(Index triangle) const {
    return !options_.chosen.empty() && !options_.chosen[facets_.mesh().faces[triangle]];
  }

  /// The spot under `point`, found from the input triangle `start` without crossing a chain. So
  /// it never lies on the far side of a thin wall.
  Spot project(Vec3 point, Index start) const;

  /// A place on a chain, as seen from the left and from the right of the track. Beyond an open
  /// border there is no triangle.
  std::array<Spot, 2> on_chain(Track track, double place) const;

  /// The tolerance near an input triangle, widened to what its sag and noise let one know, mm.
  double tolerance(Index triangle) const;
  double least_tolerance() const { return options_.tolerance; }

  /// The farthest that the surface lies from the facets, mm.
  double rounding() const;

 private:
  struct Foot {
    Index triangle = no_index;
    Vec3 weights;
  };

  bool is_flat(Index side) const { return creases_.flat[facets_.facet(side)] != 0; }
  Chains find_chains() const;
  std::array<Vec3, 2> bulges(Index side) const;
  double greatest_bulge(Index triangle) const;
  Vec3 lift(const Foot& foot) const;
  Vec3 normal(const Foot& foot) const;
  Spot spot(const Foot& foot) const;
  Foot walk(Vec3 point, Index start) const;
  bool is_doubtful(Vec3 point, Index start, const Foot& foot, Vec3 normal) const;
  Foot search(Vec3 point, std::array<Index, 2> starts) const;

  CurvedOptions options_;
  Facets facets_;
  Creases creases_;
  CornerNormals normals_;
  Chains chains_;
};

}  // namespace moldwright::mesh::detail

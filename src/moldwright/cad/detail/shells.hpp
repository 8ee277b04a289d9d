#pragma once

#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::cad::detail {

using Faces = std::vector<TopoDS_Face>;

struct EdgeUse {
  mesh::Index face = 0;
  bool reversed = false;
};

struct EdgeUses {
  TopoDS_Edge edge;
  std::vector<EdgeUse> uses;
};

/// Each edge that bounds a face, but for those of poles.
std::vector<EdgeUses> edge_uses(const Faces& faces);

/// How many edges have a face on one side only.
std::size_t count_free_edges(const Faces& faces);

struct Sewn {
  std::size_t edges = 0;  ///< Free edges that are no longer free.
  double tolerance = 0;   ///< The widest gap that may have been closed, mm.
};

/// Joins free edges that run together, with the least tolerance that does it. `size` is that of
/// the whole part. Faces that are narrower than the tolerance may go.
Sewn sew(Faces& faces, double size);

struct Shells {
  /// For each face, counted from 0.
  std::vector<mesh::Index> labels;
  std::size_t count = 0;
  std::size_t solids = 0;
  std::size_t turned_faces = 0;
};

/// Groups the faces by the edges that they share, and turns them to face the same way: out of the
/// material if the shell is closed, or else as most of them did.
Shells orient_shells(Faces& faces);

Box loose_bounds(const Faces& faces);

}  // namespace moldwright::cad::detail

#pragma once

#include <array>
#include <vector>

#include "moldwright/cad/detail/geometry.hpp"
#include "moldwright/cad/shape.hpp"

namespace moldwright::cad::detail {

using mesh::Index;
using mesh::no_index;

struct Edge {
  Curve curve;
  /// At the parameters 0 and 1.
  std::array<Index, 2> corners{};
};

/// One edge of a face's loop. The face lies on its left.
struct Use {
  Index edge = no_index;
  bool reversed = false;
  Trace trace;
  /// It starts where a whole line of constant v is one point.
  bool from_pole = false;
};

struct Face {
  Surface surface;
  std::vector<std::vector<Use>> loops;
  /// The range of the parameters.
  Vec2 low;
  Vec2 high;
  /// For each parameter, how far apart the two sides of a seam are, if there is one.
  Vec2 period{infinity, infinity};
};

/// A shape as the mesher needs it. It is manifold: an edge has at most two uses, and the faces at
/// a corner form one fan.
struct Model {
  std::vector<Face> faces;
  std::vector<Edge> edges;
  std::vector<Vec3> corners;
};

/// Leaves out the edges that are shorter than `tiny` mm, and joins their ends.
Model make_model(const Shape& shape, double tiny);

/// One face as `make_model` gives it, at the cost of that face alone. Its uses name no edges.
Face make_face(const Shape& shape, std::size_t face, double tiny);

/// Runs `work`, and puts the id of the face into the errors that it or Open CASCADE throws.
void on_face(std::size_t face, const std::function<void()>& work);

}  // namespace moldwright::cad::detail

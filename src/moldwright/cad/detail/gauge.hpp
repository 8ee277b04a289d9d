#pragma once

#include <array>
#include <vector>

#include "moldwright/cad/detail/patch.hpp"

namespace moldwright::cad::detail {

/// The nodes of an edge on the surface, from its lower vertex to its higher one.
struct Arc {
  std::array<Index, 2> ends{};
  std::array<Vec3, 2> thirds;
  double error = 0;
};

struct Verdict {
  mesh::Triangle triangle{no_index, no_index, no_index};
  Vec3 middle;  ///< The node, on the surface.
  double error = 0;
  /// It leans, is folded or has next to no area.
  bool misshapen = false;
};

/// Measures a patch's triangles against the surface, and remembers those that have not changed.
/// A triangle is named by its first side. Vertices must not move while it is in use.
class Gauge {
 public:
  explicit Gauge(Patch& patch)
      : patch_(patch), links_(patch.links), at_(patch.vertices), sizing_(patch.sizing) {}

  /// Judges the triangle if it has changed, and returns whether it had.
  bool update(Index first);
  const Verdict& verdict(Index first) const { return verdicts_[first / 3]; }

  const Arc& arc_of(Index side);

  /// All but the middle one, on the surface.
  mesh::CubicNodes side_nodes(Index first);

 private:
  bool curved() const { return sizing_.style == Style::curved; }
  const Surface& surface() const { return patch_.face.surface; }
  double error_at(Vec3 point, Vec2 uv, double length) const;
  Arc make_arc(Index side) const;
  Verdict judge(Index first);

  const Patch& patch_;
  mesh::LinkedTriangles& links_;
  const std::vector<Vertex>& at_;
  const Sizing& sizing_;
  std::vector<Arc> arcs_;
  std::vector<Verdict> verdicts_;
};

/// Takes the triangles from the surface to the borders, which may lie a little off it.
FaceMesh finish_face(const Patch& patch, Gauge& gauge);

}  // namespace moldwright::cad::detail

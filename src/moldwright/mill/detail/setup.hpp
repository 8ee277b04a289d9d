#pragma once

#include <optional>
#include <vector>

#include "moldwright/core/progress.hpp"
#include "moldwright/mill/cutter_surface.hpp"
#include "moldwright/mill/detail/window.hpp"
#include "moldwright/mill/options.hpp"

namespace moldwright::mill::detail {

using mesh::Index;

inline Vec2 xy(Vec3 p) {
  return {p.x, p.y};
}
inline Vec3 at_height(Vec2 p, double z) {
  return {p.x, p.y, z};
}
inline double run_between(Vec3 a, Vec3 b) {
  return norm(xy(b - a));
}

/// The shortest way from `point` to the core of a body, which is the body less its corner radius.
inline Vec3 way_to_core(const Body& body, Vec3 tip, Vec3 point) {
  const Vec2 to_axis = xy(tip - point);
  const double share = body.flat > 0 ? std::max(1 - body.flat / norm(to_axis), 0.0) : 1;
  return at_height(share * to_axis, std::max(tip.z + body.base + body.corner - point.z, 0.0));
}

/// How the tolerance is shared out, mm. The post takes what is not here.
struct Budget {
  Budget(const Options& options, bool is_cad);

  double meshing;  ///< From a CAD face to its triangles.
  double gouge;    ///< A planned move may enter the mesh by this much.
  double slack;    ///< A planned cut may stand off the mesh by this much.
  double jump;     ///< A cliff is found to within this much from above.
  double cell;     ///< Passes are first tried at points this far apart.
};

/// A part on the machine, with its tool. Every step of a job reads it and none changes it.
class Setup {
 public:
  /// `mesh` is already turned up. With a `region`, it is what that loads of a larger part.
  /// All but `shares` must outlive the setup.
  Setup(const mesh::Mesh& mesh, const Options& job, const Budget& shares, Progress& stages,
        const Window* region = nullptr);
  Setup(const Setup&) = delete;
  Setup& operator=(const Setup&) = delete;

  /// The triangles of the faces to cut.
  const mesh::Mesh& wanted() const { return chosen_ ? *chosen_ : exact.mesh(); }
  /// The cutting end alone over `wanted`.
  const CutterSurface& over_wanted() const { return over_wanted_; }
  bool is_limited() const { return chosen_.has_value(); }
  /// Whether a side of a triangle of `wanted` has no neighbor there.
  bool is_border(Index side) const { return border_sides_[side]; }
  bool is_border_vertex(Index vertex) const { return border_vertices_[vertex]; }

  /// @throws InputError if `count` points are too many. They are inversely as the `spacing` of the
  /// passes, which `option` sets.
  static void require_points(double count, std::string_view option, double spacing);

  const Options& options;
  const Budget budget;
  Progress& progress;
  const CutterSurface exact;
  const CutterSurface inner;  ///< What is clear of this enters the mesh by at most the gouge.
  const CutterSurface outer;  ///< What is not clear of this is within the slack of the mesh.
  const Window* window;       ///< Null if the mesh is the whole part.
  const Box bounds;           ///< Of the whole part.
  Box wanted_bounds;
  bool is_open = false;  ///< The part is a surface, and either side may be the one to cut.
  double floor = 0;      ///< The tip stays at or above this.
  double safe_z = 0;     ///< Rapids cross at this height.

 private:
  std::optional<mesh::Mesh> chosen_;
  CutterSurface over_wanted_;
  std::vector<bool> border_sides_;
  std::vector<bool> border_vertices_;
};

}  // namespace moldwright::mill::detail

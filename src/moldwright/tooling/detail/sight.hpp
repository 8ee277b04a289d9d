#pragma once

#include <vector>

#include "moldwright/mesh/queries.hpp"

namespace moldwright::tooling::detail {

/// The mold half that leaves along +z, and the other.
enum class Half { cavity, core };

/// Where a point starts. One in the air cannot be shifted through the surface, as one on a sheet
/// can.
enum class Start { on_surface, in_air };

/// Which points a mold half can leave. The mesh must outlive it.
class Sight {
 public:
  explicit Sight(const mesh::Mesh& mesh);

  /// Whether nothing of the mesh is in the way, here or up to `shift` mm across the pull from here.
  bool is_free(Vec3 point, Half half, double shift, Start start = Start::on_surface) const;
  /// Whether something is over the point, or over one that is up to `shift` mm from it.
  bool is_covered(Vec3 point, double shift) const;

  /// About the least shift that frees the point toward the cavity, if that is over `known`.
  double undercut(Vec3 point, double known, Start start = Start::on_surface) const;

 private:
  template <class Test>
  bool any_near(Vec3 point, double shift, const Test& test) const;

  mesh::Queries queries_;
  double size_;
};

/// Points in the air just under a triangle that looks down: at its center and near the middle of
/// each side. Its corners can be free while it is not, as those of a ledge are, or of a sheet.
std::vector<Vec3> points_under(const std::array<Vec3, 3>& corners);

}  // namespace moldwright::tooling::detail

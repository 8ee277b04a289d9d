#pragma once

#include "moldwright/mesh/queries.hpp"

namespace moldwright::tooling::detail {

/// The mold half that leaves along +z, and the other.
enum class Half { cavity, core };

/// Which points a mold half can leave. The mesh must outlive it.
class Sight {
 public:
  explicit Sight(const mesh::Mesh& mesh);

  /// Whether nothing of the mesh is in the way, here or up to `shift` mm across the pull from here.
  bool is_free(Vec3 point, Half half, double shift) const;
  /// Whether something is over the point, or over one that is up to `shift` mm from it.
  bool is_covered(Vec3 point, double shift) const;

  /// About the least shift that frees the point toward the cavity, if that is over `known`.
  double undercut(Vec3 point, double known) const;

 private:
  template <class Test>
  bool any_near(Vec3 point, double shift, const Test& test) const;

  mesh::Queries queries_;
  double size_;
};

}  // namespace moldwright::tooling::detail

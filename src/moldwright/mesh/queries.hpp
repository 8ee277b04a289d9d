#pragma once

#include <array>
#include <optional>

#include "moldwright/mesh/box_tree.hpp"
#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {

/// A place on a mesh that a query found.
struct Hit {
  Index triangle = no_index;
  Vec3 point;
  Vec3 weights;  ///< Of the triangle's three corners at `point`.
  double distance = infinity;
};

/// The weights of the corners at the point of the triangle that is nearest to `point`.
Vec3 nearest_weights(const std::array<Vec3, 3>& corners, Vec3 point);

/// The mix of three corner values by `weights`.
inline Vec3 mix(const std::array<Vec3, 3>& values, Vec3 weights) {
  return weights.x * values[0] + weights.y * values[1] + weights.z * values[2];
}

/// Which triangles stop a ray.
enum class Facing { either, toward_ray, away_from_ray };

/// Nearest points and ray casts, in double precision. The mesh must outlive it.
class Queries {
 public:
  explicit Queries(const Mesh& mesh) : mesh_(&mesh), tree_(BoxTree::of_triangles(mesh)) {}

  /// The mesh must have a triangle.
  Hit nearest(Vec3 point) const;

  /// The first hit within `reach`. Distances are in lengths of `direction`.
  std::optional<Hit> cast(Vec3 origin, Vec3 direction, double reach = infinity,
                          Facing facing = Facing::either) const;

  const BoxTree& tree() const { return tree_; }

 private:
  const Mesh* mesh_;
  BoxTree tree_;
};

}  // namespace moldwright::mesh

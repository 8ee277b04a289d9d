#pragma once

#include <vector>

#include "moldwright/mesh/curved_mesh.hpp"
#include "moldwright/mesh/detail/editable_mesh.hpp"

namespace moldwright::mesh::detail {

/// The cubic triangles through the true surface over a compact mesh, which must outlive it.
class CubicFit {
 public:
  explicit CubicFit(const EditableMesh& mesh) : mesh_(&mesh) { update(); }

  /// Follows a change of the mesh. Triangles whose label is their number at the last update, and
  /// whose corners are where they were, are not fitted again.
  void update();

  /// The largest distance found between a cubic triangle and the true surface, mm.
  double deviation(Index triangle) const { return findings_[triangle].deviation; }
  /// Whether a cubic triangle's Jacobian comes near to turning over.
  bool is_folded(Index triangle) const { return findings_[triangle].folded; }

  /// Draws the nodes of folded triangles toward the flat ones until none is folded.
  void unfold();

  /// Gives up the nodes.
  CurvedMesh release();

 private:
  struct Finding {
    double deviation = 0;
    bool folded = false;
    bool known = false;
  };

  void keep_unchanged();
  void fit_side(Index side);
  void set_side(Index side, Vec3 first, Vec3 second);
  void fit_middle(Index triangle);
  void measure(Index triangle);
  double side_deviation(Index side) const;

  const EditableMesh* mesh_;
  std::vector<CubicNodes> nodes_;
  std::vector<Finding> findings_;
};

}  // namespace moldwright::mesh::detail

#pragma once

#include "moldwright/core/progress.hpp"
#include "moldwright/tooling/detail/loops.hpp"
#include "moldwright/tooling/detail/sight.hpp"

namespace moldwright::tooling::detail {

/// The triangles of a part that the cavity forms.
class Skin {
 public:
  /// Spreads from the parting `line` over all that the cavity can leave with `allowed` mm of
  /// undercut. The mesh and its topology must outlive it.
  /// @throws Refusal where it meets what neither half can form.
  Skin(const mesh::Mesh& mesh, const mesh::Topology& topology, std::vector<mesh::Index> line,
       double allowed, Progress& progress);

  /// Gives the other half the upright walls of the holes, which either half could form.
  void yield_upright_walls();

  const mesh::Mesh& mesh() const { return mesh_; }
  const std::vector<mesh::Index>& line() const { return line_; }
  std::vector<mesh::Triangle> triangles() const;
  /// Where the two halves meet in a through hole.
  std::vector<Loop> holes() const;

  /// The deepest, mm.
  double undercut() const;

  /// @throws Refusal if a surface that is seen from the pull is not in the skin.
  void require_whole() const;

 private:
  void spread(Progress& progress);
  void require_formable() const;
  [[noreturn]] void refuse_undercut(mesh::Index triangle) const;
  /// Gives up each triangle at the border whose side there passes `test`, until none does.
  void retreat(const std::function<bool(mesh::Index side)>& test);
  std::vector<mesh::Index> border() const;
  std::vector<bool> vertices() const;
  Vec3 normal(mesh::Index triangle) const;
  /// None unless the triangle looks down.
  std::vector<Vec3> overhung(mesh::Index triangle) const;

  const mesh::Mesh& mesh_;
  const mesh::Topology& topology_;
  std::vector<mesh::Index> line_;  ///< In rising order.
  double allowed_;
  Sight sight_;
  std::vector<bool> holds_;
};

}  // namespace moldwright::tooling::detail

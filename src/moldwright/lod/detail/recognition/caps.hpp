#pragma once

#include <string>
#include <vector>

#include "moldwright/lod/detail/recognition/gap.hpp"
#include "moldwright/mesh/box_tree.hpp"

namespace moldwright::lod::recognition {

/// A gap, and the disk that would close it.
struct Cap {
  Gap gap;
  std::vector<Index> outline;  ///< The mesh's vertices. They are the first of `disk` too.
  mesh::Mesh disk;
  Vec3 center;
  Vec3 axis;
  double width = 0;
  double least_stretch = 1;
};

/// Caps the gaps, moving an outline out onto its base where it is not yet there. No two outlines
/// share a vertex: the earlier gap wins. A gap that cannot be capped gets a note.
std::vector<Cap> make_caps(const Shell& shell, std::vector<Gap> gaps,
                           std::vector<std::string>& notes, Progress& progress);

/// Finds what a cap crosses. The cap must outlive it.
class CapTester {
 public:
  explicit CapTester(const Cap& cap);

  /// `numbers` are the corners' numbers in the mesh, or `no_index`.
  bool crosses(const std::array<Vec3, 3>& corners, const mesh::Triangle& numbers);

 private:
  const Cap* cap_;
  mesh::BoxTree tree_;
  mesh::Mesh pair_;
};

}  // namespace moldwright::lod::recognition

#pragma once

#include <array>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mill::detail {

/// A triangle, or the stretch of one between two shares of its longest side. A long sliver that
/// lies askew has a box far larger than itself, and its slices do not.
struct Slice {
  mesh::Index triangle = 0;
  float from = 0;
  float to = 1;
  std::array<float, 3> center{};
};

/// Slices that cover the mesh, with their centers taken from `origin`.
std::vector<Slice> slice_up(const mesh::Mesh& mesh, Vec3 origin);

/// Points whose hull is the slice. Some may repeat.
std::array<Vec3, 5> outline_of(const mesh::Mesh& mesh, const Slice& slice);

template <class Visit>
void for_each_corner(const mesh::Mesh& mesh, const Slice& slice, const Visit& visit) {
  if (slice.from == 0 && slice.to == 1) {
    for (const mesh::Index vertex : mesh.triangles[slice.triangle]) {
      visit(mesh.vertices[vertex]);
    }
    return;
  }
  for (const Vec3& corner : outline_of(mesh, slice)) {
    visit(corner);
  }
}

}  // namespace moldwright::mill::detail

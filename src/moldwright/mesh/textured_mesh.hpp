#pragma once

#include <array>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {

/// Triangles with texture coordinates, in which the image spans 0 to 1 and v runs upward.
struct TexturedMesh {
  Mesh mesh;
  std::vector<std::array<Vec2, 3>> uvs;  ///< For each triangle, at its corners.
};

}  // namespace moldwright::mesh

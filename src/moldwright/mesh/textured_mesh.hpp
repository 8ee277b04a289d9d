#pragma once

#include <array>
#include <vector>

#include "moldwright/mesh/mesh.hpp"

namespace moldwright::mesh {

/// Triangles with texture coordinates, in which the image spans 0 to 1 and v runs upward.
struct TexturedMesh {
  Mesh mesh;
  /// For each triangle, at its corners; not finite where it has none. Empty if none has any.
  std::vector<std::array<Vec2, 3>> uvs;
};

inline constexpr Vec2 no_uv{infinity, infinity};

}  // namespace moldwright::mesh

#pragma once

#include <span>

#include "moldwright/mesh/textured_mesh.hpp"

namespace moldwright::io::detail {

/// Adds the triangles of a polygon of the mesh's vertices. It may be concave, bent, or joined to
/// its holes by doubled edges. With fewer than three corners it adds none.
/// @throws InputError over a limit.
void add_polygon(mesh::Mesh& mesh, std::span<const mesh::Index> corners);

/// The same, with a texture coordinate for each corner.
void add_polygon(mesh::TexturedMesh& textured, std::span<const mesh::Index> corners,
                 std::span<const Vec2> uvs);

}  // namespace moldwright::io::detail

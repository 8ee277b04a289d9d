#pragma once

#include <vector>

#include "moldwright/mesh/textured_mesh.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::grain::detail {

/// For each face of the part, the file's triangles that lie on it; none if it is not `chosen`.
/// An empty `chosen` means all.
/// @throws InputError if a chosen face lacks texture coordinates, with what to use instead.
std::vector<mesh::TexturedMesh> textured_faces(const part::Part& part,
                                               const std::vector<bool>& chosen);

}  // namespace moldwright::grain::detail

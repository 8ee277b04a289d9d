#pragma once

#include <filesystem>

#include "moldwright/core/progress.hpp"
#include "moldwright/mesh/mesh.hpp"

namespace moldwright::part {

/// A folder of tiles as one mesh, not yet repaired.
/// @throws InputError if it is unfinished or damaged, or has more than `most_triangles`.
mesh::Mesh read_tiles(const std::filesystem::path& folder, Progress& progress);

}  // namespace moldwright::part

#pragma once

#include <vector>

#include "moldwright/lod/detail/recognition/shell.hpp"

namespace moldwright::lod::recognition {

/// The genus of the triangles that are `kept`, with their borders closed. They must be manifold,
/// and form `wholes` connected surfaces.
std::size_t count_handles(const Shell& shell, const std::vector<bool>& kept, std::size_t wholes);

/// A place on each of those handles.
std::vector<Vec3> locate_handles(const Shell& shell, const std::vector<bool>& kept);

}  // namespace moldwright::lod::recognition

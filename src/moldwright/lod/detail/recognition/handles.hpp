#pragma once

#include <vector>

#include "moldwright/lod/detail/recognition/shell.hpp"

namespace moldwright::lod::recognition {

/// For the body and then each feature, how many handles it gives the part. The mesh has `wholes`
/// connected surfaces. Open borders count as closed.
std::vector<std::size_t> count_handles(const Shell& shell, const Recognition& found,
                                       std::size_t wholes);

/// A place on each handle of the body.
std::vector<Vec3> locate_handles(const Shell& shell, const std::vector<Id>& owners);

}  // namespace moldwright::lod::recognition

#pragma once

#include <fmt/core.h>

#include <cstddef>

#include "moldwright/cad/detail/sizing.hpp"
#include "moldwright/core/error.hpp"

namespace moldwright::cad::detail {

/// Open CASCADE takes about ten times the size of a file in memory.
inline constexpr std::size_t most_file_bytes = std::size_t{1} << 30;

/// With each instance of an assembly counted.
inline constexpr double most_faces = 2e6;

/// Of assemblies, and of the references between the entities of a file.
inline constexpr int deepest_nesting = 200;

/// mm from the origin. Beyond it, doubles cannot hold Open CASCADE's precision.
inline constexpr double farthest = 1e9;

/// @throws InputError if a mesh of that many triangles is over the limit.
inline void require_room(double triangles, const Sizing& sizing) {
  const double most = sizing.style == Style::curved ? 2e7 : 1e8;
  if (!(triangles <= most)) {
    throw InputError(fmt::format(
        "the mesh would have {:.2g} triangles or more, over the limit of {:.0f} million; use a "
        "larger {}",
        triangles, most / 1e6, sizing.style == Style::chord ? "--tolerance" : "--pitch"));
  }
}

}  // namespace moldwright::cad::detail

#pragma once

#include <optional>

#include "moldwright/part/part.hpp"

namespace moldwright::part {

struct ConvertOptions {
  std::optional<double> tolerance;  ///< Of the chords, mm; by default `default_tolerance`.
  std::optional<double> pitch;      ///< Asks for vertices this far apart instead, mm.
  std::optional<Vec3> up;           ///< Turned about the origin to +z, by the shortest rotation.
};

/// @throws InputError if a length is not above 0, both are given, or `up` has no direction.
void check(const ConvertOptions& options);

/// The part as one mesh.
/// @throws InputError as `check` does, or if the mesh would have more than `most_triangles`.
mesh::Mesh convert(const Part& part, const ConvertOptions& options, Progress& progress);

}  // namespace moldwright::part

#pragma once

#include <cstddef>
#include <filesystem>
#include <vector>

#include "moldwright/core/units.hpp"
#include "moldwright/core/vec.hpp"

namespace moldwright::io {

struct PointCloud {
  std::vector<Vec3> points;  ///< Finite, in mm, in the order of the file.
  std::size_t missed = 0;    ///< Points that the file marks as not measured. They are left out.
};

/// Reads XYZ, CSV, PTS, PLY with or without faces, or the vertices of any other mesh file, each
/// once. `unit` is for the formats that state none.
/// @throws InputError if the file is empty, cut off, ambiguous or over a limit.
PointCloud read_points(const std::filesystem::path& path, Unit unit = Unit::mm);

}  // namespace moldwright::io

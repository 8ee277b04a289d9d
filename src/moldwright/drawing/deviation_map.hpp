#pragma once

#include <filesystem>
#include <span>

#include "moldwright/core/vec.hpp"

namespace moldwright::drawing {

/// Points, and how far each lies from a surface.
struct Deviations {
  std::span<const Vec3> points;
  std::span<const double> distances;  ///< Signed, mm; above 0 on the side that the surface faces.
  Vec3 right{1, 0, 0};                ///< The view of a picture: two unit vectors, square to each
  Vec3 up{0, 1, 0};                   ///< other.
};

/// @throws InputError unless the extension is .png or .ply.
void check_deviation_path(const std::filesystem::path& path);

/// A PNG with a scale in mm, or a PLY of colored points that carry their distance. Returns the
/// distance at the ends of the scale: blue lies that far below the surface, and red above.
/// @throws InputError as `check_deviation_path` does; OutputError.
double write_deviation_map(const std::filesystem::path& path, const Deviations& deviations);

}  // namespace moldwright::drawing

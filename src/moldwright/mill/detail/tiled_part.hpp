#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "moldwright/io/tile_folder.hpp"

namespace moldwright::mill::detail {

/// A folder of tiles on the machine. It knows where the triangles are, and holds none.
class TiledPart {
 public:
  /// Checks and measures every tile. `up` is turned to +z.
  /// @throws InputError if the folder is unfinished or damaged.
  TiledPart(std::filesystem::path folder, std::optional<Vec3> up, Progress& progress);

  const Box& bounds() const { return bounds_; }
  bool is_closed() const { return manifest_.closed; }

  /// About how many triangles lie over a rectangle.
  double triangles_in(const Box& box) const;

  /// All that lies over a rectangle, and nothing else. It may be empty.
  mesh::Mesh load(const Box& box, Progress& progress) const;

 private:
  Vec3 turned(Vec3 point) const { return up_ ? rotated(point, *up_, {0, 0, 1}) : point; }
  /// In cells from the low corner of the census, and within it.
  Vec2 in_cells(Vec3 point) const;

  std::filesystem::path folder_;
  std::optional<Vec3> up_;
  io::Manifest manifest_;
  std::vector<Box> turned_bounds_;  ///< By tile.
  Box bounds_;
  Box census_bounds_;
  std::vector<double> census_;  ///< The triangles over each cell of a grid, row by row.
};

}  // namespace moldwright::mill::detail

#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "moldwright/core/team.hpp"
#include "moldwright/grain/grain.hpp"

namespace moldwright::grain {

struct TileOptions {
  /// It must be new, empty, or hold an earlier run of the same job.
  std::filesystem::path folder;
  double size = 50;  ///< The side of the cubes by which the part is divided, mm.
  /// The processes that share the job, if there are several. All must see the same folder.
  Team* team = nullptr;
};

/// Refuses now what `apply_in_tiles` would refuse for any part. It changes nothing.
/// @throws InputError if the size is wrong, or the folder cannot be made or holds other files.
void check(const TileOptions& options);

/// Writes the mesh of `apply` as a folder of PLY tiles with a manifest. Neighbors share their
/// border vertices exactly. A run that was stopped goes on from where it was, and tiles that are
/// missing or damaged are made again. The folder's bytes depend on neither that nor the team.
/// Working files go into the folder, unless `run` names another.
/// @throws InputError also if the folder holds another job, or the tiles would be too many or too
/// large to read; OutputError if the disk cannot hold them. Such a folder is left as it was.
Report apply_in_tiles(const part::Part& part, std::span<const Coat> coats,
                      const TileOptions& options, const RunOptions& run, Progress& progress);

struct TileForecast {
  Forecast size;
  std::string obstacle;  ///< Why `apply_in_tiles` would refuse the job; empty if it would not.
};

/// What `apply_in_tiles` would write. It changes nothing.
/// @throws InputError if an option is wrong.
TileForecast forecast_tiles(const part::Part& part, std::span<const Coat> coats,
                            const TileOptions& options, Progress& progress);

}  // namespace moldwright::grain

#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "moldwright/grain/detail/job.hpp"
#include "moldwright/io/tile_folder.hpp"

namespace moldwright::grain::detail {

/// The tiles of a job, before any is written.
struct TileList {
  explicit TileList(Job& job);

  /// Why they could not be read back; empty if they could.
  std::string over_limit(double tile_size) const;

  /// Why the disk of `folder` cannot take the tiles that are `missing`; empty if it can.
  std::string over_disk(const std::filesystem::path& folder,
                        std::span<const std::size_t> missing) const;

  /// Those of `missing` that fall to one member of a team, so that all get about the same work.
  std::vector<std::size_t> share_of(std::vector<std::size_t> missing, int rank, int size) const;

  std::vector<io::Tile> tiles;  ///< With no bounds and no checksums yet.
  std::vector<std::uint64_t> bytes;
  Forecast forecast;
};

}  // namespace moldwright::grain::detail

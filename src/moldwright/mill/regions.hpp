#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>

#include "moldwright/core/progress.hpp"
#include "moldwright/mill/options.hpp"
#include "moldwright/mill/report.hpp"

namespace moldwright::mill {

struct RegionOptions {
  /// About the most triangles in memory at once. A region takes more if the tool is so wide that
  /// little of it would be left to cut.
  std::uint64_t triangles = 1'000'000;
};

struct RegionReport {
  Report report;            ///< Of the whole program.
  std::size_t regions = 0;  ///< Those in which something is cut.
};

/// As `plan`, for a folder of tiles of any size. It is planned and checked a region at a time,
/// and `take` gets each region's moves, as for `nc::ProgramWriter`. They start and end above the
/// whole part.
/// @throws InputError also if the folder is unfinished or damaged, if `options` choose faces, or
/// if the strategy is `rough` or `flow`.
RegionReport plan_by_region(const std::filesystem::path& folder, const Options& options,
                            const RegionOptions& regions,
                            const std::function<void(const nc::Program&)>& take,
                            Progress& progress);

}  // namespace moldwright::mill

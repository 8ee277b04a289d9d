#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "moldwright/grain/detail/ledger.hpp"
#include "moldwright/io/tile_folder.hpp"

namespace moldwright::grain::detail {

/// `folder` if it is there, and otherwise the one in which it would be made.
std::filesystem::path place_of(const std::filesystem::path& folder);

/// The manifest of an earlier run in `folder`; nothing if the folder is new or empty.
/// @throws InputError if it cannot be made or written, or holds something else.
std::optional<io::Manifest> earlier_run(const std::filesystem::path& folder);

/// The same, and it also throws if that run was of another job.
std::optional<io::Manifest> earlier_run(const std::filesystem::path& folder,
                                        const std::string& job);

/// A folder of tiles while it is written. Until `finish`, its subfolder "progress" holds the
/// ledger's journal and a receipt for each tile that is done. Every member of the team makes the
/// same calls, but for `receipt` and `record`.
class WorkFolder {
 public:
  /// Makes the folder or takes up an earlier run, and opens the journal.
  /// @throws InputError as `earlier_run` does, or if another run is writing it.
  WorkFolder(std::filesystem::path folder, io::Manifest manifest, Ledger& ledger);

  /// The tile with the bounds and the checksum that it was written with, if it ever was.
  std::optional<io::Tile> receipt(const io::Tile& tile) const;
  void record(const io::Tile& tile) const;

  /// Takes back what the constructor made, unless an earlier run is in the folder.
  void abandon();

  /// Lists the tiles in the manifest, and removes all that a plain run would not have left.
  void finish(std::vector<io::Tile> tiles, bool closed);

 private:
  std::filesystem::path folder_;
  io::Manifest manifest_;
  Ledger& ledger_;
  std::map<std::string, io::Tile> listed_;  ///< By a run that was finished.
  bool made_folder_ = false;
  bool resumes_ = false;
};

}  // namespace moldwright::grain::detail

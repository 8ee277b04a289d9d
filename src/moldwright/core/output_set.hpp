#pragma once

#include <filesystem>
#include <memory>

#include "moldwright/core/progress.hpp"

namespace moldwright {

/// Outputs that replace their older files together. A file that is written to one of its paths, by
/// any writer and on any thread, is held back until `commit`. If the set goes first, nothing has
/// changed. A device or a pipe is still written directly.
class OutputSet {
 public:
  OutputSet();
  ~OutputSet();
  OutputSet(const OutputSet&) = delete;
  OutputSet& operator=(const OutputSet&) = delete;

  /// Call it before the file is written. A path that nothing is written to is left alone.
  void add(const std::filesystem::path& path);

  /// Where the new contents of `path` can be read, until `commit`. Empty if there are none.
  std::filesystem::path held(const std::filesystem::path& path) const;

  /// Several files are first synced to the disk, so that only their renames remain. If a rename
  /// fails, those before it are undone, on a file system that can exchange two names.
  /// @throws OutputError; Cancelled, before the first rename.
  void commit(const Progress& progress);

  struct State;

 private:
  std::unique_ptr<State> state_;
};

}  // namespace moldwright

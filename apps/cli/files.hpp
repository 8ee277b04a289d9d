#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace moldwright::cli {

/// A file that an option names.
struct FileUse {
  std::string option;
  const std::filesystem::path* path;    ///< Empty if the option was not given.
  std::vector<std::string> extensions;  ///< Those that an output may have; none for an input.

  bool is_output() const { return !extensions.empty(); }
};

/// Where a write to `path` would land, even through a link to a file that is not there yet.
std::filesystem::path destination(std::filesystem::path path);

/// In lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);

/// Refuses what would otherwise fail, or do harm, only after the work is done.
/// @throws InputError if an output has a wrong extension, cannot be made, or is the same file as
/// an input or another output.
void check_outputs(const std::vector<FileUse>& files);

}  // namespace moldwright::cli

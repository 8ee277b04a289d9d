#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "support/scratch.hpp"

namespace moldwright::test {

/// The bytes of everything in a folder and below it, by its path from there.
inline std::map<std::string, std::string> files_in(const std::filesystem::path& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    files[entry.path().lexically_relative(folder)] =
        entry.is_regular_file() ? file_bytes(entry.path()) : "";
  }
  return files;
}

}  // namespace moldwright::test

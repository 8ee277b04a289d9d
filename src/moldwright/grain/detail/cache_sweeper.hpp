#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <utility>

namespace moldwright::grain::detail {

/// Keeps finished files from crowding all else out of the system's cache. Pages that are used again
/// are also quicker to get than new ones.
class CacheSweeper {
 public:
  void add(const std::filesystem::path& file, std::uint64_t bytes);

 private:
  std::deque<std::pair<std::filesystem::path, std::uint64_t>> files_;
  std::uint64_t on_the_way_ = 0;  ///< Their bytes.
};

}  // namespace moldwright::grain::detail

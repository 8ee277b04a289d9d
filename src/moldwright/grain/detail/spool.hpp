#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "moldwright/grain/detail/raw_file.hpp"

namespace moldwright::grain::detail {

/// Bytes that are set aside. The first stay in memory, and the rest go to a file with no name.
class Spool {
 public:
  struct Place {
    std::uint64_t at = 0;
    std::uint64_t size = 0;
  };

  /// With no `folder`, the file goes among the system's temporary ones.
  Spool(std::filesystem::path folder, std::size_t memory)
      : folder_(std::move(folder)), most_in_memory_(memory) {}

  /// @throws OutputError
  Place add(std::string_view bytes);
  /// Any thread may read, while none adds.
  void read(Place place, void* out) const;

 private:
  std::filesystem::path folder_;
  std::size_t most_in_memory_;
  std::string memory_;
  std::optional<RawFile> file_;
  std::uint64_t in_file_ = 0;
};

}  // namespace moldwright::grain::detail

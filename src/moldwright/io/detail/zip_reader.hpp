#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct zip;

namespace moldwright::io::detail {

/// A ZIP archive in memory, whose bytes must outlive it. Names match in any letter case.
class ZipReader {
 public:
  explicit ZipReader(std::string_view bytes);

  bool has(const std::string& name) const;

  /// Gives `take` the unpacked entry, a block at a time.
  /// @throws InputError if it is missing, damaged or over a limit.
  void read(const std::string& name, const std::function<void(std::string_view)>& take);

 private:
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::uint64_t packed_bytes_;
  std::uint64_t unpacked_bytes_ = 0;  ///< Of all entries that were read.
};

}  // namespace moldwright::io::detail

#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace moldwright::grain::detail {

/// A working file that is read and written at any place. Its functions throw OutputError.
class RawFile {
 public:
  /// Opens it, or makes it empty.
  explicit RawFile(std::filesystem::path path);
  /// A file in `folder` that has no name, and goes with the process.
  static RawFile nameless(const std::filesystem::path& folder);

  RawFile(RawFile&& other) noexcept;
  ~RawFile();

  std::uint64_t size() const;
  /// Any thread may read.
  void read(std::uint64_t at, char* out, std::size_t count) const;
  void write(std::uint64_t at, std::string_view bytes);
  void truncate(std::uint64_t size);
  /// Claims the file for as long as it is open. Returns false if another process has.
  bool claim();

 private:
  RawFile(std::filesystem::path path, int descriptor);
  [[noreturn]] void fail(int code) const;

  std::filesystem::path path_;
  int descriptor_;
};

}  // namespace moldwright::grain::detail

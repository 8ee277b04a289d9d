#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace moldwright {

/// An output that appears, whole, at `commit`. Until then an older file of its name is untouched,
/// and if this object goes first nothing is left behind.
///
/// A symbolic link is followed, and a replaced file's permissions are kept. A device or a pipe
/// cannot be replaced, so it is written directly. Every function throws OutputError.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path path);
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  /// Refuses now what would fill the disk later.
  void require_space(std::uint64_t bytes) const;

  /// Appends. It is not buffered, so give it large blocks.
  void write(std::string_view bytes);

  /// Sets bytes aside, on disk, for a format whose sections are made side by side.
  void defer(std::string_view bytes);

  /// Promises that the file will have `length` bytes when `write_deferred` is called. What is set
  /// aside can then go straight to its place, unless the file is a pipe.
  void promise_length(std::uint64_t length);

  /// Appends all that was set aside.
  void write_deferred();

  void commit();

  const std::filesystem::path& path() const { return path_; }

 private:
  void open_beside_target();
  void write_to(int descriptor, std::string_view bytes) const;
  std::int64_t seek(std::int64_t offset, int from) const;
  [[noreturn]] void fail(int code) const;

  std::filesystem::path path_;
  std::filesystem::path target_;     ///< `path_` past its links. Empty for a device or a pipe.
  std::filesystem::path temporary_;  ///< Empty while the new file has no name.
  int file_ = -1;
  int deferred_ = -1;
  std::uint64_t deferred_at_ = 0;  ///< Where in the file the next such bytes go; 0 if unknown.
};

/// Writes a whole file through an `AtomicFile`.
void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace moldwright

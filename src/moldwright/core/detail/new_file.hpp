#pragma once

#include <filesystem>

namespace moldwright::detail {

/// Unlike `canonical`, this follows a link whose file does not exist yet.
std::filesystem::path past_links(std::filesystem::path path);

std::filesystem::path folder_of(const std::filesystem::path& path);

/// Throws the OutputError for the `errno` value `code`.
[[noreturn]] void fail_to_write(const std::filesystem::path& path, int code);

/// An output that is whole, but not yet in its place. If this goes first, so does the file.
class NewFile {
 public:
  /// Takes over the descriptor and the temporary name, which is empty for a nameless file.
  NewFile(std::filesystem::path path, std::filesystem::path target, std::filesystem::path temporary,
          int descriptor) noexcept;
  NewFile(NewFile&& other) noexcept;
  NewFile& operator=(NewFile&&) = delete;
  ~NewFile();

  const std::filesystem::path& target() const { return target_; }
  std::filesystem::path contents() const;

  /// Waits for the disk. It does nothing after `close`.
  void sync() const;
  /// Gives the file a temporary name, if it has none, and gives up its descriptor.
  void close();
  /// After `close`: takes the target's name.
  void rename();
  /// As `rename`, but the older file is kept for `undo` where the file system can.
  void exchange();
  void undo() noexcept;

 private:
  enum class Undo { nothing, remove, exchange };

  std::filesystem::path path_;  ///< As the user gave it.
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  int descriptor_;
  Undo undo_ = Undo::nothing;
};

/// Gives `file` to the `OutputSet` that has its path or, with none, puts it in its place.
void deliver(NewFile file);

}  // namespace moldwright::detail

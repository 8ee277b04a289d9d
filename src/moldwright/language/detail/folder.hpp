#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace moldwright::language::detail {

/// The name of an output as a path within the folder. Backslashes part folders too.
/// @throws InputError if it is empty, absolute, holds ".." or a control character, or is too long.
std::filesystem::path output_name(std::string_view text);

/// Whether two outputs could not both exist on a file system that ignores letter case: they are the
/// same, or one is a folder of the other.
bool collide(const std::filesystem::path& a, const std::filesystem::path& b);

/// In lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);

/// With the folders above it. One that exists is left as it is.
/// @throws OutputError
void make_folder(const std::filesystem::path& path);

/// The folder that a model writes into. It need not exist yet, and nothing is made here.
class Folder {
 public:
  /// @throws InputError if the path is not that of a folder that can be written or made.
  Folder(const std::filesystem::path& path, std::vector<std::filesystem::path> inputs,
         std::vector<std::filesystem::path> reserved);

  /// Where `name` lands, past any symbolic links.
  /// @throws InputError if that is outside the folder, cannot be written, or is an input, a
  /// reserved file or an earlier claim.
  std::filesystem::path claim(const std::filesystem::path& name);

 private:
  std::filesystem::path root_;
  std::vector<std::filesystem::path> inputs_;
  std::vector<std::filesystem::path> reserved_;
  std::vector<std::filesystem::path> claimed_;
};

}  // namespace moldwright::language::detail

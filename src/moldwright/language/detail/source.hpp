#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace moldwright::language::detail {

/// The decoded text of a file.
struct Source {
  std::filesystem::path path;
  std::string text;
};

struct Place {
  const Source* source = nullptr;
  std::size_t offset = 0;  ///< Bytes.
};

struct Character {
  /// Stands for a byte that is not UTF-8.
  static constexpr char32_t invalid = 0xFFFFFFFF;

  char32_t code = 0;
  std::size_t bytes = 0;
};

/// The code is 0 at the end of the text.
Character character_at(std::string_view text, std::size_t offset);

/// With a question mark for each byte that would be unsafe on a terminal.
std::string printable(std::string_view text);

/// "cover.mold:3:14". The column counts characters.
std::string where(Place place);

/// The place and the message, and below them the line with a caret.
std::string located(Place place, std::string_view message);

/// Throws an InputError with the `located` message.
[[noreturn]] void refuse(Place place, std::string_view message);

/// The file that `name` means in the file of `place`. Backslashes part folders too.
std::filesystem::path path_from(Place place, std::string_view name);

}  // namespace moldwright::language::detail

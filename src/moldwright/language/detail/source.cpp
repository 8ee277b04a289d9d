#include "moldwright/language/detail/source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

#include "moldwright/core/error.hpp"

namespace moldwright::language::detail {
namespace {

// Of a long line, this many characters are shown on either side of the caret.
constexpr std::size_t reach = 100;

/// Whether a terminal gives it two columns.
bool is_wide(char32_t c) {
  return (c >= 0x2E80 && c <= 0xA4CF) || (c >= 0xAC00 && c <= 0xD7A3) ||
         (c >= 0xF900 && c <= 0xFAFF) || (c >= 0xFF01 && c <= 0xFF60) ||
         (c >= 0x1F300 && c <= 0x3FFFD);
}

struct Line {
  std::size_t number = 0;
  std::size_t column = 0;           ///< From 0.
  std::vector<std::size_t> starts;  ///< Of each character, and then the end of the line.
};

Line line_of(Place place) {
  const std::string_view text = place.source->text;
  const std::string_view before = text.substr(0, place.offset);
  Line line;
  line.number = 1 + std::ranges::count(before, '\n');
  std::size_t at = before.rfind('\n') + 1;
  for (; at < text.size() && text[at] != '\n'; at += character_at(text, at).bytes) {
    line.starts.push_back(at);
    line.column += at < place.offset ? 1 : 0;
  }
  line.starts.push_back(at);
  return line;
}

}  // namespace

Character character_at(std::string_view text, std::size_t offset) {
  if (offset >= text.size()) {
    return {};
  }
  const auto lead = static_cast<unsigned char>(text[offset]);
  if (lead < 0x80) {
    return {lead, 1};
  }
  const std::size_t bytes = lead < 0xE0 ? 2 : (lead < 0xF0 ? 3 : 4);
  char32_t code = lead & (0x7F >> bytes);
  bool sound = lead >= 0xC0 && lead < 0xF8 && offset + bytes <= text.size();
  for (std::size_t i = 1; sound && i < bytes; ++i) {
    sound = (text[offset + i] & 0xC0) == 0x80;
    code = code << 6 | (text[offset + i] & 0x3F);
  }
  constexpr std::array<char32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
  sound = sound && code >= least[bytes] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
  return sound ? Character{code, bytes} : Character{Character::invalid, 1};
}

std::string printable(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size();) {
    const auto [code, bytes] = character_at(text, at);
    if (code < 0x20 || (code >= 0x7F && code < 0xA0) || code == Character::invalid) {
      result += code == '\t' ? ' ' : '?';
    } else {
      result += text.substr(at, bytes);
    }
    at += bytes;
  }
  return result;
}

std::string where(Place place) {
  const Line line = line_of(place);
  return fmt::format("{}:{}:{}", place.source->path.string(), line.number, line.column + 1);
}

std::string located(Place place, std::string_view message) {
  const std::string_view text = place.source->text;
  const Line line = line_of(place);
  const std::size_t first = line.column - std::min(line.column, reach);
  const std::size_t last = std::min(line.column + reach, line.starts.size() - 1);
  const std::string_view cut = first > 0 ? "..." : "";
  std::size_t indent = cut.size();
  for (std::size_t i = first; i < line.column; ++i) {
    indent += is_wide(character_at(text, line.starts[i]).code) ? 2 : 1;
  }
  const std::string number = fmt::format("{:5}", line.number);
  return fmt::format(
      "{}: {}\n{} | {}{}{}\n{:{}} | {}^", where(place), message, number, cut,
      printable(text.substr(line.starts[first], line.starts[last] - line.starts[first])),
      last + 1 < line.starts.size() ? "..." : "", "", number.size(), std::string(indent, ' '));
}

void refuse(Place place, std::string_view message) {
  throw InputError(located(place, message));
}

std::filesystem::path path_from(Place place, std::string_view name) {
  std::string portable(name);
  std::ranges::replace(portable, '\\', '/');
  return place.source->path.parent_path() / portable;
}

}  // namespace moldwright::language::detail

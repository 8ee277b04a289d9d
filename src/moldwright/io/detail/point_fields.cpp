#include "moldwright/io/detail/point_fields.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <string>

#include "moldwright/io/text.hpp"

namespace moldwright::io::detail {
namespace {

constexpr double not_measured = std::numeric_limits<double>::quiet_NaN();

// Gridding programs fill their blanks with about the largest float.
constexpr double least_filler = 1e30;

// Bytes: room for any number in wide digits. Respelling takes the square of the length.
constexpr std::size_t longest_respelled = 200;

bool is_blank(char c) {
  return c == ' ' || c == '\t';
}

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool marks_a_miss(std::string_view field) {
  constexpr std::array<std::string_view, 16> marks{"",     "na",  "n/a",    "#n/a",   "#nv", "null",
                                                   "none", "-",   "--",     "---",    "*",   "***",
                                                   "?",    "bad", "nodata", "no data"};
  // Old Windows programs print 1.#QNAN and -1.#IND.
  const bool spreadsheet_error = field.size() > 3 && field[0] == '#' && field[1] >= 'A' &&
                                 field[1] <= 'Z' && (field.back() == '!' || field.back() == '?');
  return spreadsheet_error || field.find("1.#") <= 1 ||
         std::ranges::any_of(marks, [&](std::string_view mark) { return is_keyword(field, mark); });
}

/// With Unicode's minus sign and Fortran's exponent as C has them, and narrow spaces and wide
/// digits as plain ones.
std::string in_ascii(std::string_view field) {
  std::string text(field);
  using Pair = std::pair<std::string_view, std::string_view>;
  for (const auto& [from, to] : {Pair{"\u2212", "-"}, Pair{"\u202f", " "}, Pair{"\u2009", " "},
                                 Pair{"\u2019", "'"}, Pair{"D", "e"}, Pair{"d", "e"}}) {
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at)) {
      text.replace(at, from.size(), to);
    }
  }
  // The full-width forms of "!" to "_" differ only in their last byte.
  constexpr std::string_view wide = "\xEF\xBC";
  for (auto at = text.find(wide); at < text.size() && at + 2 < text.size();
       at = text.find(wide, at)) {
    text.replace(at, 3, 1, static_cast<char>((text[at + 2] & 0x3F) + ' '));
  }
  return text;
}

/// Reads 5,000,000.25, 5.000.000,25, 5 000 000,25 and 5'000'000.25.
std::optional<Figure> grouped_figure(std::string text) {
  const std::size_t start = text.find_first_not_of("+-");
  const std::size_t first = text.find_first_of(".,' ");
  if (first == std::string::npos || first <= start || first > start + 3) {
    return std::nullopt;
  }
  const char group = text[first];
  std::size_t at = first;
  for (; at + 3 < text.size() && text[at] == group; at += 3) {
    text.erase(at, 1);
    if (!std::ranges::all_of(text.substr(at, 3), is_digit)) {
      return std::nullopt;
    }
  }
  const bool whole = at == text.size();
  const std::optional<double> value = parse_number(text);
  if (!value || !(whole || (text[at] != group && (text[at] == '.' || text[at] == ',')))) {
    return std::nullopt;
  }
  const char implied = group == ',' ? '.' : (group == '.' ? ',' : '\0');
  return Figure{*value, whole ? implied : text[at]};
}

std::optional<Figure> plain_figure(std::string_view field) {
  const std::optional<double> value = parse_number(field);
  if (!value) {
    return std::nullopt;
  }
  const auto* const mark = std::ranges::find_if(field, [](char c) { return c == '.' || c == ','; });
  return Figure{std::abs(*value) < least_filler ? *value : not_measured,
                mark == field.end() ? '\0' : *mark};
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) {
    text.remove_prefix(1);
  }
  while (!text.empty() && is_blank(text.back())) {
    text.remove_suffix(1);
  }
  return text;
}

std::optional<std::string_view> comment_in(std::string_view line) {
  line = trimmed(line);
  const bool marked = !line.empty() && std::string_view("#%!/").find(line[0]) != std::string::npos;
  if (!marked || marks_a_miss(line.substr(0, line.find_first_of(",;\t ")))) {
    return std::nullopt;
  }
  return trimmed(line.substr(std::min(line.find_first_not_of("#%!/"), line.size())));
}

void split(std::string_view line, char separator, Fields& fields) {
  fields.clear();
  const auto ends_field = [&](char c) {
    return separator == blanks ? is_blank(c) : c == separator;
  };
  const auto starts_comment = [&](std::size_t at) {
    return (line[at] == '#' || line[at] == '/') && at > 0 && is_blank(line[at - 1]) &&
           (line.substr(at, 2) == "//" || (line[at] == '#' && comment_in(line.substr(at))));
  };
  for (std::size_t at = 0;; ++at) {
    while (at < line.size() && is_blank(line[at]) &&
           (separator == blanks || !ends_field(line[at]))) {
      ++at;
    }
    const std::size_t first = at;
    const bool opens = at < line.size() && (line[at] == '"' || line[at] == '\'');
    std::size_t close = opens ? line.find(line[first], first + 1) : std::string::npos;
    while (close < line.size() - 1 && line[close + 1] == line[first]) {
      close = line.find(line[first], close + 2);
    }
    const bool quoted = close != std::string::npos;
    at = quoted ? close + 1 : at;
    while (at < line.size() && !ends_field(line[at]) && !starts_comment(at)) {
      ++at;
    }
    std::string_view field = trimmed(line.substr(first, at - first));
    if (separator != blanks || !field.empty()) {
      const bool enclosed = quoted && first + field.size() == close + 1;
      fields.push_back(enclosed ? trimmed(field.substr(1, field.size() - 2)) : field);
    }
    if (at == line.size() || !ends_field(line[at])) {
      return;
    }
  }
}

std::optional<Figure> figure_in(std::string_view field) {
  if (const auto figure = plain_figure(field)) {
    return figure;
  }
  if (marks_a_miss(field)) {
    return Figure{not_measured};
  }
  if (field.size() > longest_respelled) {
    return std::nullopt;
  }
  const std::string text = in_ascii(field);
  const auto figure = plain_figure(text);
  return figure ? figure : grouped_figure(text);
}

bool is_number(std::string_view field) {
  const std::optional<Figure> figure = figure_in(field);
  return figure && !std::isnan(figure->value);
}

}  // namespace moldwright::io::detail

#pragma once

#include <optional>
#include <string_view>
#include <vector>

/// The fields of one line in a table of points.
namespace moldwright::io::detail {

using Fields = std::vector<std::string_view>;

/// The separator that stands for any run of spaces and tabs.
inline constexpr char blanks = ' ';

std::string_view trimmed(std::string_view text);

/// What follows the marks that start a comment, if the line is one.
std::optional<std::string_view> comment_in(std::string_view line);

/// Replaces `fields`. They lose their quotes and the blanks around them; a comment ends the line.
void split(std::string_view line, char separator, Fields& fields);

struct Figure {
  double value = 0;       ///< NaN where the field says that nothing was measured.
  char decimal_mark = 0;  ///< 0 if it has none.
};

/// Reads a number, also with its thousands grouped, or a mark for a missed point.
std::optional<Figure> figure_in(std::string_view field);

/// Whether the field holds a measured number.
bool is_number(std::string_view field);

}  // namespace moldwright::io::detail

#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

#include "moldwright/io/detail/point_fields.hpp"

namespace moldwright::io::detail {

/// Takes the first line off `text`.
std::string_view take_line(std::string_view& text);

/// How a table of points is laid out.
struct PointLayout {
  char separator = blanks;
  std::size_t columns = 0;
  std::array<std::size_t, 3> places{0, 1, 2};  ///< The columns of x, y and z.
  std::array<std::optional<double>, 3> units;  ///< mm, where the header states them.
  std::string_view header;                     ///< The line that names the columns, if one does.
  std::size_t first_line = 0;                  ///< Of the points, counted from 1.

  void split(std::string_view line, Fields& fields) const;
};

/// Finds the layout that most of the first lines have, and reads the header above them.
/// @throws InputError if there are no points, or if the columns can be read in two ways.
PointLayout layout_of(std::string_view text);

}  // namespace moldwright::io::detail

#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace moldwright::nc {

/// What the opening comments of a program from `mill` say. Another program may say none of it.
struct Header {
  std::optional<std::string> cutter;  ///< As `parse_cutter` reads it.
  std::optional<double> leave;        ///< mm.
  std::optional<double> tolerance;    ///< mm.
};

/// Reads the comments of any of the posts from decoded text.
Header read_header(std::string_view text);

}  // namespace moldwright::nc

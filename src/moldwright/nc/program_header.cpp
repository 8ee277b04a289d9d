#include "moldwright/nc/program_header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "moldwright/io/text.hpp"

namespace moldwright::nc {
namespace {

constexpr std::size_t header_bytes = 4096;

/// The words of the comments, run together, since a long one is wrapped. A Fanuc's have no colons.
std::string comments_of(std::string_view text) {
  std::string result;
  for (std::size_t at = text.find("(- "); at != std::string_view::npos; at = text.find("(- ", at)) {
    const std::size_t end = std::min(text.find_first_of(")\n", at), text.size());
    result += text.substr(at + 2, end - at - 2);
    at = end;
  }
  std::ranges::replace(result, ':', ' ');
  return result;
}

}  // namespace

Header read_header(std::string_view text) {
  const std::string comments = comments_of(text.substr(0, header_bytes));
  std::vector<std::string_view> words;
  for (io::Words reader(comments); !reader.done();) {
    words.push_back(reader.next());
  }
  const auto is = [&](std::size_t i, std::string_view word) {
    return i < words.size() && io::is_keyword(words[i], word);
  };
  const auto number = [&](std::size_t i) {
    const auto value = i < words.size() ? io::parse_number(words[i]) : std::nullopt;
    return value && std::isfinite(*value) ? value : std::nullopt;
  };
  Header header;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (is(i, "tool") && number(i + 2)) {
      if (is(i + 1, "bull") && number(i + 3)) {
        header.cutter = fmt::format("bull:{}:{}", *number(i + 2), *number(i + 3));
      } else if (is(i + 1, "ball") || is(i + 1, "flat")) {
        header.cutter = fmt::format("{}:{}", is(i + 1, "ball") ? "ball" : "flat", *number(i + 2));
      }
    } else if (is(i, "leave") && number(i + 1)) {
      header.leave = number(i + 1);
    } else if (is(i, "tolerance") && number(i + 1)) {
      header.tolerance = number(i + 1);
    }
  }
  return header;
}

}  // namespace moldwright::nc

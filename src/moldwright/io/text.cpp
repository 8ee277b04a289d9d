#include "moldwright/io/text.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <system_error>

#include "moldwright/core/error.hpp"

namespace moldwright::io {
namespace {

bool is_space(char c) {
  return static_cast<unsigned char>(c) <= ' ';
}

std::string_view without_plus(std::string_view word) {
  return word.starts_with('+') && !word.starts_with("+-") ? word.substr(1) : word;
}

}  // namespace

std::optional<double> parse_number(std::string_view word) {
  word = without_plus(word);
  const char* const end = word.data() + word.size();
  for (const char point : {'.', ','}) {
    double value = 0;
    const fast_float::parse_options options(fast_float::chars_format::general, point);
    const auto result = fast_float::from_chars_advanced(word.data(), end, value, options);
    if (result.ec != std::errc::invalid_argument && result.ptr == end) {
      return value;
    }
  }
  return std::nullopt;
}

std::optional<std::int64_t> parse_integer(std::string_view word) {
  word = without_plus(word);
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size()) {
    return std::nullopt;
  }
  return value;
}

bool is_keyword(std::string_view word, std::string_view keyword) {
  return std::ranges::equal(word, keyword, [](char a, char b) {
    return (a >= 'A' && a <= 'Z' ? a - 'A' + 'a' : a) == b;
  });
}

std::string quote(std::string_view word) {
  constexpr std::size_t longest = 60;
  std::string shown(word.substr(0, longest));
  std::ranges::replace_if(
      shown, [](unsigned char c) { return c < ' ' || c > '~'; }, '?');
  return fmt::format("'{}{}'", shown, word.size() > longest ? "..." : "");
}

std::string_view Words::next() {
  while (!done() && is_space(text_[at_])) {
    ++at_;
  }
  return next_on_line();
}

std::string_view Words::next_on_line() {
  while (!done() && text_[at_] != '\n' && is_space(text_[at_])) {
    ++at_;
  }
  const std::size_t first = at_;
  while (!done() && !is_space(text_[at_])) {
    ++at_;
  }
  return text_.substr(first, at_ - first);
}

void Words::skip_line() {
  at_ = std::min(text_.find('\n', at_), text_.size());
}

double Words::finite_number(std::string_view word) const {
  const std::optional<double> value = parse_number(word);
  // Old Windows programs print 1.#INF and 1.#QNAN.
  if (value ? !std::isfinite(*value) : word.find(".#") != std::string_view::npos) {
    fail(fmt::format("{} is not a finite number", quote(word)));
  }
  if (!value) {
    expected("a number", word);
  }
  return *value;
}

void Words::expected(std::string_view wanted, std::string_view word) const {
  if (done()) {
    fail(fmt::format("the file is cut off where {} should be; copy or export it again", wanted));
  }
  fail(fmt::format("expected {}, but found {}", wanted,
                   word.empty() ? "the end of the line" : quote(word)));
}

void Words::fail(std::string_view cause) const {
  const auto line = 1 + std::ranges::count(text_.substr(0, at_), '\n');
  throw InputError(fmt::format("line {}: {}", line, cause));
}

}  // namespace moldwright::io

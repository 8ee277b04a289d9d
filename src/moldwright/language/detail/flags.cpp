#include "moldwright/language/detail/flags.hpp"

#include <fmt/core.h>

#include <array>

#include "moldwright/language/detail/builtin.hpp"

namespace moldwright::language::detail {
namespace {

constexpr auto none = std::string_view::npos;

/// The values that follow a flag in the jobs' remedies.
constexpr std::array<std::string_view, 28> choices{
    "linear",      "smooth",   "steps",  "rule",    "patches", "march",   "unfold",
    "project",     "uv",       "table",  "release", "none",    "finish",  "raster",
    "waterline",   "flow",     "pencil", "rough",   "visible", "gray",    "fem",
    "perspective", "linuxcnc", "grbl",   "fanuc",   "display", "uniform", "curvature"};

struct Flag {
  std::size_t begin = none;
  std::size_t end = none;
  std::string argument{};
};

bool is_argument(std::string_view name) {
  return std::ranges::any_of(chapters(), [&](const Chapter& chapter) {
    return std::ranges::any_of(chapter.builtins, [&](const Builtin& builtin) {
      return std::ranges::count(builtin.slots, name, &Slot::name) > 0;
    });
  });
}

std::string argument_of(std::string_view flag) {
  constexpr std::string_view picture = "picture-";
  std::string name(flag.starts_with(picture) ? flag.substr(picture.size()) : flag);
  std::ranges::replace(name, '-', '_');
  return name == "for" ? "purpose" : name;
}

Flag next_flag(std::string_view text, std::size_t from) {
  for (std::size_t at = text.find("--", from); at != none; at = text.find("--", at + 2)) {
    const std::size_t end =
        std::min(text.find_first_not_of("abcdefghijklmnopqrstuvwxyz-", at), text.size());
    std::string argument = argument_of(text.substr(at + 2, end - at - 2));
    if ((at == 0 || text[at - 1] == ' ' || text[at - 1] == '(') && is_argument(argument)) {
      return {at, end, std::move(argument)};
    }
  }
  return {};
}

/// The word after the space that `rest` starts with, less the sentence's punctuation.
std::string_view first_word(std::string_view rest) {
  if (!rest.starts_with(' ')) {
    return {};
  }
  const std::string_view word = rest.substr(1, rest.find(' ', 1) - 1);
  return word.substr(0, word.find_last_not_of(",;:.)") + 1);
}

/// As a model writes it; empty if the word is no value.
std::string as_value(std::string_view word) {
  if (word == "+z") {
    return "[0, 0, 1]";
  }
  if (std::ranges::count(choices, word) > 0) {
    return fmt::format("\"{}\"", word);
  }
  if (word.size() > 2 && word[1] == ':') {
    return fmt::format("[\"{}\", {}]", word[0], word.substr(2));
  }
  const bool is_number =
      word.find_first_of("0123456789") != none && word.find_first_not_of("0123456789.e+-") == none;
  return is_number ? std::string(word) : "";
}

}  // namespace

std::string without_flags(std::string_view message) {
  std::string text;
  std::size_t done = 0;
  for (Flag flag = next_flag(message, 0); flag.begin != none; flag = next_flag(message, done)) {
    text += message.substr(done, flag.begin - done);
    const std::string_view word = first_word(message.substr(flag.end));
    const std::string value = as_value(word);
    text += value.empty() ? fmt::format("'{}'", flag.argument)
                          : fmt::format("'{}: {}'", flag.argument, value);
    done = flag.end + (value.empty() ? 0 : 1 + word.size());
  }
  return text += message.substr(done);
}

std::vector<std::string> arguments_in(std::string_view message) {
  std::vector<std::string> names;
  for (Flag flag = next_flag(message, 0); flag.begin != none; flag = next_flag(message, flag.end)) {
    names.push_back(flag.argument);
  }
  return names;
}

}  // namespace moldwright::language::detail

#include "moldwright/language/detail/stage.hpp"

#include <fmt/core.h>

#include "moldwright/language/detail/flags.hpp"

namespace moldwright::language::detail {
namespace {

// A message shows this many of the innermost macros.
constexpr std::size_t calls_shown = 8;

}  // namespace

std::optional<Place> Call::argument_in(std::string_view message) const {
  for (const std::string& name : arguments_in(message)) {
    for (std::size_t i = 0; i < node->parts.size(); ++i) {
      const Node& argument = node->parts[i];
      if ((argument.word.empty() ? builtin->slots[i].name : argument.word) == name) {
        return start_of(argument.parts[0]);
      }
    }
  }
  return std::nullopt;
}

std::string Call::worded(std::string_view message) const {
  return fmt::format("{}: {}", builtin->name, without_flags(message));
}

std::string Call::explained(std::string_view message) const {
  std::string text = located(argument_in(message).value_or(node->place), worded(message));
  for (std::size_t i = callers.size(); i-- > 0 && i + calls_shown >= callers.size();) {
    text += fmt::format("\n  in {}, called at {}", callers[i]->word, where(callers[i]->place));
  }
  return text;
}

}  // namespace moldwright::language::detail

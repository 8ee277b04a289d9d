#include "moldwright/language/reference.hpp"

#include <fmt/core.h>

#include "moldwright/language/detail/builtin.hpp"

namespace moldwright::language {
namespace {

constexpr std::string_view introduction = R"(# Built-ins of the .mold language

`moldwright reference` prints this page, from the table that also checks each call.
The language itself is described in [language.md](language.md).

Lengths are in millimeters and angles in degrees. A shape is a surface or a solid.
In a heading, `name: value` is a default, `name?` may be left out, and `name...` takes any number of arguments.
A built-in that is marked as costly counts toward the [limit](language.md#limits) of costly operations.
)";

std::string entry(const detail::Builtin& builtin) {
  std::string text = fmt::format("\n### `{}`\n\n{}{}\n\n", builtin.signature(), builtin.purpose,
                                 builtin.costly ? " Costly." : "");
  for (const detail::Slot& slot : builtin.slots) {
    text += fmt::format("- `{}`: {}\n", slot.name, detail::kinds_in_words(slot.kinds));
  }
  return text + fmt::format("\n```\n{}{}{}\n```\n", builtin.example,
                            builtin.result.empty() ? "" : "   # ", builtin.result);
}

}  // namespace

std::string reference_page() {
  std::string index = "\n| Chapter | Built-ins |\n| --- | --- |\n";
  std::string body;
  for (const detail::Chapter& chapter : detail::chapters()) {
    index += fmt::format("| {} |", chapter.title);
    body += fmt::format("\n## {}\n", chapter.title);
    for (const detail::Builtin& builtin : chapter.builtins) {
      index += fmt::format(" `{}`", builtin.name);
      body += entry(builtin);
    }
    index += " |\n";
  }
  return std::string(introduction) + index + body;
}

std::vector<Example> reference_examples() {
  std::vector<Example> examples;
  for (const detail::Chapter& chapter : detail::chapters()) {
    for (const detail::Builtin& builtin : chapter.builtins) {
      examples.push_back({std::string(builtin.example), std::string(builtin.result)});
    }
  }
  return examples;
}

}  // namespace moldwright::language

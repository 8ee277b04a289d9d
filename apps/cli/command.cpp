#include "command.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace moldwright::cli {
namespace {

std::vector<std::unique_ptr<Command>>& registry() {
  static std::vector<std::unique_ptr<Command>> all;
  return all;
}

}  // namespace

void Report::say(std::string_view label, std::string_view text) {
  summary += fmt::format("{:<10} {}\n", label, text);
}

void Report::add_repairs(const std::vector<std::string>& repairs) {
  add("repairs", repairs);
  for (const std::string& repair : repairs) {
    say("Repaired", repair);
  }
}

const std::vector<std::unique_ptr<Command>>& commands() {
  return registry();
}

void add_command(std::unique_ptr<Command> command) {
  const auto later = std::ranges::find_if(
      registry(), [&](const auto& other) { return other->help().name > command->help().name; });
  registry().insert(later, std::move(command));
}

}  // namespace moldwright::cli

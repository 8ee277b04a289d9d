#include "command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "out_of_memory.hpp"

namespace moldwright::cli {
namespace {

std::vector<std::unique_ptr<Command>>& registry() {
  static std::vector<std::unique_ptr<Command>> all;
  return all;
}

std::map<std::string, CommandMaker, std::less<>>& makers() {
  static std::map<std::string, CommandMaker, std::less<>> all;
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

std::unique_ptr<Command> make_command(std::string_view name) {
  const auto found = makers().find(name);
  return found != makers().end() ? found->second() : nullptr;
}

void add_command(CommandMaker make) {
  std::unique_ptr<Command> command = make();
  makers()[command->help().name] = make;
  const auto later = std::ranges::find_if(
      registry(), [&](const auto& other) { return other->help().name > command->help().name; });
  registry().insert(later, std::move(command));
}

Failure current_failure() {
  try {
    throw;
  } catch (const Cancelled& error) {
    return {Status::bad_input, "cancelled", error.what()};
  } catch (const GeometryError& error) {
    return {Status::no_solution, "geometry", error.what()};
  } catch (const OutputError& error) {
    return {Status::bad_input, "output", error.what()};
  } catch (const Error& error) {
    return {Status::bad_input, "input", error.what()};
  } catch (const std::exception& error) {
    if (is_out_of_memory(error)) {
      return {Status::bad_input, "memory", out_of_memory_message};
    }
    return {Status::no_solution, "internal", fmt::format("internal error: {}", error.what())};
  } catch (...) {
    return {Status::no_solution, "internal", "internal error of an unknown kind"};
  }
}

}  // namespace moldwright::cli

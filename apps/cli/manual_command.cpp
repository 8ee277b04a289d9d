#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "command_line.hpp"

namespace moldwright::cli {
namespace {

std::vector<std::string> split(std::string_view text, char mark) {
  std::vector<std::string> pieces;
  for (const auto piece : std::views::split(text, mark)) {
    pieces.emplace_back(piece.begin(), piece.end());
  }
  return pieces;
}

Options options_of(Command& command) {
  Options options;
  command.declare(options);
  return options;
}

/// One line of text in roff.
std::string roff(std::string_view text) {
  std::string line = "\\&";
  for (const char c : text) {
    line += c == '\\' ? "\\e" : (c == '-' ? "\\-" : std::string(1, c == '\n' ? ' ' : c));
  }
  return line + "\n";
}

std::string roff_list(const Options& options) {
  std::string list;
  for (const Option& option : options.list()) {
    const std::string name = fmt::to_string(fmt::join(split(option.name, ','), ", "));
    const bool has_value = option.name.starts_with('-') && !option.value_name.empty();
    list +=
        ".TP\n.B " + roff(has_value ? name + " " + option.value_name : name) + roff(option.help);
    list += option.default_text.empty() ? "" : roff("(default: " + option.default_text + ")");
  }
  return list;
}

std::string manual_page(const Options& common) {
  std::string page = fmt::format(
      ".TH MOLDWRIGHT 1\n.nh\n.ad l\n.SH NAME\nmoldwright \\- CAD/CAM for molded plastic parts\n"
      ".SH SYNOPSIS\n.B moldwright\nCOMMAND [OPTIONS]\n.SH DESCRIPTION\n{}{}"
      ".SH OPTIONS OF EVERY COMMAND\n{}.SH COMMANDS\n",
      roff(purpose), roff(conventions), roff_list(common));
  for (const auto& command : commands()) {
    const Command::Help help = command->help();
    page += fmt::format(".SS {}\n{}{}.PP\nExample:\n.br\n{}", help.name, roff(help.purpose + "."),
                        roff_list(options_of(*command)), roff("moldwright " + help.example));
  }
  return page + ".SH SEE ALSO\nThe full manual is in share/doc/moldwright, beside the program.\n";
}

bool is_plain_word(std::string_view word) {
  return word.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789") == std::string::npos;
}

/// Those of a help such as "The post: a, b or c; more", or else of a value's name such as "mm|cm".
std::vector<std::string> choices_of(const Option& option) {
  std::string list = option.help.substr(0, option.help.find(';'));
  list.erase(0, list.find(':') != std::string::npos ? list.find(':') + 2 : 0);
  const auto commas = std::erase(list, ',');
  std::vector<std::string> words = split(list, ' ');
  if (words.size() != commas + 3 || commas == 0 || std::erase(words, "or") != 1 ||
      !std::ranges::all_of(words, is_plain_word)) {
    words = split(option.value_name, '|');
  }
  std::erase_if(words, std::not_fn(is_plain_word));
  return words;
}

std::string bash_completion(const Options& common) {
  std::vector<std::string> names;
  std::string values;
  std::string flags;
  for (const auto& command : commands()) {
    const std::string& name = names.emplace_back(command->help().name);
    std::string own = "--help";
    for (const Options& options : {options_of(*command), common}) {
      for (const Option& option : options.list()) {
        const std::vector<std::string> spellings = split(option.name, ',');
        own += option.name.starts_with('-') ? fmt::format(" {}", fmt::join(spellings, " ")) : "";
        if (const std::vector<std::string> choices = choices_of(option); !choices.empty()) {
          values += fmt::format("    '{} {} '*) words='{}' ;;\n", name, spellings.back(),
                                fmt::join(choices, " "));
        }
      }
    }
    flags += fmt::format("    '{} '*' -'*) words='{}' ;;\n", name, own);
  }
  return fmt::format(R"(# shellcheck shell=bash
_moldwright() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=
  case "${{COMP_WORDS[1]}} ${{COMP_WORDS[COMP_CWORD - 1]}} $word" in
{}{}  esac
  ((COMP_CWORD == 1)) && words='{} --help --version'
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _moldwright moldwright
)",
                     values, flags, fmt::join(names, " "));
}

class Manual : public Command {
 public:
  Help help() const override {
    return {"manual", "Print the manual page, or the completion script for Bash",
            "manual | man -l -"};
  }

  void declare(Options& options) override {
    options.flag("--completion", "Print the completion script", completion_);
  }

  Report run(const Context& /*context*/) override {
    Request unused;
    const Options common = common_options(unused);
    const std::string text = completion_ ? bash_completion(common) : manual_page(common);
    return {{{"text", text}}, text, Status::done, true};
  }

 private:
  bool completion_ = false;
};

const Registration<Manual> registration;

}  // namespace
}  // namespace moldwright::cli

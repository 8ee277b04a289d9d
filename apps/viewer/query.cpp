#include "query.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/json.hpp"
#include "moldwright/core/error.hpp"

namespace moldwright::viewer {
namespace {

bool is_control(char c) {
  return static_cast<unsigned char>(c) < 0x20 || c == 0x7F;
}

std::string quoted(const std::string& word) {
  constexpr std::string_view plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_+-=,.:/@%";
  if (!word.empty() && word.find_first_not_of(plain) == std::string::npos) {
    return word;
  }
  // A page can show neither control characters nor bytes that are not UTF-8.
  const bool needs_escapes = std::ranges::any_of(word, is_control) ||
                             cli::Json(word).text().find("\xEF\xBF\xBD") != std::string::npos;
  std::string text = needs_escapes ? "$'" : "'";
  for (const char c : word) {
    if (needs_escapes && plain.find(c) == std::string_view::npos) {
      text += fmt::format("\\x{:02x}", static_cast<unsigned char>(c));
    } else {
      text += c == '\'' ? std::string("'\\''") : std::string(1, c);
    }
  }
  return text + "'";
}

std::string as_argument(const std::string& name) {
  return name.starts_with('-') ? "./" + name : name;
}

}  // namespace

Query Query::parse(std::string_view lines) {
  Pairs pairs;
  while (!lines.empty()) {
    const std::string_view line = lines.substr(0, lines.find('\n'));
    lines.remove_prefix(std::min(line.size() + 1, lines.size()));
    const std::size_t equals = line.find('=');
    if (equals == std::string_view::npos || std::ranges::any_of(line, is_control)) {
      throw InputError("each line of a request must be NAME=VALUE, with no control character");
    }
    pairs.emplace_back(line.substr(0, equals), line.substr(equals + 1));
  }
  return pairs;
}

std::optional<std::string> Query::find(std::string_view name) const {
  const Pairs found = only({name}).pairs_;
  return found.empty() ? std::nullopt : std::optional(found.back().second);
}

Query Query::only(Names names) const {
  Pairs found;
  for (const std::string_view name : names) {
    std::ranges::copy_if(pairs_, std::back_inserter(found),
                         [&](const auto& pair) { return pair.first == name; });
  }
  return found;
}

void Query::apply(const cli::Options& options) const {
  for (const cli::Option& option : options.list()) {
    const auto value = option.name.starts_with("--") ? find(option.name.substr(2)) : std::nullopt;
    if (value) {
      option.set(*value);
    }
  }
}

void Recipe::add_file(const std::filesystem::path& path) {
  words.push_back(as_argument(path.string()));
}

void Recipe::add_options(const Query& query) {
  for (const auto& [name, value] : query.pairs()) {
    if (value.empty()) {
      throw InputError(fmt::format("--{} needs a value", name));
    }
    // Joined to its option, a value that starts with a dash cannot be taken for another option.
    if (value.starts_with('-')) {
      words.push_back(fmt::format("--{}={}", name, value));
    } else {
      words.insert(words.end(), {"--" + name, value});
    }
  }
}

void Recipe::name_output(const std::filesystem::path& input, std::string_view suffix,
                         const Query& query, Query::Names formats) {
  const std::string format = query.find("format").value_or(std::string(*formats.begin()));
  if (std::ranges::count(formats, format) == 0) {
    throw InputError(fmt::format("the format must be one of {}", fmt::join(formats, ", ")));
  }
  output = fmt::format("{}{}.{}", input.stem().string(), suffix, format);
}

std::string Recipe::text(const std::string& program) const {
  std::string line = quoted(program);
  for (const std::string& word : words) {
    line += " " + quoted(word);
  }
  return output.empty() ? line : line + " -o " + quoted(as_argument(output));
}

}  // namespace moldwright::viewer

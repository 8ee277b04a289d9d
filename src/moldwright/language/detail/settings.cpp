#include "moldwright/language/detail/settings.hpp"

#include <fmt/format.h>

#include "moldwright/language/detail/suggest.hpp"

namespace moldwright::language::detail {
namespace {

std::string trimmed(std::string text) {
  text.erase(text.find_last_not_of(" \t") + 1);
  return text.erase(0, text.find_first_not_of(" \t"));
}

Value constant(const Node& node) {
  switch (node.kind) {
    case Node::Kind::number:
      return node.number;
    case Node::Kind::text:
      return Value(std::string(node.word));
    case Node::Kind::boolean:
      return Value(node.word == "true");
    case Node::Kind::list: {
      Value::Items items;
      std::ranges::transform(node.parts, std::back_inserter(items), constant);
      return items;
    }
    default:
      if (node.kind != Node::Kind::unary || node.word == "not" ||
          node.parts[0].kind != Node::Kind::number) {
        refuse(node.place, "this is not a plain value; write it out");
      }
      return node.word == "-" ? -node.parts[0].number : node.parts[0].number;
  }
}

/// A shell takes quotes away, and vectors are written X,Y,Z in every other option.
std::optional<Value> read_like(const Value& usual, const std::string& text) {
  std::optional<Value> value = literal(text);
  if (usual.text() != nullptr) {
    return value && value->text() != nullptr ? *value : Value(text);
  }
  if (usual.list() != nullptr) {
    return value && value->list() != nullptr ? value : literal("[" + text + "]");
  }
  const bool alike = value && (usual.number() != nullptr ? value->number() != nullptr
                                                         : value->boolean() != nullptr);
  return alike ? value : std::nullopt;
}

}  // namespace

std::optional<Value> literal(std::string text) {
  try {
    const Source source{{}, std::move(text)};
    return constant(parse_expression(source));
  } catch (const InputError&) {
    return std::nullopt;
  }
}

Settings::Settings(const std::vector<std::string>& settings, const Program& program) {
  std::vector<std::string_view> names;
  for (const Node& statement : program.statements()) {
    if (statement.kind == Node::Kind::parameter) {
      names.push_back(statement.word);
    }
  }
  for (const std::string& setting : settings) {
    const std::size_t equals = setting.find('=');
    const std::string name = trimmed(setting.substr(0, equals));
    if (equals == std::string::npos || name.empty() || trimmed(setting).ends_with(name + "=")) {
      throw InputError(fmt::format("--set is '{}'; it must be NAME=VALUE, such as width=140",
                                   printable(setting)));
    }
    if (std::ranges::count(names, name) == 0) {
      const std::string known = names.empty() ? "declare one with: param NAME = VALUE"
                                              : fmt::format("it has {}", fmt::join(names, ", "));
      throw InputError(fmt::format("--set: {} has no parameter '{}'; {}",
                                   program.end().source->path.string(), printable(name),
                                   suggest(name, names, known)));
    }
    texts_[name] = trimmed(setting.substr(equals + 1));
  }
}

Value Settings::value_of(std::string_view name, const Value& usual) const {
  const auto given = texts_.find(name);
  if (given == texts_.end()) {
    return usual;
  }
  if (const std::optional<Value> value = read_like(usual, given->second)) {
    return *value;
  }
  const char* wanted = usual.list() != nullptr     ? R"(a list such as 1,2,3 or ["a", "b"])"
                       : usual.number() != nullptr ? "a number such as 0.25, with no unit"
                                                   : "true or false";
  throw InputError(fmt::format("--set {} is '{}'; like its default, it must be {}", name,
                               printable(given->second), wanted));
}

Datum datum_of(const Value& value, Budget& budget) {
  budget.steps(1);
  if (const double* number = value.number()) {
    return {*number};
  }
  if (const bool* truth = value.boolean()) {
    return {*truth};
  }
  if (const std::string* text = value.text()) {
    budget.steps(text->size());
    return {*text};
  }
  if (value.list() == nullptr) {
    throw InputError(
        fmt::format("a parameter holds numbers, Booleans and texts, not {}; leave out 'param'",
                    described(value)));
  }
  std::vector<Datum> items;
  for (const Value& item : *value.list()) {
    items.push_back(datum_of(item, budget));
  }
  return {std::move(items)};
}

}  // namespace moldwright::language::detail

#include <fmt/core.h>

#include "moldwright/language/detail/evaluator.hpp"
#include "moldwright/language/detail/limits.hpp"
#include "moldwright/language/detail/suggest.hpp"

namespace moldwright::language::detail {
namespace {

/// What other modelers call our built-ins.
constexpr std::array<std::pair<std::string_view, std::string_view>, 14> other_names{
    {{"translate", "move"},
     {"difference", "subtract"},
     {"cut", "subtract"},
     {"fuse", "union"},
     {"cube", "box"},
     {"cone", "cylinder"},
     {"loft", "sweep"},
     {"shell", "thicken"},
     {"len", "count"},
     {"norm", "length"},
     {"normalize", "unit"},
     {"echo", "print"},
     {"str", "text"},
     {"polygon", "polyline"}}};

std::string remedy_for(const Value& value, const Builtin& builtin, const Slot& slot) {
  if (const auto point = value.point(); point && !(norm(*point) <= largest_coordinate)) {
    return fmt::format("keep coordinates within the limit of {:.0f} mm", largest_coordinate);
  }
  if (const double* const number = value.number()) {
    if ((slot.kinds & takes::count) != 0 && *number > longest_list) {
      return fmt::format("keep a count within the limit of {}", longest_list);
    }
    if ((slot.kinds & takes::length) != 0 && *number > largest_coordinate) {
      return fmt::format("keep lengths within the limit of {:.0f} mm", largest_coordinate);
    }
  }
  if ((slot.kinds & takes::curve) != 0 && value.list() != nullptr && !value.list()->empty() &&
      value.list()->front().curve() != nullptr) {
    return "pick one curve with [0], or join them";
  }
  return "the call is " + builtin.signature();
}

}  // namespace

void Evaluator::declare_macro(const Node& node) {
  Macro macro{&node, {node.word, {}, {}, {}, {}}};
  for (const Node& argument : std::span(node.parts).first(node.parts.size() - 1)) {
    macro.form.slots.push_back(
        {argument.word, takes::anything, argument.parts.empty() ? "" : Slot::optional});
  }
  if (const auto [other, is_new] = macros_.emplace(node.word, macro); !is_new) {
    fail(node.place, fmt::format("there is already a macro '{}', at {}; choose another name",
                                 node.word, where(other->second.node->place)));
  }
}

// Macros come first, so that a built-in that is added later changes no model.
Value Evaluator::call(const Node& node) {
  if (const auto macro = macros_.find(node.word); macro != macros_.end()) {
    return call_macro(node, macro->second);
  }
  if (const Builtin* builtin = find_builtin(node.word)) {
    return call_builtin(node, *builtin);
  }
  unknown_call(node);
}

void Evaluator::unknown_call(const Node& node) const {
  std::vector<std::string_view> known;
  known.reserve(macros_.size());
  for (const auto& [name, macro] : macros_) {
    known.push_back(name);
  }
  for (const Chapter& chapter : chapters()) {
    for (const Builtin& builtin : chapter.builtins) {
      known.push_back(builtin.name);
    }
  }
  std::string_view meant = node.word;
  for (const auto& [theirs, ours] : other_names) {
    meant = theirs == node.word ? ours : meant;
  }
  fail(node.place,
       fmt::format("there is no macro or built-in '{}'; {}", node.word,
                   names_.find(node.word) != nullptr
                       ? "it is a value, so index it with [ ] or multiply it with *"
                       : suggest(meant, known, "define it, or see moldwright reference")));
}

std::vector<std::span<const Node>> Evaluator::match(const Node& node, const Builtin& form) const {
  std::vector<std::span<const Node>> given(form.slots.size());
  std::size_t next = 0;
  for (const Node& argument : node.parts) {
    if (argument.word.empty()) {
      if (next == form.slots.size()) {
        fail(argument.place, fmt::format("this argument is one too many; the call is {}, and a "
                                         "list goes in square brackets",
                                         form.signature()));
      }
      given[next] = {&argument - given[next].size(), given[next].size() + 1};
      next += form.slots[next].usual == Slot::rest ? 0 : 1;
      continue;
    }
    const auto slot = std::ranges::find(form.slots, argument.word, &Slot::name);
    if (slot == form.slots.end()) {
      std::vector<std::string_view> known(form.slots.size());
      std::ranges::transform(form.slots, known.begin(), &Slot::name);
      fail(argument.place,
           fmt::format("{} has no argument '{}'; {}", form.name, argument.word,
                       suggest(argument.word, known, "the call is " + form.signature())));
    }
    if (!std::exchange(given[slot - form.slots.begin()], {&argument, 1}).empty()) {
      fail(argument.place, fmt::format("'{}' is given twice; remove one, as the call is {}",
                                       argument.word, form.signature()));
    }
  }
  for (std::size_t i = 0; i < given.size(); ++i) {
    const Slot& slot = form.slots[i];
    if (given[i].empty() && (slot.usual.empty() || slot.usual == Slot::rest)) {
      fail(node.place,
           fmt::format("{} needs '{}'; the call is {}", form.name, slot.name, form.signature()));
    }
  }
  return given;
}

Value Evaluator::call_macro(const Node& node, const Macro& macro) {
  const auto given = match(node, macro.form);
  Value::Items values(given.size());
  for (std::size_t i = 0; i < given.size(); ++i) {
    values[i] = given[i].empty() ? Value() : evaluate(given[i][0].parts[0]);
  }
  if (calls_.size() == deepest_calls) {
    fail(node.place, fmt::format("macros call each other deeper than the limit of {}; end the "
                                 "recursion with an if, or use a loop",
                                 deepest_calls));
  }
  calls_.push_back(&node);
  const Names::Scope scope(names_, true);
  for (std::size_t i = 0; i < given.size(); ++i) {
    const Node& own = macro.node->parts[i];
    names_.define(own.word, given[i].empty() ? evaluate(own.parts[0]) : values[i], own.place);
  }
  Value result = block(macro.node->parts.back());
  calls_.pop_back();
  return result;
}

Value Evaluator::checked(const Node& argument, const Builtin& builtin, const Slot& slot) {
  Value value = evaluate(argument.parts[0]);
  at(start_of(argument.parts[0]), [&] {
    if (!fits(value, slot.kinds, budget_)) {
      throw InputError(fmt::format("'{}' of {} must be {}, not {}; {}", slot.name, builtin.name,
                                   kinds_in_words(slot.kinds), described(value),
                                   remedy_for(value, builtin, slot)));
    }
  });
  return value;
}

Value Evaluator::call_builtin(const Node& node, const Builtin& builtin) {
  if (builtin.name == "round" && node.parts.size() == 1) {
    fail(node.place, "round blends two shapes; to round a number, use whole");
  }
  const auto given = match(node, builtin);
  Arguments arguments{builtin, Value::Items(given.size()), node.place, budget_, journal_, node,
                      calls_};
  for (std::size_t i = 0; i < given.size(); ++i) {
    const Slot& slot = builtin.slots[i];
    if (slot.usual == Slot::rest) {
      Value::Items items;
      for (const Node& argument : given[i]) {
        items.push_back(checked(argument, builtin, slot));
      }
      arguments.values[i] = at(node.place, [&] { return Value(std::move(items)); });
    } else if (!given[i].empty()) {
      arguments.values[i] = checked(given[i][0], builtin, slot);
    } else if (slot.usual != Slot::optional) {
      Value& usual = defaults_[slot.usual];
      usual = usual.is_nothing() ? literal(std::string(slot.usual)).value() : usual;
      arguments.values[i] = usual;
    }
  }
  try {
    if (builtin.costly) {
      budget_.costly_operation();
    }
    Value result = builtin.run(arguments);
    if (result.shape() != nullptr) {
      budget_.shape_call();
    }
    budget_.steps(result.size() + given.size());
    return result;
  } catch (const ArgumentError& error) {
    fail(given[error.slot].empty() ? node.place : start_of(given[error.slot][0].parts[0]),
         fmt::format("{}: {}", builtin.name, error.what()));
  } catch (const PlacedError& error) {
    fail(error.place, error.what());
  } catch (const InputError& error) {
    fail(node.place, fmt::format("{}: {}", builtin.name, error.what()));
  } catch (const GeometryError& error) {
    throw GeometryError(explained(node.place, fmt::format("{}: {}", builtin.name, error.what())));
  }
}

}  // namespace moldwright::language::detail

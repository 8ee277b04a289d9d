#include "moldwright/language/detail/evaluator.hpp"

#include <fmt/core.h>

#include "moldwright/cad/modeling.hpp"
#include "moldwright/language/detail/limits.hpp"
#include "moldwright/language/detail/operators.hpp"
#include "moldwright/language/detail/suggest.hpp"

namespace moldwright::language::detail {
namespace {

using Kind = Node::Kind;

// A message shows this many calls at each end of a long chain, and this many printed lines.
constexpr std::size_t calls_shown = 4;
constexpr std::size_t lines_shown = 20;

// Of a parameter's value in a summary, bytes.
constexpr std::size_t longest_shown = 200;

/// The first statement that defines `name`, among these and in their blocks.
const Node* definition_of(std::string_view name, const std::vector<Node>& statements) {
  for (const Node& node : statements) {
    if ((node.kind == Kind::definition || node.kind == Kind::parameter) && node.word == name) {
      return &node;
    }
    if (const Node* inner = definition_of(name, node.parts)) {
      return inner;
    }
  }
  return nullptr;
}

/// A check has its effect even if its value is not used.
bool is_check(const Value& value) {
  return value.stage() != nullptr && value.stage()->is_check();
}

std::string_view remedy_for_export(const Value& value) {
  if (value.stage() != nullptr) {
    return "give it to write, and run build --into FOLDER";
  }
  return value.curve() != nullptr
             ? "make a surface of it with extrude, sweep or face, or see it with draw"
             : "to see a value, use print";
}

}  // namespace

Evaluator::Level::Level(Evaluator& evaluator, Place place) : depth_(evaluator.depth_) {
  evaluator.at(place, [&] { evaluator.budget_.steps(1); });
  if (++depth_ > deepest_evaluation) {
    evaluator.fail(place, fmt::format("calls and brackets are nested deeper than the limit of {}; "
                                      "use a loop in place of recursion",
                                      deepest_evaluation));
  }
}

Sketch Evaluator::run(Goal goal) {
  takes_curves_ = goal == Goal::shapes_or_curves;
  const std::vector<Node>& statements = program_.statements();
  for (const Node& statement : statements) {
    if (statement.kind == Kind::macro) {
      declare_macro(statement);
    }
  }
  for (std::size_t i = 0; i < statements.size(); ++i) {
    budget_.progress().report("building",
                              static_cast<double>(i) / static_cast<double>(statements.size()));
    execute(statements[i]);
  }
  const bool writes = !journal_.outputs.empty();
  if (exported_.empty() && exported_curves_.empty() && !(writes && goal == Goal::shapes_or_files)) {
    fail(program_.end(),
         fmt::format("the model exports nothing; add a line such as: export body{}",
                     writes ? "; for the files that it writes, use build --into FOLDER" : ""));
  }
  std::vector<std::filesystem::path> files = program_.files();
  files.insert(files.end(), journal_.imported.begin(), journal_.imported.end());
  std::ranges::sort(files);
  files.erase(std::unique(files.begin(), files.end()), files.end());
  if (exported_.empty()) {
    return {{}, exported_curves_, files};
  }
  const cad::Shape shape = at(program_.end(), [&] {
    return exported_.size() == 1 ? exported_[0] : cad::gathered(exported_);
  });
  return {Model{shape, parameters_, journal_.printed, journal_.repairs, files}, exported_curves_,
          files};
}

Value Evaluator::execute(const Node& statement) {
  const Level level(*this, statement.place);
  switch (statement.kind) {
    case Kind::definition:
    case Kind::parameter:
      define(statement);
      return {};
    case Kind::give:
      return evaluate(statement.parts[0]);
    case Kind::output:
      for (const Node& part : statement.parts) {
        output(part);
      }
      return {};
    case Kind::branch:
      return branch(statement);
    case Kind::loop:
      return loop(statement);
    case Kind::call:
      if (const Value result = call(statement); !result.is_nothing() && !is_check(result)) {
        fail(statement.place, fmt::format("the result of {0} is not used, and a call changes "
                                          "nothing; write NAME = {0}(...), or export it",
                                          statement.word));
      }
      return {};
    default:
      return {};
  }
}

Value Evaluator::block(const Node& node) {
  const Level level(*this, node.place);
  const Names::Scope scope(names_, false);
  for (const Node& statement : node.parts) {
    if (Value result = execute(statement); !result.is_nothing()) {
      return result;
    }
  }
  return {};
}

Value Evaluator::branch(const Node& node) {
  for (std::size_t i = 0; i + 1 < node.parts.size(); i += 2) {
    if (condition(node.parts[i])) {
      return block(node.parts[i + 1]);
    }
  }
  return node.parts.size() % 2 == 1 ? block(node.parts.back()) : Value();
}

template <class Round>
Value Evaluator::for_each(const Node& clause, const Round& round) {
  const Value all = evaluate(clause.parts[0]);
  if (all.list() == nullptr) {
    fail(start_of(clause.parts[0]),
         fmt::format("a loop runs over a list, not {}; to count, write 1..N", described(all)));
  }
  const std::size_t decided = ++decisions_;
  const Budget::Calls before = budget_.calls();
  for (const Value& item : *all.list()) {
    const Names::Scope scope(names_, false);
    names_.define(clause.word, item, clause.place);
    if (Value result = round(); !result.is_nothing()) {
      return result;
    }
    // If the first round decided nothing, each makes the same calls: a runaway need not be awaited.
    if (&item == all.list()->data() && decisions_ == decided) {
      at(start_of(clause.parts[0]),
         [&] { budget_.foresee_repeats(before, all.list()->size() - 1); });
    }
  }
  return {};
}

Value Evaluator::loop(const Node& node) {
  return for_each(node.parts[0], [&] { return block(node.parts[1]); });
}

// A block may not hide a name either: "total = total + 1" in a loop would quietly do nothing.
void Evaluator::define(const Node& node) {
  if (const Names::Binding* earlier = names_.find_own(node.word)) {
    fail(node.place, fmt::format("'{}' already has a value, from {}, and values never change; "
                                 "choose another name",
                                 node.word, where(earlier->place)));
  }
  Value value = evaluate(node.parts[0]);
  if (node.kind == Kind::parameter) {
    at(node.place, [&] {
      datum_of(value, budget_);
      value = settings_.value_of(node.word, value);
      parameters_.push_back(
          {std::string(node.word), datum_of(value, budget_), shown(value, longest_shown)});
    });
  }
  names_.define(node.word, std::move(value), node.place);
}

void Evaluator::output(const Node& expression) {
  const Value value = evaluate(expression);
  const Place place = start_of(expression);
  at(place, [&] { budget_.steps(value.size()); });
  for (const Value& leaf : leaves_of(value)) {
    if (takes_curves_ && leaf.curve() != nullptr) {
      at(place, [&] { budget_.steps(leaf.curve()->points); });
      exported_curves_.push_back(leaf.curve()->path);
      continue;
    }
    if (leaf.shape() == nullptr) {
      fail(place, fmt::format("only shapes can be exported, not {}; {}", described(leaf),
                              remedy_for_export(leaf)));
    }
    exported_faces_ += leaf.shape()->face_count();
    if (exported_faces_ > most_faces) {
      fail(place, fmt::format("the export is over the limit of {} faces; export less", most_faces));
    }
    exported_.push_back(*leaf.shape());
  }
}

Value Evaluator::evaluate(const Node& node) {
  const Level level(*this, node.place);
  switch (node.kind) {
    case Kind::number:
      return node.number;
    case Kind::text:
      at(node.place, [&] { budget_.steps(node.word.size() / sizeof(Value)); });
      return Value(std::string(node.word));
    case Kind::boolean:
      return Value(node.word == "true");
    case Kind::name:
      return look_up(node);
    case Kind::list:
    case Kind::comprehension:
      return list(node);
    case Kind::choice:
      return evaluate(node.parts[condition(node.parts[0]) ? 1 : 2]);
    case Kind::call:
      if (Value result = call(node); !result.is_nothing()) {
        return result;
      }
      fail(node.place,
           fmt::format("{} gave no value; {}", node.word,
                       macros_.contains(node.word) ? "end each way through it with return"
                                                   : "put it on a line of its own"));
    default:
      return operate(node);
  }
}

Value Evaluator::operate(const Node& node) {
  if (node.kind == Kind::binary && (node.word == "and" || node.word == "or")) {
    const bool first = condition(node.parts[0]);
    return Value(first == (node.word == "or") ? first : condition(node.parts[1]));
  }
  const Value a = evaluate(node.parts[0]);
  const Value b = node.parts.size() > 1 ? evaluate(node.parts[1]) : Value();
  return at(node.place, [&] {
    switch (node.kind) {
      case Kind::unary:
        return unary(node.word, a, budget_);
      case Kind::index:
        return item_of(a, b, budget_);
      case Kind::member:
        return member_of(a, node.word);
      default:
        return binary(node.word, a, b, budget_);
    }
  });
}

Value Evaluator::look_up(const Node& node) const {
  if (const Names::Binding* binding = names_.find(node.word)) {
    return binding->value;
  }
  if (node.word == "pi") {
    return std::numbers::pi;
  }
  std::vector<std::string_view> known = names_.visible();
  known.insert(known.end(), {"pi", "true", "false"});
  std::string remedy = fmt::format("define it first, with {} = VALUE", node.word);
  if (macros_.contains(node.word) || find_builtin(node.word) != nullptr) {
    remedy = fmt::format("to call it, write {}(...)", node.word);
  }
  if (node.word == "x" || node.word == "y" || node.word == "z") {
    remedy += "; an axis is a vector, such as [0, 0, 1]";
  }
  remedy = suggest(node.word, known, remedy);
  if (const Node* other = definition_of(node.word, program_.statements())) {
    remedy = fmt::format(
        "the one at {} holds only below its line and within its braces, so move "
        "it, or write {} = if CONDITION then VALUE else VALUE",
        where(other->place), node.word);
  }
  fail(node.place, fmt::format("'{}' has no value here; {}", node.word, remedy));
}

Value Evaluator::list(const Node& node) {
  Value::Items items;
  if (node.kind == Kind::comprehension) {
    comprehend(node, 1, items);
  } else {
    items.reserve(node.parts.size());
    for (const Node& part : node.parts) {
      items.push_back(evaluate(part));
    }
  }
  return at(node.place, [&] { return Value(std::move(items)); });
}

void Evaluator::comprehend(const Node& node, std::size_t part, Value::Items& items) {
  const Level level(*this, node.place);
  if (part == node.parts.size()) {
    at(node.place, [&] { require_list_room(static_cast<double>(items.size() + 1)); });
    items.push_back(evaluate(node.parts[0]));
  } else if (const Node& clause = node.parts[part]; clause.kind == Kind::clause) {
    for_each(clause, [&] {
      comprehend(node, part + 1, items);
      return Value();
    });
  } else if (condition(clause)) {
    comprehend(node, part + 1, items);
  }
}

bool Evaluator::condition(const Node& node) {
  ++decisions_;
  const Value value = evaluate(node);
  return at(start_of(node), [&] { return truth_of(value); });
}

std::string Evaluator::explained(Place place, std::string_view message) const {
  std::string text = located(place, message);
  for (std::size_t i = calls_.size(); i-- > 0;) {
    if (i < calls_shown || i + calls_shown >= calls_.size()) {
      text += fmt::format("\n  in {}, called at {}", calls_[i]->word, where(calls_[i]->place));
    } else if (i == calls_shown) {
      text += fmt::format("\n  ... {} more", calls_.size() - 2 * calls_shown);
    }
  }
  const std::vector<std::string>& printed = journal_.printed;
  for (std::size_t i = printed.size() - std::min(printed.size(), lines_shown); i < printed.size();
       ++i) {
    text += "\n  printed: " + printed[i];
  }
  return text;
}

void Evaluator::fail(Place place, std::string_view message) const {
  throw InputError(explained(place, message));
}

}  // namespace moldwright::language::detail

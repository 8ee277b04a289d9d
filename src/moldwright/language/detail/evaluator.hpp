#pragma once

#include <optional>
#include <unordered_map>

#include "moldwright/language/detail/arguments.hpp"
#include "moldwright/language/detail/names.hpp"
#include "moldwright/language/detail/settings.hpp"

namespace moldwright::language::detail {

/// Runs a program once.
class Evaluator {
 public:
  Evaluator(const Program& program, const Settings& settings, Progress& progress)
      : program_(program), settings_(settings), budget_(progress) {}

  /// What the model must give.
  enum class Goal { shapes, shapes_or_curves, shapes_or_files };

  /// For `shapes`, the result has a model. No stage is run.
  Sketch run(Goal goal);

  Journal& journal() { return journal_; }
  const std::vector<Parameter>& parameters() const { return parameters_; }

 private:
  /// Counts a level of recursion, and a step, for as long as it lives.
  class Level {
   public:
    Level(Evaluator& evaluator, Place place);
    ~Level() { --depth_; }
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;

   private:
    std::size_t& depth_;
  };

  // Statements. Each gives what a `return` in it gave, or else nothing.
  Value execute(const Node& statement);
  Value block(const Node& node);
  Value branch(const Node& node);
  Value loop(const Node& node);
  void define(const Node& node);
  void output(const Node& expression);

  // Expressions.
  Value evaluate(const Node& node);
  Value operate(const Node& node);
  Value look_up(const Node& node) const;
  Value list(const Node& node);
  void comprehend(const Node& node, std::size_t part, Value::Items& items);
  bool condition(const Node& node);
  /// Does `round` for each item of a loop, until that gives a value.
  template <class Round>
  Value for_each(const Node& clause, const Round& round);

  struct Macro {
    const Node* node;
    Builtin form;  ///< Its name and its slots.
  };

  // Calls. One may give nothing.
  void declare_macro(const Node& node);
  Value call(const Node& node);
  Value call_macro(const Node& node, const Macro& macro);
  Value call_builtin(const Node& node, const Builtin& builtin);
  /// For each slot, the arguments that the call gives it.
  std::vector<std::span<const Node>> match(const Node& node, const Builtin& form) const;
  Value checked(const Node& argument, const Builtin& builtin, const Slot& slot);
  [[noreturn]] void unknown_call(const Node& node) const;

  /// The located message, then the macros that are running and the last lines printed.
  std::string explained(Place place, std::string_view message) const;
  [[noreturn]] void fail(Place place, std::string_view message) const;

  /// Adds the place to the errors of `work`, which must not evaluate anything.
  template <class Work>
  auto at(Place place, const Work& work) const {
    try {
      return work();
    } catch (const InputError& error) {
      fail(place, error.what());
    } catch (const GeometryError& error) {
      throw GeometryError(explained(place, error.what()));
    }
  }

  const Program& program_;
  const Settings& settings_;
  Budget budget_;
  Names names_;
  Journal journal_;
  std::unordered_map<std::string_view, Macro> macros_;
  std::unordered_map<std::string_view, Value> defaults_;  ///< Of built-ins, by their text.
  std::vector<const Node*> calls_;
  std::vector<Parameter> parameters_;
  std::vector<cad::Shape> exported_;
  std::size_t exported_faces_ = 0;
  bool takes_curves_ = false;
  std::vector<spline::Path> exported_curves_;
  std::size_t depth_ = 0;
  std::size_t decisions_ = 0;  ///< The conditions and loops that have run.
};

}  // namespace moldwright::language::detail

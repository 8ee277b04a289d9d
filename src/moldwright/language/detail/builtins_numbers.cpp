#include <fmt/core.h>

#include <numeric>

#include "moldwright/language/detail/arguments.hpp"
#include "moldwright/language/detail/degrees.hpp"
#include "moldwright/language/detail/limits.hpp"
#include "moldwright/language/detail/operators.hpp"

namespace moldwright::language::detail {
namespace {

// A range still reaches its end if rounding leaves it short by this share of a step.
constexpr double step_slack = 1e-9;

// Of each value that is printed, bytes.
constexpr std::size_t longest_printed = 2000;

Value tangent(Given a) {
  if (cosine(a.number("angle")) == 0) {
    a.refuse("angle", "a right angle has no tangent; give another angle");
  }
  return sine(a.number("angle")) / cosine(a.number("angle"));
}

double ratio(Given a) {
  if (std::abs(a.number("x")) > 1 + step_slack) {
    a.refuse("x", fmt::format("no angle gives {}; give a number from -1 to 1", a.number("x")));
  }
  return std::clamp(a.number("x"), -1.0, 1.0);
}

Value root(Given a) {
  if (a.number("x") < 0) {
    a.refuse("x", fmt::format("{} has no root; give a number from 0", a.number("x")));
  }
  return std::sqrt(a.number("x"));
}

Value logarithm(Given a) {
  if (a.number("x") <= 0) {
    a.refuse("x", fmt::format("{} has no logarithm; give a number above 0", a.number("x")));
  }
  return std::log(a.number("x"));
}

std::vector<double> some_numbers(Given a) {
  std::vector<double> all = a.numbers("values");
  if (all.empty()) {
    a.refuse("values", "the list is empty; give at least one number");
  }
  return all;
}

Value sum(Given a) {
  const Value::Items& items = a.list("list");
  a.budget.steps(items.size());
  if (items.empty()) {
    return 0.0;
  }
  return std::accumulate(
      items.begin() + 1, items.end(), unary("+", items[0], a.budget),
      [&](const Value& total, const Value& item) { return binary("+", total, item, a.budget); });
}

Value range(Given a) {
  const double from = a.number("from");
  const double step = a.number("step");
  if (step == 0) {
    a.refuse("step", "a step of 0 never arrives; give another");
  }
  const double count = std::max(std::floor((a.number("to") - from) / step + step_slack) + 1, 0.0);
  require_list_room(count);
  Value::Items items(static_cast<std::size_t>(count));
  for (std::size_t i = 0; i < items.size(); ++i) {
    items[i] = from + static_cast<double>(i) * step;
  }
  return items;
}

Value mixed(Given a, double share) {
  const Value& from = a["from"];
  const Value& to = a["to"];
  if (from.number() != nullptr && to.number() != nullptr) {
    return std::lerp(*from.number(), *to.number(), share);
  }
  if (!from.point() || !to.point()) {
    a.refuse("to", "the ends differ in kind; give two numbers or two points");
  }
  return share == 1 ? *to.point() : lerp(*from.point(), *to.point(), share);
}

Value spread(Given a) {
  require_list_room(a.number("count") * static_cast<double>(a["from"].size()));
  Value::Items items(a.count("count"));
  for (std::size_t i = 0; i < items.size(); ++i) {
    items[i] = mixed(a, i == 0 ? 0 : static_cast<double>(i) / (a.number("count") - 1));
  }
  return items;
}

Value concatenated(Given a) {
  Value::Items items;
  for (const Value& list : a.list("lists")) {
    items.insert(items.end(), list.list()->begin(), list.list()->end());
  }
  return items;
}

Value reversed(Given a) {
  if (a["thing"].curve() != nullptr) {
    return a.made(spline::reversed(a.path("thing")));
  }
  return Value::Items(a.list("thing").rbegin(), a.list("thing").rend());
}

Value text_of(Given a, std::string_view between) {
  std::string text;
  for (const Value& value : a.list("values")) {
    if (text.size() <= longest_text) {
      text += text.empty() ? "" : between;
      text += value.text() != nullptr ? *value.text() : shown(value, longest_printed);
    }
  }
  a.budget.steps(text.size());
  return Value(std::move(text));
}

Value print(Given a) {
  if (a.journal.printed.size() == most_printed_lines) {
    throw InputError(
        fmt::format("the model is over the limit of {} lines; print less", most_printed_lines));
  }
  a.journal.printed.push_back(printable(*text_of(a, " ").text()));
  return {};
}

Value check(Given a) {
  if (!a.boolean("condition")) {
    a.refuse("condition", printable(a.text("message")));
  }
  return {};
}

}  // namespace

Chapter number_builtins() {
  const Slot x{"x", takes::number};
  const Slot values{"values", takes::number | takes::numbers, Slot::rest};
  return {"Numbers",
          {
              {"sqrt", {x}, "The square root.", "sqrt(16)", "4", root},
              {"exp",
               {x},
               "The power of e.",
               "exp(1)",
               "2.71828",
               [](Given a) -> Value { return std::exp(a.number("x")); }},
              {"ln", {x}, "The natural logarithm.", "ln(2)", "0.693147", logarithm},
              {"abs",
               {x},
               "The number without its sign.",
               "abs(-2)",
               "2",
               [](Given a) -> Value { return std::abs(a.number("x")); }},
              {"floor",
               {x},
               "Rounded down.",
               "floor(-2.5)",
               "-3",
               [](Given a) -> Value { return std::floor(a.number("x")); }},
              {"ceil",
               {x},
               "Rounded up.",
               "ceil(2.1)",
               "3",
               [](Given a) -> Value { return std::ceil(a.number("x")); }},
              {"whole",
               {x},
               "The nearest whole number. Halves go away from 0.",
               "whole(2.5)",
               "3",
               [](Given a) -> Value { return std::round(a.number("x")); }},
              {"min",
               {values},
               "The least.",
               "min(4, 2, 3)",
               "2",
               [](Given a) -> Value { return std::ranges::min(some_numbers(a)); }},
              {"max",
               {values},
               "The greatest.",
               "max([4, 2, 3])",
               "4",
               [](Given a) -> Value { return std::ranges::max(some_numbers(a)); }},
          }};
}

Chapter angle_builtins() {
  const Slot x{"x", takes::number};
  const Slot angle{"angle", takes::number};
  const std::vector<Slot> vectors{{"a", takes::vector}, {"b", takes::vector}};
  return {"Angles and vectors",
          {
              {"sin",
               {angle},
               "The sine.",
               "sin(30)",
               "0.5",
               [](Given a) -> Value { return sine(a.number("angle")); }},
              {"cos",
               {angle},
               "The cosine.",
               "cos(90)",
               "0",
               [](Given a) -> Value { return cosine(a.number("angle")); }},
              {"tan", {angle}, "The tangent.", "tan(45)", "1", tangent},
              {"asin",
               {x},
               "The angle from -90 to 90 that has this sine.",
               "asin(0.5)",
               "30",
               [](Given a) -> Value { return degrees(std::asin(ratio(a))); }},
              {"acos",
               {x},
               "The angle from 0 to 180 that has this cosine.",
               "acos(0.5)",
               "60",
               [](Given a) -> Value { return degrees(std::acos(ratio(a))); }},
              {"atan",
               {{"y", takes::number}, {"x", takes::number, "1"}},
               "The angle from +x to the point (x, y), from -180 to 180.",
               "atan(1, -1)",
               "135",
               [](Given a) -> Value { return degrees(std::atan2(a.number("y"), a.number("x"))); }},
              {"dot", vectors, "The scalar product.", "dot([1, 2, 3], [4, 5, 6])", "32",
               [](Given a) -> Value { return dot(a.point("a"), a.point("b")); }},
              {"cross", vectors, "The vector product.", "cross([1, 0, 0], [0, 1, 0])", "[0, 0, 1]",
               [](Given a) -> Value { return cross(a.point("a"), a.point("b")); }},
              {"unit",
               {{"vector", takes::direction}},
               "The vector of length 1 in the same direction.",
               "unit([3, 0, 4])",
               "[0.6, 0, 0.8]",
               [](Given a) -> Value { return a.direction("vector"); }},
              {"angle",
               {{"a", takes::direction}, {"b", takes::direction}},
               "The angle between two vectors, from 0 to 180.",
               "angle([1, 0, 0], [1, 1, 0])",
               "45",
               [](Given a) -> Value { return degrees(angle_between(a.point("a"), a.point("b"))); }},
          }};
}

Chapter list_builtins() {
  const Slot from{"from", takes::number | takes::point};
  const Slot to{"to", takes::number | takes::point};
  return {"Lists",
          {
              {"count",
               {{"list", takes::list}},
               "The number of items.",
               "count([5, 6, 7])",
               "3",
               [](Given a) -> Value { return static_cast<double>(a.list("list").size()); }},
              {"range",
               {{"from", takes::number}, {"to", takes::number}, {"step", takes::number, "1"}},
               "Numbers a step apart, up to and including `to`.",
               "range(0, 0.3, step: 0.1)",
               "[0, 0.1, 0.2, 0.3]",
               range},
              {"spread",
               {from, to, {"count", takes::count}},
               "So many numbers or points, evenly spaced, with both ends.",
               "spread(10, 20, 3)",
               "[10, 15, 20]",
               spread},
              {"mix",
               {from, to, {"share", takes::number}},
               "The number or point at this share of the way.",
               "mix([0, 0, 0], [8, 4, 0], 0.25)",
               "[2, 1, 0]",
               [](Given a) { return mixed(a, a.number("share")); }},
              {"concat",
               {{"lists", takes::list, Slot::rest}},
               "The items of all the lists, in order.",
               "concat([1, 2], [3])",
               "[1, 2, 3]",
               concatenated},
              {"reverse",
               {{"thing", takes::list | takes::curve}},
               "The list or the curve, backward.",
               "reverse(1..3)",
               "[3, 2, 1]",
               reversed},
              {"sum",
               {{"list", takes::list}},
               "The sum of numbers, or of vectors.",
               "sum([[1, 2, 3], [1, 0, 0]])",
               "[2, 2, 3]",
               sum},
          }};
}

Chapter checking_builtins() {
  const Slot values{"values", takes::anything, Slot::rest};
  return {"Texts and checks",
          {
              {"text",
               {values},
               "The values as one text. Numbers get up to ten digits.",
               R"(text("boss", 2, ".step"))",
               R"("boss2.step")",
               [](Given a) { return text_of(a, ""); }},
              {"print",
               {values},
               "Adds a line to the summary of `build`, or to the message if the model fails later.",
               R"(print("nose at", [0, 15, 20]))",
               "",
               print},
              {"assert",
               {{"condition", takes::boolean},
                {"message", takes::text, R"("this does not hold; check the parameters")"}},
               "Stops the model with the message and exit status 2, unless the condition is true.",
               R"(assert(2.5 > 1, "the wall is too thin"))",
               "",
               check},
          }};
}

}  // namespace moldwright::language::detail

#include "moldwright/language/detail/operators.hpp"

#include <fmt/core.h>

namespace moldwright::language::detail {
namespace {

// So many bytes of a text are copied or compared in a step.
constexpr std::size_t bytes_per_step = 16;

[[noreturn]] void mismatch(std::string_view sign, const Value& a, const Value& b,
                           std::string_view remedy) {
  throw InputError(
      fmt::format("'{}' cannot take {} and {}; {}", sign, described(a), described(b), remedy));
}

std::string_view arithmetic_remedy(char sign, const Value& a, const Value& b) {
  if (a.text() != nullptr || b.text() != nullptr) {
    return "to put values in a text, use text(...)";
  }
  if (a.shape() != nullptr || b.shape() != nullptr || a.curve() != nullptr ||
      b.curve() != nullptr) {
    return "for geometry use move, scale, join, union or subtract, and for lists of it concat";
  }
  if (sign == '+' || sign == '-') {
    return "give two numbers or two lists of one length, or chain lists with concat";
  }
  return sign == '*' || sign == '/' ? "scale a list by a number, or use dot or cross"
                                    : "give two numbers";
}

double calculate(char sign, double a, double b) {
  if (b == 0 && (sign == '/' || sign == '%')) {
    throw InputError("this divides by 0; check the divisor, or guard it with if");
  }
  switch (sign) {
    case '+':
      return a + b;
    case '-':
      return a - b;
    case '*':
      return a * b;
    case '/':
      return a / b;
    case '%': {
      const double rest = std::fmod(a, b);
      return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
    }
    default:
      return std::pow(a, b);
  }
}

Value arithmetic(char sign, const Value& a, const Value& b, Budget& budget) {
  if (a.number() != nullptr && b.number() != nullptr) {
    return calculate(sign, *a.number(), *b.number());
  }
  const Value::Items* left = a.list();
  const Value::Items* right = b.list();
  const bool pairs = (sign == '+' || sign == '-') && left != nullptr && right != nullptr &&
                     left->size() == right->size();
  const bool scales = ((sign == '*' || sign == '/') && left != nullptr && b.number() != nullptr) ||
                      (sign == '*' && right != nullptr && a.number() != nullptr);
  if (!pairs && !scales) {
    mismatch({&sign, 1}, a, b, arithmetic_remedy(sign, a, b));
  }
  Value::Items items((left != nullptr ? left : right)->size());
  budget.steps(items.size() + 1);
  for (std::size_t i = 0; i < items.size(); ++i) {
    items[i] = arithmetic(sign, left != nullptr ? (*left)[i] : a,
                          right != nullptr ? (*right)[i] : b, budget);
  }
  return items;
}

bool equal(std::string_view sign, const Value& a, const Value& b, Budget& budget) {
  budget.steps(1);
  if (a.number() != nullptr && b.number() != nullptr) {
    return *a.number() == *b.number();
  }
  if (a.boolean() != nullptr && b.boolean() != nullptr) {
    return *a.boolean() == *b.boolean();
  }
  if (a.text() != nullptr && b.text() != nullptr) {
    budget.steps(a.text()->size() / bytes_per_step);
    return *a.text() == *b.text();
  }
  if (a.list() == nullptr || b.list() == nullptr) {
    mismatch(sign, a, b, "compare two numbers, Booleans, texts or lists of them");
  }
  return std::ranges::equal(*a.list(), *b.list(), [&](const Value& x, const Value& y) {
    return equal(sign, x, y, budget);
  });
}

Value whole_numbers(const Value& a, const Value& b, Budget& budget) {
  if (a.number() == nullptr || b.number() == nullptr || !is_whole(*a.number()) ||
      !is_whole(*b.number())) {
    mismatch("..", a, b, "give whole numbers, or use range or spread");
  }
  const double count = std::max(*b.number() - *a.number() + 1, 0.0);
  require_list_room(count);
  Value::Items items(static_cast<std::size_t>(count));
  budget.steps(items.size());
  for (std::size_t i = 0; i < items.size(); ++i) {
    items[i] = *a.number() + static_cast<double>(i);
  }
  return items;
}

Value one_item(const Value::Items& items, const Value& index) {
  if (index.number() == nullptr || !is_whole(*index.number())) {
    throw InputError(
        fmt::format("the index is {}; give a whole number, or a list of them", described(index)));
  }
  const double at = *index.number();
  const auto count = static_cast<double>(items.size());
  if (at < -count || at >= count) {
    throw InputError(items.empty()
                         ? "the list is empty; check its count first"
                         : fmt::format("the list has no item {}; give 0 to {}, or -1 for the last",
                                       at, count - 1));
  }
  return items[static_cast<std::size_t>(at < 0 ? at + count : at)];
}

}  // namespace

bool truth_of(const Value& condition) {
  if (condition.boolean() == nullptr) {
    throw InputError(fmt::format("a condition is true or false, not {}; compare, as in n > 0",
                                 described(condition)));
  }
  return *condition.boolean();
}

Value unary(std::string_view sign, const Value& a, Budget& budget) {
  if (sign == "not") {
    return Value(!truth_of(a));
  }
  if (a.number() == nullptr && a.list() == nullptr) {
    throw InputError(
        fmt::format("'{}' cannot take {}; give a number or a vector", sign, described(a)));
  }
  return arithmetic('*', sign == "-" ? -1.0 : 1.0, a, budget);
}

Value binary(std::string_view sign, const Value& a, const Value& b, Budget& budget) {
  if (sign == "==" || sign == "!=") {
    return Value(equal(sign, a, b, budget) == (sign == "=="));
  }
  if (sign == "..") {
    return whole_numbers(a, b, budget);
  }
  if (sign[0] == '<' || sign[0] == '>') {
    if (a.number() == nullptr || b.number() == nullptr) {
      mismatch(sign, a, b, "give two numbers");
    }
    const double x = *a.number();
    const double y = *b.number();
    return Value(x == y ? sign.size() == 2 : (x < y) == (sign[0] == '<'));
  }
  if (sign == "+" && a.text() != nullptr && b.text() != nullptr) {
    budget.steps((a.text()->size() + b.text()->size()) / bytes_per_step);
    return Value(*a.text() + *b.text());
  }
  return arithmetic(sign[0], a, b, budget);
}

Value item_of(const Value& list, const Value& index, Budget& budget) {
  if (list.list() == nullptr) {
    throw InputError(
        fmt::format("{} has no items; remove the index, or add a comma", described(list)));
  }
  if (index.list() == nullptr) {
    return one_item(*list.list(), index);
  }
  Value::Items items;
  budget.steps(index.size());
  for (const Value& each : *index.list()) {
    items.push_back(one_item(*list.list(), each));
  }
  return items;
}

Value member_of(const Value& owner, std::string_view name) {
  const std::size_t axis = name.size() == 1 ? std::string_view("xyz").find(name) : 3;
  std::string_view remedy = "only points, frames and helper lines have members";
  if (owner.point()) {
    if (axis < 3) {
      return (*owner.list())[axis];
    }
    remedy = "a point has .x, .y and .z";
  } else if (const Frame* frame = owner.frame()) {
    if (axis < 3 || name == "origin") {
      return axis < 3 ? frame->axes[axis] : frame->origin;
    }
    remedy = "a frame has .origin, .x, .y and .z";
  } else if (const Helper* helper = owner.helper()) {
    if (name == "origin" || name == "direction") {
      return name == "origin" ? helper->origin : helper->direction;
    }
    remedy = "a helper line has .origin and .direction";
  }
  throw InputError(fmt::format("{} has no .{}; {}", described(owner), name, remedy));
}

}  // namespace moldwright::language::detail

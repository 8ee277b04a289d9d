#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "moldwright/language/detail/limits.hpp"
#include "moldwright/language/detail/parser.hpp"

namespace moldwright::language::detail {
namespace {

using Kind = Node::Kind;

/// How tightly operators bind.
enum Strength { none, either, both, negation, comparison, range, sum, product, sign, power };

Strength strength_of(const Token& token) {
  constexpr std::array<std::pair<std::string_view, Strength>, 15> table{{{"or", either},
                                                                         {"and", both},
                                                                         {"==", comparison},
                                                                         {"!=", comparison},
                                                                         {"<", comparison},
                                                                         {"<=", comparison},
                                                                         {">", comparison},
                                                                         {">=", comparison},
                                                                         {"..", range},
                                                                         {"+", sum},
                                                                         {"-", sum},
                                                                         {"*", product},
                                                                         {"/", product},
                                                                         {"%", product},
                                                                         {"^", power}}};
  const auto* found = std::ranges::find_if(table, [&](auto& row) { return token.is(row.first); });
  return found == table.end() ? none : found->second;
}

void require_shallow(std::size_t depth, Place place) {
  if (depth > deepest_nesting) {
    refuse(place, fmt::format("this is nested deeper than the limit of {}; name some of its parts",
                              deepest_nesting));
  }
}

}  // namespace

Parser::Level::Level(Parser& parser) : depth_(parser.depth_) {
  require_shallow(++depth_, parser.token_.place);
}

Token Parser::take() {
  return std::exchange(token_, lexer_.next());
}

bool Parser::accept(std::string_view word) {
  const bool found = token_.is(word);
  if (found) {
    take();
  }
  return found;
}

void Parser::expect(std::string_view word, std::string_view remedy) {
  if (!accept(word)) {
    expected(fmt::format("'{}'", word),
             token_.is("=") ? std::string_view("to compare, write ==") : remedy);
  }
}

Token Parser::name(std::string_view remedy) {
  if (token_.kind != Token::Kind::name) {
    expected("a name", token_.kind == Token::Kind::keyword
                           ? std::string_view("that word is the language's own, so choose another")
                           : remedy);
  }
  return take();
}

void Parser::expected(std::string_view wanted, std::string_view remedy) const {
  std::string found = fmt::format("'{}'", token_.word.substr(0, 4 * longest_name));
  if (token_.kind == Token::Kind::end || token_.kind == Token::Kind::text) {
    found = token_.kind == Token::Kind::end ? "the end" : "a text";
  }
  refuse(token_.place, fmt::format("expected {}, but found {}; {}", wanted, found, remedy));
}

void Parser::add(Node& parent, Node part) {
  parent.height = std::max(parent.height, part.height + 1);
  require_shallow(parent.height, parent.place);
  parent.parts.push_back(std::move(part));
}

Node Parser::lone_expression() {
  Node result = expression();
  if (token_.kind != Token::Kind::end) {
    expected("the end", "give one value");
  }
  return result;
}

Node Parser::expression() {
  return operation(either);
}

Node Parser::operation(int weakest) {
  const Level level(*this);
  Node left;
  if (token_.is("-") || token_.is("+") || token_.is("not")) {
    left = node(Kind::unary, take());
    add(left, operation(left.word == "not" ? std::max<int>(negation, weakest) : sign));
  } else {
    left = operand();
  }
  while (strength_of(token_) >= weakest && (!token_.starts_line || !brackets_.empty())) {
    const Strength strength = strength_of(token_);
    Node result = node(Kind::binary, take());
    add(result, std::move(left));
    add(result, operation(strength == power ? power : strength + 1));
    if (strength == strength_of(token_) && (strength == comparison || strength == range)) {
      refuse(token_.place, strength == range
                               ? "a range has two ends; for a step, use range(from, to, step)"
                               : "comparisons do not chain; write a < b and b < c");
    }
    left = std::move(result);
  }
  return left;
}

// An index stays on its line, so that a comma forgotten between rows is found.
Node Parser::operand() {
  Node left = primary();
  while (!token_.starts_line && (token_.is("[") || token_.is("."))) {
    Node result = node(Kind::index, token_);
    if (accept(".")) {
      result = node(Kind::member, name("write .x, .y or .z"));
      add(result, std::move(left));
    } else {
      open();
      add(result, std::move(left));
      add(result, expression());
      must_close("]", "give one index, or put a comma between the two lists");
    }
    left = std::move(result);
  }
  return left;
}

Node Parser::primary() {
  if (token_.kind == Token::Kind::number) {
    const double value = token_.number;
    Node result = node(Kind::number, take());
    result.number = value;
    return result;
  }
  if (token_.kind == Token::Kind::text) {
    return node(Kind::text, take());
  }
  if (token_.is("true") || token_.is("false")) {
    return node(Kind::boolean, take());
  }
  if (token_.kind == Token::Kind::name) {
    const Token word = take();
    return token_.is("(") && !token_.starts_line ? call(word) : node(Kind::name, word);
  }
  if (token_.is("[")) {
    return list();
  }
  if (token_.is("if")) {
    constexpr std::string_view form = "write: if CONDITION then VALUE else VALUE";
    Node result = node(Kind::choice, take());
    for (const std::string_view word : {"then", "else"}) {
      add(result, expression());
      expect(word, form);
    }
    add(result, expression());
    return result;
  }
  if (!token_.is("(")) {
    expected("a value", token_.is("for") ? "a loop in a list is written [VALUE for NAME in LIST]"
                                         : "write a number, a name, a list or a call");
  }
  open();
  Node result = expression();
  must_close(")", token_.is(",") ? "a point or a list goes in square brackets" : "close it");
  return result;
}

Node Parser::list() {
  Node result = node(Kind::list, token_);
  open();
  if (close("]")) {
    return result;
  }
  add(result, expression());
  if (token_.is("for")) {
    result.kind = Kind::comprehension;
    while (token_.is("for") || token_.is("if")) {
      add(result, take().is("for") ? clause() : expression());
    }
    must_close("]", "to add more items to those of a loop, use concat");
    return result;
  }
  while (more("]")) {
    add(result, expression());
  }
  return result;
}

Node Parser::clause() {
  constexpr std::string_view form = "write: for NAME in LIST";
  Node result = node(Kind::clause, name(form));
  if (!accept("in")) {
    expected("'in'", form);
  }
  add(result, expression());
  return result;
}

Node Parser::call(const Token& callee) {
  Node result = node(Kind::call, callee);
  open();
  for (bool going = !close(")"); going; going = more(")")) {
    Node argument{Kind::argument, token_.place};
    const Token second = token_.kind == Token::Kind::name ? after() : Token{};
    if (second.is("=")) {
      refuse(second.place, fmt::format("an argument is named with a colon; write {}: VALUE, or "
                                       "close the bracket at {}",
                                       token_.word, where(brackets_.back().place)));
    }
    if (second.is(":")) {
      argument.word = take().word;
      take();
    } else if (!result.parts.empty() && !result.parts.back().word.empty()) {
      refuse(token_.place, "an argument with no name follows a named one; give it its name");
    }
    add(argument, expression());
    add(result, std::move(argument));
  }
  return result;
}

void Parser::open() {
  brackets_.push_back(take());
}

bool Parser::close(std::string_view closer) {
  const bool closed = accept(closer);
  if (closed) {
    brackets_.pop_back();
  }
  return closed;
}

void Parser::must_close(std::string_view closer, std::string_view remedy) {
  if (!close(closer)) {
    expected(fmt::format("'{}' for the bracket at {}", closer, where(brackets_.back().place)),
             remedy);
  }
}

bool Parser::more(std::string_view closer) {
  if (accept(",")) {
    return !close(closer);
  }
  must_close(closer, "close it, or add a comma");
  return false;
}

Node parse_expression(const Source& source) {
  return Parser(source).lone_expression();
}

Place start_of(const Node& expression) {
  const Kind kind = expression.kind;
  return kind == Kind::binary || kind == Kind::index || kind == Kind::member
             ? start_of(expression.parts[0])
             : expression.place;
}

}  // namespace moldwright::language::detail

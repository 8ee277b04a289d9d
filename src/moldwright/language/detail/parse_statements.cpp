#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "moldwright/language/detail/limits.hpp"
#include "moldwright/language/detail/parser.hpp"
#include "moldwright/language/detail/suggest.hpp"
#include "moldwright/language/model.hpp"

namespace moldwright::language::detail {

using Kind = Node::Kind;

Node Parser::file() {
  Node result{Kind::block, token_.place};
  version_line();
  while (token_.kind != Token::Kind::end) {
    result.parts.push_back(statement());
  }
  return result;
}

void Parser::version_line() {
  if (token_.word != "version" || after().kind != Token::Kind::number) {
    return;
  }
  take();
  if (token_.number > version) {
    refuse(token_.place, fmt::format("this model is of version {:g} of the language, and this "
                                     "program reads up to version {}; use a newer Moldwright",
                                     token_.number, version));
  }
  if (token_.number != version) {
    refuse(token_.place, fmt::format("there is no such version; write version {}", version));
  }
  take();
  end_statement();
}

void Parser::end_statement() const {
  if (token_.starts_line || token_.is("}")) {
    return;
  }
  expected("the end of the line",
           token_.is(",") ? "write a decimal point, or put a list in square brackets"
                          : "start a new line, or add the operator or bracket that is missing");
}

Node Parser::statement() {
  const Token first = token_;
  if (first.kind == Token::Kind::keyword && after().is("=")) {
    name("");
  }
  if ((first.is("param") || first.is("macro") || first.is("include")) && depth_ > 0) {
    refuse(first.place,
           fmt::format("'{}' cannot stand inside braces; move it out, or close them", first.word));
  }
  if (first.is(in_macro_ ? "export" : "return")) {
    refuse(first.place, in_macro_ ? "a macro cannot export; return the shape, and export the call"
                                  : "'return' is outside any macro; did you mean 'export'?");
  }
  Node result;
  if (accept("param")) {
    result = definition(Kind::parameter);
  } else if (accept("macro")) {
    result = macro();
  } else if (accept("include")) {
    if (token_.kind != Token::Kind::text) {
      expected("a file's name in quotes", "write: include \"parts.mold\"");
    }
    result = node(Kind::include, take());
  } else if (first.is("return") || first.is("export")) {
    result = node(first.is("return") ? Kind::give : Kind::output, take());
    do {
      add(result, expression());
    } while (result.kind == Kind::output && accept(","));
  } else if (first.is("if")) {
    result = branch();
  } else if (first.is("for")) {
    result = node(Kind::loop, take());
    add(result, clause());
    add(result, block());
  } else {
    result = plain_statement();
  }
  end_statement();
  return result;
}

Node Parser::plain_statement() {
  if (token_.kind != Token::Kind::name) {
    expected("a statement", token_.is("}") || token_.is(")") || token_.is("]")
                                ? "nothing is open, so remove it"
                                : "write NAME = VALUE; to run on from the last line, end that with "
                                  "an operator, or use brackets");
  }
  const Token second = after();
  if (second.is("(") && !second.starts_line) {
    return call(take());
  }
  if (token_.word == "version" && second.kind == Token::Kind::number) {
    refuse(token_.place, "the version comes before any statement; move it to the top");
  }
  if (!second.is("=")) {
    refuse(token_.place,
           fmt::format("'{}' starts no statement; {}", token_.word,
                       suggest(token_.word, keywords, "write NAME = VALUE, or export a shape")));
  }
  return definition(Kind::definition);
}

Node Parser::definition(Kind kind) {
  constexpr std::string_view form = "write: param NAME = VALUE";
  Node result = node(kind, name(form));
  expect("=", form);
  add(result, expression());
  return result;
}

Node Parser::macro() {
  constexpr std::string_view form = "write: macro NAME(a, b: DEFAULT) { ... }";
  Node result = node(Kind::macro, name(form));
  if (!token_.is("(")) {
    expected("'('", form);
  }
  open();
  for (bool going = !close(")"); going; going = more(")")) {
    Node argument = node(Kind::argument, name(form));
    if (std::ranges::count(result.parts, argument.word, &Node::word) > 0) {
      refuse(argument.place, fmt::format("'{}' is an argument twice; rename one", argument.word));
    }
    if (result.parts.size() == most_macro_arguments) {
      refuse(argument.place,
             fmt::format("a macro has a limit of {} arguments; pass a list", most_macro_arguments));
    }
    // A default looks like a named argument, and also like a parameter's.
    if (accept(":") || accept("=")) {
      add(argument, expression());
    }
    add(result, std::move(argument));
  }
  in_macro_ = true;
  add(result, block());
  in_macro_ = false;
  return result;
}

Node Parser::branch() {
  Node result = node(Kind::branch, take());
  do {
    add(result, expression());
    add(result, block());
    if (!accept("else")) {
      return result;
    }
  } while (accept("if"));
  add(result, block());
  return result;
}

Node Parser::block() {
  const Level level(*this);
  Node result = node(Kind::block, token_);
  expect("{", "put the statements between braces");
  while (!accept("}")) {
    if (token_.kind == Token::Kind::end) {
      refuse(result.place, "this brace is never closed; add a }");
    }
    add(result, statement());
  }
  return result;
}

Node parse_file(const Source& source) {
  return Parser(source).file();
}

}  // namespace moldwright::language::detail

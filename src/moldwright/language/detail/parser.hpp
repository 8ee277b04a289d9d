#pragma once

#include <string>

#include "moldwright/language/detail/lexer.hpp"
#include "moldwright/language/detail/syntax.hpp"

namespace moldwright::language::detail {

/// Recursive descent over the grammar in docs/language.md.
class Parser {
 public:
  explicit Parser(const Source& source) : lexer_(source), token_(lexer_.next()) {}

  Node file();
  Node lone_expression();

 private:
  /// Counts a level of recursion for as long as it lives.
  class Level {
   public:
    explicit Level(Parser& parser);
    ~Level() { --depth_; }
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;

   private:
    std::size_t& depth_;
  };

  // Tokens.
  Token take();
  Token after() const { return Lexer(lexer_).next(); }
  bool accept(std::string_view word);
  void expect(std::string_view word, std::string_view remedy);
  Token name(std::string_view remedy);
  [[noreturn]] void expected(std::string_view wanted, std::string_view remedy) const;
  static Node node(Node::Kind kind, const Token& token) { return {kind, token.place, token.word}; }
  static void add(Node& parent, Node part);

  // Expressions.
  Node expression();
  Node operation(int weakest);
  Node operand();
  Node primary();
  Node list();
  Node clause();
  Node call(const Token& callee);
  void open();
  /// Takes the comma after an item, or the closing bracket; false once that is taken.
  bool more(std::string_view closer);
  bool close(std::string_view closer);
  void must_close(std::string_view closer, std::string_view remedy);

  // Statements.
  void version_line();
  void end_statement() const;
  Node statement();
  Node plain_statement();
  Node definition(Node::Kind kind);
  Node macro();
  Node branch();
  Node block();

  Lexer lexer_;
  Token token_;
  std::vector<Token> brackets_;  ///< Those that are open. Inside one, lines run on.
  std::size_t depth_ = 0;
  bool in_macro_ = false;
};

}  // namespace moldwright::language::detail

#pragma once

#include <array>
#include <string_view>

#include "moldwright/language/detail/source.hpp"

namespace moldwright::language::detail {

/// No word may be added: stored models use the others as names.
inline constexpr std::array<std::string_view, 15> keywords{
    "and",   "else", "export", "false", "for",    "if",   "in",  "include",
    "macro", "not",  "or",     "param", "return", "then", "true"};

struct Token {
  enum class Kind { end, number, text, name, keyword, sign };

  Kind kind = Kind::end;
  std::string_view word;  ///< As written; a text is without its quotes.
  double number = 0;
  Place place;
  bool starts_line = false;

  bool is(std::string_view wanted) const {
    return (kind == Kind::keyword || kind == Kind::sign) && word == wanted;
  }
};

/// Reads one token at a time, so that a newer version is refused before its new signs are met.
class Lexer {
 public:
  explicit Lexer(const Source& source) : source_(&source), text_(source.text) {}

  /// @throws InputError at what starts no token.
  Token next();

 private:
  /// Whether it passed the end of a line.
  bool skip_space();
  void skip_digits();
  char ahead(std::size_t by) const { return at_ + by < text_.size() ? text_[at_ + by] : '\0'; }
  void read_number(Token& token);
  void read_text(Token& token);
  void read_name(Token& token);
  void read_sign(Token& token);

  const Source* source_;
  std::string_view text_;
  std::size_t at_ = 0;
};

}  // namespace moldwright::language::detail

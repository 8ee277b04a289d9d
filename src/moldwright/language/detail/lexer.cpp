#include "moldwright/language/detail/lexer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "moldwright/language/detail/limits.hpp"

namespace moldwright::language::detail {
namespace {

constexpr std::string_view not_unicode = "this is not UTF-8 or UTF-16; save the file as UTF-8";

bool is_digit(char32_t c) {
  return c >= '0' && c <= '9';
}

bool is_space(char32_t c) {
  return c == ' ' || (c >= '\t' && c <= '\r') || (c >= 0x2000 && c <= 0x200B) || c == 0x202F ||
         c == 0x3000;
}

/// Letters of any script. The blocks of signs and punctuation are left out, so that a dash or a
/// full-width comma is refused instead of being taken into a name.
bool is_letter(char32_t c) {
  if (c < 0xC0) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
  }
  return c != 0xD7 && c != 0xF7 &&
         (c < 0x2000 || (c >= 0x3005 && c <= 0x3007) || (c >= 0x3040 && c < 0xD800) ||
          (c >= 0xFF66 && c <= 0xFF9F) || (c >= 0x20000 && c < 0x40000));
}

std::string remedy_for(char32_t c) {
  if (c == '\'' || (c >= 0x2018 && c <= 0x201F)) {
    return "put a text between plain double quotes";
  }
  if (c == 0x2212 || (c >= 0x2010 && c <= 0x2015)) {
    return "write a plain -";
  }
  if (c > 0xFF00 && c < 0xFF5F) {
    return fmt::format("write a plain {}", static_cast<char>(c - 0xFF00 + ' '));
  }
  if (c == '&' || c == '|' || c == '!') {
    return "write and, or and not as words";
  }
  if (c == '?') {
    return "write: if CONDITION then VALUE else VALUE";
  }
  return c == ';' ? "end a statement with its line, and part values with commas" : "remove it";
}

}  // namespace

Token Lexer::next() {
  Token token;
  const std::size_t before = at_;
  token.starts_line = skip_space() || before == 0;
  token.place = {source_, at_};
  if (at_ == text_.size()) {
    // A message about the end then shows the last line that holds something.
    token.place.offset = before;
    token.starts_line = true;
  } else if (is_digit(ahead(0)) || (ahead(0) == '.' && is_digit(ahead(1)))) {
    read_number(token);
  } else if (ahead(0) == '"') {
    read_text(token);
  } else if (is_letter(character_at(text_, at_).code)) {
    read_name(token);
  } else {
    read_sign(token);
  }
  return token;
}

bool Lexer::skip_space() {
  bool passed = false;
  while (true) {
    const Character c = character_at(text_, at_);
    if (c.code == '#') {
      at_ = std::min(text_.find('\n', at_), text_.size());
    } else if (is_space(c.code)) {
      passed = passed || c.code == '\n';
      at_ += c.bytes;
    } else {
      return passed;
    }
  }
}

void Lexer::skip_digits() {
  while (is_digit(ahead(0))) {
    ++at_;
  }
}

void Lexer::read_number(Token& token) {
  const std::size_t start = at_;
  skip_digits();
  if (ahead(0) == '.' && ahead(1) != '.') {
    ++at_;
    skip_digits();
  }
  const std::size_t sign = ahead(1) == '+' || ahead(1) == '-' ? 1 : 0;
  if ((ahead(0) == 'e' || ahead(0) == 'E') && is_digit(ahead(1 + sign))) {
    at_ += 1 + sign;
    skip_digits();
  }
  token.kind = Token::Kind::number;
  token.word = text_.substr(start, at_ - start);
  if (const char32_t c = character_at(text_, at_).code; is_letter(c) || c == U'°') {
    refuse({source_, at_},
           "a number has no unit: lengths are in mm and angles in degrees; to multiply, write *");
  }
  if (std::from_chars(text_.data() + start, text_.data() + at_, token.number).ec != std::errc()) {
    refuse(token.place, "this number is out of range; keep its exponent between -300 and 300");
  }
}

void Lexer::read_text(Token& token) {
  const std::size_t start = ++at_;
  while (ahead(0) != '"') {
    const Character c = character_at(text_, at_);
    if (c.code == '\n' || at_ == text_.size()) {
      refuse(token.place, "this text does not end on its line; close it with \"");
    }
    if (c.code == Character::invalid || (c.code < ' ' && c.code != '\t')) {
      refuse({source_, at_},
             c.code < ' ' ? "a text cannot hold a control character; remove it" : not_unicode);
    }
    at_ += c.bytes;
  }
  token.kind = Token::Kind::text;
  token.word = text_.substr(start, at_++ - start);
  if (token.word.size() > longest_text) {
    refuse(token.place,
           fmt::format("this text is over the limit of {} bytes; shorten it", longest_text));
  }
}

void Lexer::read_name(Token& token) {
  const std::size_t start = at_;
  std::size_t length = 0;
  for (Character c = character_at(text_, at_); is_letter(c.code) || is_digit(c.code);
       c = character_at(text_, at_)) {
    at_ += c.bytes;
    ++length;
  }
  if (length > longest_name) {
    refuse(token.place,
           fmt::format("this name is over the limit of {} characters; shorten it", longest_name));
  }
  token.word = text_.substr(start, at_ - start);
  token.kind =
      std::ranges::count(keywords, token.word) > 0 ? Token::Kind::keyword : Token::Kind::name;
}

void Lexer::read_sign(Token& token) {
  const std::string_view pair = text_.substr(at_, 2);
  if (pair == "//" || pair == "/*") {
    refuse(token.place, "a comment starts with #; write that instead");
  }
  if (pair == "**") {
    refuse(token.place, "a power is written with ^; write that instead");
  }
  token.kind = Token::Kind::sign;
  if (pair == "==" || pair == "!=" || pair == "<=" || pair == ">=" || pair == "..") {
    token.word = pair;
  } else if (std::string_view("+-*/%^<>=()[]{},:.").find(ahead(0)) != std::string_view::npos) {
    token.word = pair.substr(0, 1);
  } else if (const Character c = character_at(text_, at_); c.code == Character::invalid) {
    refuse(token.place, not_unicode);
  } else {
    refuse(token.place, fmt::format("'{}' (U+{:04X}) has no meaning here; {}",
                                    printable(text_.substr(at_, c.bytes)),
                                    static_cast<unsigned>(c.code), remedy_for(c.code)));
  }
  at_ += token.word.size();
}

}  // namespace moldwright::language::detail

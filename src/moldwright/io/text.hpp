#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "moldwright/core/text_file.hpp"

/// Text as people save it. Every reader of text starts here. Nothing depends on the locale.
namespace moldwright::io {

/// Reads `1.5`, `+1.5`, `1.5E+000` and `1,5`, and also `nan` and `inf`.
std::optional<double> parse_number(std::string_view word);

/// Reads `15`, `+15` and `-15`.
std::optional<std::int64_t> parse_integer(std::string_view word);

/// Whether `word`, in any letter case, is the lower-case `keyword`.
bool is_keyword(std::string_view word, std::string_view keyword);

/// A word from a file, in quotes, cut short and made safe to show in a message.
std::string quote(std::string_view word);

/// Walks over the words of decoded text, which must outlive it. Errors name the line.
class Words {
 public:
  explicit Words(std::string_view text) : text_(text) {}

  /// The next word, on whichever line. It is empty at the end of the text.
  std::string_view next();

  /// The next word. It is empty at the end of the line.
  std::string_view next_on_line();

  /// Goes to the end of the line.
  void skip_line();

  bool done() const { return at_ == text_.size(); }

  /// @throws InputError unless `word` is a finite number.
  double finite_number(std::string_view word) const;

  /// Throws an InputError that says that `word` stands where `wanted` should.
  [[noreturn]] void expected(std::string_view wanted, std::string_view word) const;

  /// Throws an InputError.
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  std::string_view text_;
  std::size_t at_ = 0;
};

}  // namespace moldwright::io

#pragma once

#include <string_view>
#include <vector>

#include "moldwright/language/detail/source.hpp"

namespace moldwright::language::detail {

/// An expression or a statement. It refers to its source, which must outlive it.
struct Node {
  /// Each comment gives the word, and then the parts.
  enum class Kind {
    number,
    text,           ///< The contents.
    boolean,        ///< true or false.
    name,           ///< The name.
    list,           ///< The items.
    comprehension,  ///< The item, then each `clause` or condition.
    clause,         ///< The loop's name; the list.
    unary,          ///< The sign; the operand.
    binary,         ///< The sign; both operands.
    choice,         ///< The condition and both values.
    index,          ///< The list and the index.
    member,         ///< The member's name; its owner.
    call,           ///< The name; each `argument`.
    argument,       ///< The name, if it has one; the value, which a macro's own may lack.

    block,       ///< The statements.
    definition,  ///< The name; the value.
    parameter,   ///< The name; the default.
    macro,       ///< The name; each `argument`, then the block.
    give,        ///< `return`; the value.
    output,      ///< `export`; the values.
    include,     ///< The file's name.
    branch,      ///< `if`; conditions each with a block, then perhaps the block of `else`.
    loop,        ///< `for`; the `clause` and the block.
  };

  Kind kind = Kind::block;
  Place place;
  std::string_view word = {};
  std::vector<Node> parts = {};
  double number = 0;
  std::size_t height = 0;  ///< The levels of nodes below it.
};

/// A `block`.
/// @throws InputError at the first mistake, or if the version is newer than ours.
Node parse_file(const Source& source);

/// @throws InputError unless the whole source is one expression.
Node parse_expression(const Source& source);

/// Where its text begins. An operation's own place is its sign.
Place start_of(const Node& expression);

}  // namespace moldwright::language::detail

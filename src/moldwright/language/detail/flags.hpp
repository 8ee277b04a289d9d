#pragma once

#include <string>
#include <string_view>
#include <vector>

/// The jobs' messages name options as the command line does. A model knows them as arguments.
namespace moldwright::language::detail {

/// --flute-length becomes 'flute_length', and --mapping unfold becomes 'mapping: "unfold"'.
/// A flag that no built-in has stays as it is.
std::string without_flags(std::string_view message);

/// The arguments that the flags in `message` stand for, in order.
std::vector<std::string> arguments_in(std::string_view message);

}  // namespace moldwright::language::detail

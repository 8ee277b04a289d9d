#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace moldwright {

/// Only the letters of ASCII change, in every locale.
std::string lower_case(std::string_view text);

/// Which of `names`, which are in lower case, an option was given in any letter case.
/// @throws InputError if it is none, with those that there are.
std::size_t position_in(std::span<const std::string_view> names, std::string_view option,
                        std::string_view given);

}  // namespace moldwright

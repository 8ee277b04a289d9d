#pragma once

#include <span>
#include <string>
#include <string_view>

namespace moldwright::language::detail {

/// "did you mean 'width'?" if one of `known` is near enough to `word`, and else `otherwise`.
std::string suggest(std::string_view word, std::span<const std::string_view> known,
                    std::string_view otherwise);

}  // namespace moldwright::language::detail

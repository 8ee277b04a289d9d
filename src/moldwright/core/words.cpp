#include "moldwright/core/words.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "moldwright/core/error.hpp"

namespace moldwright {

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return result;
}

std::size_t position_in(std::span<const std::string_view> names, std::string_view option,
                        std::string_view given) {
  const auto found = std::ranges::find(names, lower_case(given));
  if (found == names.end()) {
    throw InputError(fmt::format("unknown {} '{}'; use {} or {}", option, given,
                                 fmt::join(names.first(names.size() - 1), ", "), names.back()));
  }
  return found - names.begin();
}

}  // namespace moldwright

#include "moldwright/language/detail/suggest.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>
#include "moldwright/core/words.hpp"

namespace moldwright::language::detail {
namespace {

/// The fewest letters to add, drop, change or swap with a neighbor.
std::size_t edits(std::string_view a, std::string_view b) {
  const std::size_t width = b.size() + 1;
  std::vector<std::size_t> table((a.size() + 1) * width);
  const auto cell = [&](std::size_t i, std::size_t j) -> auto& { return table[i * width + j]; };
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      cell(i, j) = i == 0 || j == 0
                       ? i + j
                       : std::min({cell(i - 1, j) + 1, cell(i, j - 1) + 1,
                                   cell(i - 1, j - 1) + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cell(i, j) = std::min(cell(i, j), cell(i - 2, j - 2) + 1);
      }
    }
  }
  return table.back();
}

}  // namespace

std::string suggest(std::string_view word, std::span<const std::string_view> known,
                    std::string_view otherwise) {
  const std::string wanted = lower_case(word);
  const std::size_t allowed = (word.size() + 1) / 3;
  std::optional<std::pair<std::size_t, std::string_view>> best;
  for (const std::string_view name : known) {
    const std::string other = lower_case(name);
    const std::size_t shorter = std::min(other.size(), wanted.size());
    const std::size_t longer = std::max(other.size(), wanted.size());
    // A word that is cut short or drawn out, as "intersection" is, ranks after any slip.
    const bool is_stem = shorter >= 3 && (other.starts_with(wanted) || wanted.starts_with(other));
    const std::size_t count = longer - shorter <= allowed ? edits(wanted, other) : longer - shorter;
    if ((count <= allowed || is_stem) && (!best || std::pair(count, name) < *best)) {
      best = {count, name};
    }
  }
  return best ? fmt::format("did you mean '{}'?", best->second) : std::string(otherwise);
}

}  // namespace moldwright::language::detail

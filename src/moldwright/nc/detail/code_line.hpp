#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace moldwright::nc::detail {

/// Of each group, a line may hold one G code.
enum class Group : std::uint8_t {
  motion,
  once,  ///< Holds for its own line alone.
  plane,
  units,
  distance,
  arc_distance,
  feed_mode,
  work_offset,
  drill_return,
  length_offset,
};

/// The words of one line of G-code.
struct CodeLine {
  std::array<double, 26> values;  ///< By letter, and set only where `letters` has its bit.
  std::uint32_t letters = 0;
  /// By group, in tenths: 911 is G91.1.
  std::array<std::optional<std::int16_t>, static_cast<int>(Group::length_offset) + 1> codes;
  bool has_settings = false;  ///< A code that moves nothing may own a P, Q or R here.
  bool changes_tool = false;
  bool ends = false;
  bool is_percent = false;

  static constexpr std::uint32_t bits(std::string_view names) {
    std::uint32_t mask = 0;
    for (const char name : names) {
      mask |= 1U << (name - 'A');
    }
    return mask;
  }
  bool has_any(std::string_view names) const { return (letters & bits(names)) != 0; }
  bool has(char letter) const { return (letters >> (letter - 'A') & 1) != 0; }
  double value(char letter, double otherwise = 0) const {
    return has(letter) ? values[letter - 'A'] : otherwise;
  }
  std::optional<int> code(Group group) const { return codes[static_cast<int>(group)]; }
};

/// @throws InputError if the line is malformed, or holds a word or code that cannot be followed.
CodeLine split_line(std::string_view text);

}  // namespace moldwright::nc::detail

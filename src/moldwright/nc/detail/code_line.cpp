#include "moldwright/nc/detail/code_line.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <initializer_list>

#include "moldwright/core/error.hpp"
#include "moldwright/io/text.hpp"

namespace moldwright::nc::detail {
namespace {

// More than any word needs. It keeps products finite and conversions to int defined.
constexpr double largest_word = 1e8;

constexpr std::string_view plain_moves = "post the program with plain G0 to G3 moves";

bool among(int code, std::initializer_list<int> codes) {
  return std::ranges::find(codes, code) != codes.end();
}

std::optional<Group> group_of(int tenths) {
  if (among(tenths, {0, 10, 20, 30, 730, 800, 810, 820, 830, 850, 860, 890})) {
    return Group::motion;
  }
  if (among(tenths, {40, 50, 51, 280, 300, 530})) {
    return Group::once;
  }
  if (among(tenths, {170, 180, 190})) {
    return Group::plane;
  }
  if (among(tenths, {200, 210})) {
    return Group::units;
  }
  if (among(tenths, {900, 910})) {
    return Group::distance;
  }
  if (among(tenths, {901, 911})) {
    return Group::arc_distance;
  }
  if (among(tenths, {940, 950})) {
    return Group::feed_mode;
  }
  if (among(tenths, {540, 541, 550, 560, 570, 580, 590, 591, 592, 593, 1540})) {
    return Group::work_offset;
  }
  if (among(tenths, {980, 990})) {
    return Group::drill_return;
  }
  return among(tenths, {430, 490}) ? std::optional(Group::length_offset) : std::nullopt;
}

/// Cancels a mode that is never on here, or sets how corners and the spindle are run.
bool moves_nothing(int tenths) {
  return among(tenths, {80, 90, 150, 400, 500, 501, 610, 611, 640, 670, 690, 921, 922, 970, 1870});
}

[[noreturn]] void refuse_g(int tenths, double number) {
  const auto refusal = [&](std::string_view what, std::string_view remedy) {
    return InputError(fmt::format("G{} ({}) is not supported; {}", number, what, remedy));
  };
  if (among(tenths, {410, 411, 420, 421})) {
    throw refusal("cutter compensation", "post the program with compensation in the computer");
  }
  if (among(tenths, {100, 431, 432, 440, 520, 920, 923})) {
    throw refusal("a change of offsets", "post the program in the part's own coordinates");
  }
  if (among(tenths, {160, 510, 511, 680, 682})) {
    throw refusal("a change of the axes", "post the program in the part's own coordinates");
  }
  if (among(tenths, {650, 660})) {
    throw refusal("a macro call", plain_moves);
  }
  if (among(tenths, {310, 382, 383, 384, 385})) {
    throw refusal("probing", "take the probing out of the program");
  }
  if (among(tenths, {330, 331, 740, 760, 840, 870, 880})) {
    throw refusal("a tapping or boring cycle", "take that operation out of the program");
  }
  if (tenths == 930) {
    throw refusal("inverse time feed", "post the program with G94");
  }
  throw InputError(fmt::format("G{} is not a known code; remove it if it moves nothing, or {}",
                               number, plain_moves));
}

void add_g(double number, CodeLine& line) {
  const bool whole = std::abs(10 * number - std::round(10 * number)) < 1e-6;
  const int tenths = whole ? static_cast<int>(std::lround(10 * number)) : -1;
  const std::optional<Group> group = group_of(tenths);
  if (!group) {
    if (!moves_nothing(tenths)) {
      refuse_g(tenths, number);
    }
    line.has_settings = true;
    return;
  }
  auto& slot = line.codes[static_cast<int>(*group)];
  // Safety lines often hold both G0 and G80.
  constexpr int cancel_cycle = 800;
  if (slot && tenths == cancel_cycle) {
    return;
  }
  if (slot && *slot != tenths && *slot != cancel_cycle) {
    throw InputError(
        fmt::format("G{} and G{} contradict each other; keep one", *slot / 10.0, number));
  }
  slot = static_cast<std::int16_t>(tenths);
}

void add_m(double number, CodeLine& line) {
  const int code = number == std::floor(number) ? static_cast<int>(number) : -1;
  if (code == 6) {
    line.changes_tool = true;
  } else if (code == 2 || code == 30) {
    line.ends = true;
  } else if (among(code, {97, 98, 99, 198})) {
    throw InputError(fmt::format(
        "M{} (a subprogram) is not supported; post the program without subprograms", code));
  } else if (among(code, {0,  1,  3,  4,  5,  7,  8,  9,  10, 11, 12, 13, 14, 19, 31,
                          33, 48, 49, 50, 51, 52, 53, 62, 63, 64, 65, 83, 84, 88, 89})) {
    // Stops, the spindle, coolant, clamps, the chip conveyor, overrides and outputs.
    line.has_settings = true;
  } else {
    throw InputError(fmt::format("M{} is not a known code; remove it if it moves nothing", number));
  }
}

void add_word(char letter, double number, CodeLine& line) {
  if (letter == 'G') {
    add_g(number, line);
  } else if (letter == 'M') {
    add_m(number, line);
  } else if (line.has(letter)) {
    throw InputError(fmt::format("{} is given twice; put each move on a line of its own", letter));
  } else if (letter > 'C' || number != 0) {
    // Posts for four axes write A0 into programs for three, and that is dropped here.
    line.letters |= 1U << (letter - 'A');
    line.values[letter - 'A'] = number;
  }
}

bool is_blank(char c) {
  return c == ' ' || c == '\t' || c == '\f' || c == '\0';
}

/// Where the comment that opens at `at` closes.
std::size_t comment_end(std::string_view text, std::size_t at) {
  for (int depth = 0; at < text.size(); ++at) {
    depth += text[at] == '(' ? 1 : (text[at] == ')' ? -1 : 0);
    if (depth == 0) {
      return at;
    }
  }
  throw InputError("a comment is not closed; add its )");
}

[[noreturn]] void refuse_text(std::string_view rest) {
  if (rest.substr(0, 2).find_first_of("#[<") != std::string_view::npos) {
    throw InputError(
        fmt::format("parameters, expressions and subprograms ({}) are not supported; {}",
                    io::quote(rest), plain_moves));
  }
  throw InputError(fmt::format(
      "{} is not G-code; {}", io::quote(rest),
      rest[0] == ',' ? "write numbers with a decimal point, and nothing but spaces between words"
                     : "write a letter and a number, or put a comment in parentheses"));
}

/// Reads the number after the letter at `at`, and moves `at` to its last character.
double take_number(std::string_view text, std::size_t& at) {
  std::size_t start = at + 1;
  while (start < text.size() && is_blank(text[start])) {
    ++start;
  }
  std::size_t end = start + (start < text.size() && (text[start] == '-' || text[start] == '+'));
  while (end < text.size() && ((text[end] >= '0' && text[end] <= '9') || text[end] == '.')) {
    ++end;
  }
  const std::optional<double> number = io::parse_number(text.substr(start, end - start));
  if (!number) {
    refuse_text(text.substr(at));
  }
  if (!(std::abs(*number) < largest_word)) {
    throw InputError(fmt::format("{} is over the limit of {:.0f}; correct the number",
                                 io::quote(text.substr(at, end - at)), largest_word));
  }
  at = end - 1;
  return *number;
}

}  // namespace

CodeLine split_line(std::string_view text) {
  CodeLine line;
  bool first = true;
  for (std::size_t at = 0; at < text.size() && text[at] != ';'; ++at) {
    const char c = text[at];
    const char letter = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    if (letter >= 'A' && letter <= 'Z') {
      add_word(letter, take_number(text, at), line);
      first = first && letter == 'N';
    } else if (c == '(') {
      at = comment_end(text, at);
    } else if (first && c == '%') {
      line.is_percent = true;
      break;
    } else if (first && c == ':') {
      add_word('O', take_number(text, at), line);
    } else if (first && c == '/') {
      // Block delete is off, so the line runs. A digit names one of several switches.
      at += at + 1 < text.size() && text[at + 1] >= '1' && text[at + 1] <= '9' ? 1 : 0;
    } else if (!is_blank(c)) {
      refuse_text(text.substr(at));
    }
    if (letter == 'O' &&
        text.substr(at + 1, text.find_first_of("(;", at) - at - 1).find_first_not_of(" \t") !=
            std::string_view::npos) {
      throw InputError(fmt::format("{} (a subprogram or a loop) is not supported; {}",
                                   io::quote(text), plain_moves));
    }
  }
  return line;
}

}  // namespace moldwright::nc::detail

#include "moldwright/nc/detail/framing.hpp"

#include <fmt/core.h>

namespace moldwright::nc::detail {
namespace {

/// With its marks, a comment stays within GRBL's 79 characters.
constexpr std::size_t comment_width = 72;

/// Enough to write the smallest bound on blending to a tenth of itself, in mm.
constexpr int blending_decimals = 8;

/// GRBL does not wait for its spindle to reach speed.
constexpr std::string_view spin_up = "G4 P3.\n";

/// Up to the reference point, where a tool can be changed.
constexpr std::string_view fanuc_retract = "G91 G28 Z0.\nG90\n";

/// Only what is harmless everywhere passes. `%` ends a Fanuc's input and `:` starts a program
/// there, `;` ends a block, and GRBL acts on `!`, `?`, `~` and bytes over 127 even in a comment.
char harmless(char c, bool fanuc) {
  if (c >= 'a' && c <= 'z') {
    return fanuc ? static_cast<char>(c - 'a' + 'A') : c;
  }
  if (c == '(' || c == ')') {
    return c == '(' ? '[' : ']';
  }
  const std::string_view marks = fanuc ? ".,+-=/[]" : ".,+-=/[]:_";
  if ((c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || marks.find(c) != std::string_view::npos) {
    return c;
  }
  return static_cast<unsigned char>(c) < 0x80 ? ' ' : '-';
}

std::string comment(std::string_view text, bool fanuc) {
  std::string plain;
  for (const char c : text) {
    const bool continues_character = (static_cast<unsigned char>(c) & 0xC0) == 0x80;
    if (!continues_character) {
      plain += harmless(c, fanuc);
    }
  }
  std::string lines;
  for (std::string_view rest = plain; !rest.empty();) {
    const std::size_t space =
        rest.size() > comment_width ? rest.rfind(' ', comment_width) : rest.size();
    const std::size_t length = std::min(space, comment_width);
    // LinuxCNC obeys a comment that starts with a word such as MSG or PROBEOPEN.
    lines += fmt::format("(- {})\n", rest.substr(0, length));
    rest.remove_prefix(std::min(rest.find_first_not_of(' ', length), rest.size()));
  }
  return lines;
}

std::string comments_of(const std::vector<std::string>& comments, const PostOptions& options) {
  std::string text;
  for (const std::string& line : comments) {
    text += comment(line, options.controller == Controller::fanuc);
  }
  return text;
}

/// For LinuxCNC, which without Q0 would also thin the moves by P.
std::string blending(const PostOptions& options, const Numbers& numbers) {
  std::string text = "G64 P";
  Grid(blending_decimals, options.inches).append(text, numbers.blending);
  return text + " Q0\n";
}

/// From a machine in any state to one that holds the tool.
std::string setup(const PostOptions& options, const Numbers& numbers) {
  const int units = options.inches ? 20 : 21;
  if (options.controller == Controller::grbl) {
    // No G49: it would drop a length offset that the user has probed.
    return fmt::format("G{}\nG17 G40 G80 G90 G94\nG{}\n", units, options.work_offset);
  }
  if (options.controller == Controller::fanuc) {
    return fmt::format("G{}\nG17 G40 G49 G80 G90 G94\n{}T{} M6\nG{}\n", units, fanuc_retract,
                       options.tool_number, options.work_offset);
  }
  return fmt::format("G{0}\nG17 G40 G49 G80 G90 G91.1 G94\nT{1} M6\nG43 H{1}\nG{2}\n{3}", units,
                     options.tool_number, options.work_offset, blending(options, numbers));
}

/// Starts the spindle, and brings the tool to `start`. If it is `at_top`, it crosses there.
std::string approach(Vec3 start, const PostOptions& options, const Numbers& numbers, bool at_top) {
  const auto number = [&](double value) {
    std::string text;
    numbers.lengths.append(text, value);
    return text;
  };
  std::string text = fmt::format("S{} M3\n{}", std::lround(options.spindle),
                                 options.controller == Controller::grbl ? spin_up : "");
  const std::string across = fmt::format("X{} Y{}", number(start.x), number(start.y));
  text += at_top ? fmt::format("G0 {}\nG43 H{} Z{}\n", across, options.tool_number, number(start.z))
                 : fmt::format("G0 Z{}\n{}\n", number(start.z), across);
  if (options.coolant != Coolant::off) {
    text += options.coolant == Coolant::flood ? "M8\n" : "M7\n";
  }
  return text;
}

std::string tool_call(const PostOptions& options) {
  const int number = options.tool_number;
  if (options.controller == Controller::grbl) {
    // M6 is an error there. T only sets the number that a sender shows.
    return fmt::format(
        "{}T{}\nM0\n",
        comment(fmt::format("Put in T{} with its tip at the same Z, then resume", number), false),
        number);
  }
  return options.controller == Controller::fanuc ? fmt::format("{}T{} M6\n", fanuc_retract, number)
                                                 : fmt::format("T{0} M6\nG43 H{0}\n", number);
}

}  // namespace

std::string opening(Vec3 start, const PostOptions& options, const Numbers& numbers,
                    const std::vector<std::string>& comments) {
  const bool fanuc = options.controller == Controller::fanuc;
  std::string text = fanuc ? fmt::format("%\nO{:04}\n", options.program_number) : "";
  text += comments_of(comments, options);
  if (options.controller == Controller::grbl && options.arcs) {
    text += comment("GRBL cuts arcs as chords: keep its arc tolerance, setting 12, small", false);
  }
  // Only a Fanuc is known to be at its top here. Any other may be down in the work.
  return text + setup(options, numbers) + approach(start, options, numbers, fanuc);
}

std::string change(const PostOptions& before, Vec3 start, const PostOptions& options,
                   const Numbers& numbers, const std::vector<std::string>& comments) {
  const bool is_new = options.tool_number != before.tool_number;
  std::string text = before.coolant == Coolant::off ? "" : "M9\n";
  text += is_new ? "M5\nG17\n" : "G17\n";
  text += comments_of(comments, options);
  text += is_new ? tool_call(options) : "";
  if (options.controller == Controller::linuxcnc) {
    text += blending(options, numbers);
  }
  return text +
         approach(start, options, numbers, is_new && options.controller == Controller::fanuc);
}

std::string closing(const PostOptions& options) {
  const std::string stop = options.coolant == Coolant::off ? "M5\nG17\n" : "M9\nM5\nG17\n";
  return options.controller == Controller::fanuc ? fmt::format("{}{}M30\n%\n", stop, fanuc_retract)
                                                 : stop + "M2\n";
}

}  // namespace moldwright::nc::detail

#include "moldwright/nc/post.hpp"

#include <fmt/core.h>

#include <array>

#include "moldwright/core/units.hpp"
#include "moldwright/io/text.hpp"
#include "moldwright/nc/detail/numbers.hpp"

namespace moldwright::nc {
namespace {

using Names = std::array<std::string_view, 3>;

// In the order of their enums.
constexpr Names controllers{"linuxcnc", "grbl", "fanuc"};
constexpr Names coolants{"off", "flood", "mist"};

/// Of a feed or a spindle speed: five digits, which every controller reads.
constexpr double fastest = 99999;
/// It is not written, and the fastest machines go past five digits, mm/min.
constexpr double fastest_rapid = 1e6;

constexpr int last_tool = 999;

/// Programs from O8000 up are usually the machine builder's, such as the tool change.
constexpr int last_program = 7999;

std::ptrdiff_t place_of(std::string_view option, std::string_view name, const Names& names) {
  const auto* found =
      std::ranges::find_if(names, [&](std::string_view n) { return io::is_keyword(name, n); });
  if (found == names.end()) {
    throw InputError(fmt::format("{}: {} is unknown; use {}, {} or {}", option, io::quote(name),
                                 names[0], names[1], names[2]));
  }
  return found - names.begin();
}

void require_within(std::string_view option, double value, double low, double high) {
  if (!(value >= low && value <= high)) {
    throw InputError(fmt::format("{} is {}; it must be from {} to {}", option, value, low, high));
  }
}

}  // namespace

Controller parse_controller(std::string_view name) {
  return static_cast<Controller>(place_of("--post", name, controllers));
}

std::string_view name_of(Controller controller) {
  return controllers.at(static_cast<std::size_t>(controller));
}

Coolant parse_coolant(std::string_view name) {
  return static_cast<Coolant>(place_of("--coolant", name, coolants));
}

void check(const PostOptions& options, double tolerance) {
  require_positive("--tolerance", tolerance);
  require_within("--feed", options.feed, 1, fastest);
  require_within("--plunge-feed", options.plunge_feed.value_or(1), 1, fastest);
  require_within("--spindle", options.spindle, 1, fastest);
  require_within("--rapid-rate", options.rapid_rate, 1, fastest_rapid);
  require_within("--tool-number", options.tool_number, 1, last_tool);
  require_within("--work-offset", options.work_offset, 54, 59);
  require_within("--program-number", options.program_number, 1, last_program);
  detail::choose_numbers(options, tolerance);
}

}  // namespace moldwright::nc

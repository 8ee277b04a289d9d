#include "moldwright/nc/post.hpp"

#include <fmt/core.h>

#include <array>

#include "moldwright/core/units.hpp"
#include "moldwright/core/words.hpp"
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

}  // namespace

Controller parse_controller(std::string_view name) {
  return static_cast<Controller>(position_in(controllers, "--post", name));
}

std::string_view name_of(Controller controller) {
  return controllers.at(static_cast<std::size_t>(controller));
}

Coolant parse_coolant(std::string_view name) {
  return static_cast<Coolant>(position_in(coolants, "--coolant", name));
}

void check(const PostOptions& options, double tolerance) {
  require_positive("--tolerance", tolerance);
  require_between("--feed", options.feed, 1, fastest);
  require_between("--plunge-feed", options.plunge_feed.value_or(1), 1, fastest);
  require_between("--spindle", options.spindle, 1, fastest);
  require_between("--rapid-rate", options.rapid_rate, 1, fastest_rapid);
  require_between("--tool-number", options.tool_number, 1, last_tool);
  require_between("--work-offset", options.work_offset, 54, 59);
  require_between("--program-number", options.program_number, 1, last_program);
  detail::choose_numbers(options, tolerance);
}

}  // namespace moldwright::nc

#include "moldwright/nc/tool.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "moldwright/core/error.hpp"
#include "moldwright/core/units.hpp"
#include "moldwright/io/text.hpp"

namespace moldwright::nc {
namespace {

// Far above any cutter, holder or reach, mm. It keeps the areas around a tool within bounds.
constexpr double largest_size = 2000;

std::vector<std::string_view> fields_of(std::string_view text) {
  std::vector<std::string_view> fields;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t colon = std::min(text.find(':', start), text.size());
    fields.push_back(text.substr(start, colon - start));
    start = colon + 1;
  }
  return fields;
}

void require_size(std::string_view option, std::optional<double> size) {
  if (!size) {
    return;
  }
  require_positive(option, *size);
  if (*size > largest_size) {
    throw InputError(fmt::format("{} {} is over the limit of {} mm; give it in mm", option, *size,
                                 largest_size));
  }
}

}  // namespace

void parse_cutter(std::string_view text, Tool& tool) {
  const std::vector<std::string_view> fields = fields_of(text);
  const bool ball = io::is_keyword(fields[0], "ball");
  const bool bull = io::is_keyword(fields[0], "bull");
  const bool known = ball || bull || io::is_keyword(fields[0], "flat");
  if (!known || fields.size() != (bull ? 3 : 2) || !io::parse_number(fields[1]) ||
      !io::parse_number(fields.back())) {
    throw InputError(
        fmt::format("--tool: {} is not a cutter; write ball:DIAMETER, flat:DIAMETER or "
                    "bull:DIAMETER:CORNER_RADIUS in mm, such as ball:6",
                    io::quote(text)));
  }
  tool.diameter = *io::parse_number(fields[1]);
  tool.corner_radius = ball ? tool.radius() : (bull ? *io::parse_number(fields[2]) : 0);
}

std::string cutter_name(const Tool& tool) {
  if (tool.corner_radius == 0 || tool.corner_radius == tool.radius()) {
    return fmt::format("{}:{}", tool.corner_radius == 0 ? "flat" : "ball", tool.diameter);
  }
  return fmt::format("bull:{}:{}", tool.diameter, tool.corner_radius);
}

void check(const Tool& tool) {
  require_size("the diameter in --tool", tool.diameter);
  require_size("--flute-length", tool.flute_length);
  require_size("--shank", tool.shank);
  require_size("--holder", tool.holder);
  require_size("--reach", tool.reach);
  if (!(tool.corner_radius >= 0 && tool.corner_radius <= tool.radius())) {
    throw InputError(fmt::format(
        "--tool: the corner radius must be from 0 to {}, half the diameter", tool.radius()));
  }
  const double flutes = tool.flute_length.value_or(tool.corner_radius);
  if (flutes < tool.corner_radius) {
    throw InputError(fmt::format("--flute-length {} ends within the corner; give at least {}",
                                 flutes, tool.corner_radius));
  }
  if (tool.shank && !tool.flute_length) {
    throw InputError("--shank needs the height at which it begins; add --flute-length");
  }
  if (tool.reach && !tool.holder) {
    throw InputError("--reach needs the diameter of the holder; add --holder");
  }
  if (tool.reach && *tool.reach < flutes) {
    throw InputError(fmt::format("--reach {} puts the holder over the flutes; give at least {}",
                                 *tool.reach, flutes));
  }
  if (tool.holder && *tool.holder < std::max(tool.diameter, tool.shank.value_or(0))) {
    throw InputError(fmt::format(
        "--holder {} is narrower than the tool; give the diameter of the holder", *tool.holder));
  }
}

}  // namespace moldwright::nc

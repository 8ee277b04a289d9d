#include "moldwright/core/units.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <cstddef>

#include "moldwright/core/error.hpp"

namespace moldwright {
namespace {

struct UnitEntry {
  std::string_view name;
  double millimeters;
};

// In the order of `Unit`.
constexpr std::array<UnitEntry, 4> units{{{"mm", 1}, {"cm", 10}, {"m", 1000}, {"in", 25.4}}};

}  // namespace

double millimeters(Unit unit) {
  return units.at(static_cast<std::size_t>(unit)).millimeters;
}

Unit parse_unit(std::string_view name) {
  for (std::size_t i = 0; i < units.size(); ++i) {
    if (units[i].name == name) {
      return static_cast<Unit>(i);
    }
  }
  throw InputError(fmt::format("unknown unit '{}'; use mm, cm, m or in", name));
}

void require_positive(std::string_view option, double value) {
  if (!(value > 0) || !std::isfinite(value)) {
    throw InputError(fmt::format("{} is {}; it must be a number above 0", option, value));
  }
}

void require_between(std::string_view option, double value, double least, double most) {
  if (!(value >= least && value <= most)) {
    throw InputError(
        fmt::format("{} must be from {:.7g} to {:.7g}, not {}", option, least, most, value));
  }
}

}  // namespace moldwright

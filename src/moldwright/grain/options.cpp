#include "moldwright/grain/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "moldwright/core/direction.hpp"
#include "moldwright/core/error.hpp"
#include "moldwright/core/units.hpp"

namespace moldwright::grain {
namespace {

// In the order of `Mapping`.
constexpr std::array<std::string_view, 2> names{"patches", "march"};

}  // namespace

void check(const Options& options) {
  require_positive("--tile", options.tile);
  require_positive("--depth", options.depth);
  if (options.pitch) {
    require_positive("--pitch", *options.pitch);
  }
  if (options.border) {
    require_positive("--border", *options.border);
  }
  if (options.pull) {
    require_direction("--pull", *options.pull);
  }
  check(options.fade);
  if (!options.faces.empty() && std::ranges::count(options.faces, true) == 0) {
    throw InputError("--faces chooses no face");
  }
}

Mapping parse_mapping(std::string_view name) {
  const auto* const found = std::ranges::find(names, name);
  if (found == names.end()) {
    throw InputError(fmt::format("unknown --mapping '{}'; use {}", name, fmt::join(names, ", ")));
  }
  return static_cast<Mapping>(found - names.begin());
}

std::string_view name_of(Mapping mapping) {
  return names.at(static_cast<std::size_t>(mapping));
}

}  // namespace moldwright::grain

#pragma once

#include <string_view>

namespace moldwright {

enum class Unit { mm, cm, m, in };

/// The length of one `unit` in mm.
double millimeters(Unit unit);

/// @throws InputError unless `name` is mm, cm, m or in.
Unit parse_unit(std::string_view name);

/// Checks a length, angle or other figure that `option` gave.
/// @throws InputError unless `value` is finite and above zero.
void require_positive(std::string_view option, double value);

/// @throws InputError unless `value` is from `least` to `most`.
void require_between(std::string_view option, double value, double least, double most);

}  // namespace moldwright

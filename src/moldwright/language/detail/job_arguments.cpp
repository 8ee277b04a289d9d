#include "moldwright/language/detail/job_arguments.hpp"

#include <fmt/format.h>

namespace moldwright::language::detail {

void read(Given a, std::string_view name, double& value) {
  value = a.has(name) ? a.number(name) : value;
}

void read(Given a, std::string_view name, int& value) {
  value = a.has(name) ? static_cast<int>(a.count(name)) : value;
}

void read(Given a, std::string_view name, std::size_t& value) {
  // Above this, a double skips whole numbers.
  constexpr double largest = 9e15;
  if (!a.has(name)) {
    return;
  }
  const double number = a.number(name);
  if (number < 0 || number > largest || number != std::floor(number)) {
    a.refuse(name,
             fmt::format("'{}' takes a whole number from 0 to the limit of {:g}", name, largest));
  }
  value = static_cast<std::size_t>(number);
}

void read(Given a, std::string_view name, bool& value) {
  value = a.has(name) ? a.boolean(name) : value;
}

void read(Given a, std::string_view name, Vec3& value) {
  value = a.has(name) ? a.point(name) : value;
}

void read(Given a, std::string_view name, std::string& value) {
  value = a.has(name) ? a.text(name) : value;
}

Unit unit_of(Given a) {
  constexpr std::array<std::string_view, 4> units{"mm", "cm", "m", "in"};
  return parse_unit(units[a.choice("units", units)]);
}

std::optional<std::string> faces_of(Given a) {
  if (!a.has("faces")) {
    return std::nullopt;
  }
  if (const std::string* text = a["faces"].text()) {
    return *text;
  }
  const std::vector<double> ids = a.numbers("faces");
  if (ids.empty() || !std::ranges::all_of(ids, [](double id) { return id >= 1 && is_whole(id); })) {
    a.refuse("faces", "'faces' takes the ids that info lists, which are whole numbers from 1");
  }
  return fmt::format("{:.0f}", fmt::join(ids, ","));
}

}  // namespace moldwright::language::detail

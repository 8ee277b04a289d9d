#include "options.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <utility>

#include "moldwright/core/error.hpp"

namespace moldwright::cli {
namespace {

template <class T>
bool read_number(std::string_view text, T& value) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  text = text.substr(0, text.find_last_not_of(' ') + 1);
  if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() && std::isfinite(value);
}

std::optional<Vec3> read_axis(std::string_view text) {
  const double sign = text.starts_with('-') ? -1 : 1;
  if (text.starts_with('-') || text.starts_with('+')) {
    text.remove_prefix(1);
  }
  const std::size_t axis = std::string_view("xyzXYZ").find(text);
  if (text.size() != 1 || axis == std::string_view::npos) {
    return std::nullopt;
  }
  std::array<double, 3> v{};
  v[axis % 3] = sign;
  return Vec3{v[0], v[1], v[2]};
}

std::optional<Vec3> read_coordinates(std::string_view text) {
  const std::size_t first = text.find(',');
  const std::size_t last = text.rfind(',');
  Vec3 v;
  if (first != last && read_number(text.substr(0, first), v.x) &&
      read_number(text.substr(first + 1, last - first - 1), v.y) &&
      read_number(text.substr(last + 1), v.z)) {
    return v;
  }
  return std::nullopt;
}

void require(bool understood, std::string_view option, std::string_view text,
             std::string_view wanted) {
  if (!understood) {
    throw InputError(fmt::format("{} is '{}'; it must be {}", option, text, wanted));
  }
}

/// "-o" of "-o,--output".
std::string first_name(const std::string& names) {
  return names.substr(0, names.find(','));
}

std::function<void(std::string_view)> path_setter(const std::string& name,
                                                  std::filesystem::path& path) {
  return [name, &path](std::string_view text) {
    require(!text.empty(), first_name(name), text, "the name of a file");
    path = text;
  };
}

}  // namespace

void parse(std::string_view option, std::string_view text, double& value) {
  require(read_number(text, value), option, text, "a number such as 0.25, with no unit");
}

void parse(std::string_view option, std::string_view text, int& value) {
  require(read_number(text, value), option, text, "a whole number of at most nine digits");
}

void parse(std::string_view option, std::string_view text, std::uint64_t& value) {
  require(read_number(text, value), option, text, "a whole number from 0, of at most 19 digits");
}

void parse(std::string_view option, std::string_view text, Vec3& value) {
  const auto v =
      text.find(',') == std::string_view::npos ? read_axis(text) : read_coordinates(text);
  require(v.has_value(), option, text, "X,Y,Z or an axis such as +z or -y");
  value = *v;
}

void parse(std::string_view /*option*/, std::string_view text, std::string& value) {
  value = text;
}

std::string shown(double value) {
  return fmt::format("{:g}", value);
}

std::string shown(Vec3 value) {
  return fmt::format("{:g},{:g},{:g}", value.x, value.y, value.z);
}

std::string shown(const std::string& value) {
  return value;
}

Option& Options::add(const std::string& name, const std::string& value_name,
                     const std::string& help, const std::string& default_text,
                     std::function<void(std::string_view)> set) {
  options_.push_back({name, value_name, help, default_text, std::move(set)});
  return options_.back();
}

Option& Options::flag(const std::string& name, const std::string& help, bool& value) {
  return add(name, "", help, "", [&value](std::string_view) { value = true; });
}

Option& Options::input(const std::string& name, const std::string& value_name,
                       const std::string& help, std::filesystem::path& path) {
  files_.push_back({first_name(name), &path, {}});
  return add(name, value_name, help, path.string(), path_setter(name, path));
}

Option& Options::output(const std::string& name, const std::string& help,
                        const std::vector<std::string>& extensions, std::filesystem::path& path) {
  files_.push_back({first_name(name), &path, extensions});
  return add(name, "FILE", fmt::format("{} ({})", help, fmt::join(extensions, ", ")), "",
             path_setter(name, path));
}

}  // namespace moldwright::cli

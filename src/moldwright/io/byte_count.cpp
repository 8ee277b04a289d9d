#include "moldwright/io/byte_count.hpp"

#include <fmt/core.h>

#include <array>

namespace moldwright::io {

std::string byte_count(std::uint64_t bytes) {
  constexpr std::array units{"bytes", "kB", "MB", "GB", "TB", "PB", "EB"};
  constexpr double rounds_to_thousand = 999.5;
  auto size = static_cast<double>(bytes);
  std::size_t unit = 0;
  for (; size >= rounds_to_thousand; ++unit) {
    size /= 1000;
  }
  return fmt::format("{:.3g} {}", size, units[unit]);
}

}  // namespace moldwright::io

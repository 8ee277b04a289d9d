#pragma once

#include <array>
#include <cstdio>
#include <optional>
#include <string>

#include "moldwright/core/error.hpp"

namespace moldwright::test {

/// The message of the `Kind` that `work` throws. It is empty if nothing is thrown.
template <class Kind = GeometryError, class Work>
std::string thrown_by(const Work& work) {
  try {
    work();
  } catch (const Kind& error) {
    return error.what();
  }
  return {};
}

/// The two numbers of "may be from A to B".
inline std::optional<std::array<double, 2>> range_in(const std::string& message) {
  const std::size_t at = message.find("may be from");
  std::array<double, 2> range{};
  if (at == std::string::npos ||
      std::sscanf(&message[at], "may be from %lf to %lf", &range[0], &range[1]) != 2) {
    return std::nullopt;
  }
  return range;
}

}  // namespace moldwright::test

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "command.hpp"

namespace moldwright::cli {

/// What the command line asks for.
struct Request {
  Command* command = nullptr;  ///< Its options are set. Null if only `answer` is wanted.
  Report answer;               ///< To --help or --version.
  std::vector<FileUse> files;
  std::optional<int> threads;
  std::uint64_t seed = 1;
  Unit unit = Unit::mm;
  bool json = false;
  bool quiet = false;
};

/// `words` come after the program's name.
/// @throws InputError on bad usage.
Request parse_command_line(const std::vector<std::string>& words);

}  // namespace moldwright::cli

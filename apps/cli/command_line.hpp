#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "command.hpp"

namespace moldwright::cli {

inline constexpr const char* purpose = "Moldwright models, grains and mills molded plastic parts.";

inline constexpr const char* conventions =
    "Lengths are in mm and angles in degrees. A vector is X,Y,Z or an axis such as +z or -y.\n"
    "Exit status: 0 done; 1 a check failed; 2 bad usage or input; 3 the geometry has no solution.";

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

/// Checks the outputs, runs the command, and then replaces the files together.
Report perform(const Request& request, Progress& progress);

/// Those of every command. They are bound to `request`.
Options common_options(Request& request);

}  // namespace moldwright::cli
